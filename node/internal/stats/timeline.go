package stats

import (
	"sort"
	"time"

	"github.com/cachebed/cachebed/api/v1alpha1"
	"github.com/cachebed/cachebed/node/internal/model"
)

// partOf returns which of n equal parts of the time from start to end holds t.
func partOf(t, start, end time.Duration, n int) int {
	return min(int(float64(t-start)*float64(n)/float64(end-start)), n-1)
}

// period is a stretch of time within one batch and one step of the timeline.
type period struct {
	// steady is the batch of the time before any fault or phase, or -1 after that.
	batch, step, steady int
	end                 time.Duration
}

// periodAt returns the period that holds a moment of the measured time.
func periodAt(m *model.Model, t time.Duration) period {
	parts := func(t time.Duration) period {
		p := period{batch: partOf(t, m.Warmup, m.End, Batches), step: partOf(t, m.Warmup, m.End, m.TimelineSteps), steady: -1}
		if t < m.SteadyUntil {
			p.steady = partOf(t, m.Warmup, m.SteadyUntil, Batches)
		}
		return p
	}
	// A search agrees with the rounding in partOf, which a formula would not.
	p := parts(t)
	p.end = t + time.Duration(sort.Search(int(m.End-t), func(later int) bool { return parts(t+time.Duration(later)) != p }))
	return p
}

// periods returns the batch of a client's group, and the step of the timeline, that
// hold a time. The group is nil outside the measured time.
func (c *Counts) periods(m *model.Model, group int, t time.Duration) (g *Group, batch, step *Batch) {
	if t < m.Warmup || t >= m.End {
		return nil, nil, nil
	}
	g = &c.Groups[group]
	return g, &g.Batches[partOf(t, m.Warmup, m.End, Batches)], &c.Steps[partOf(t, m.Warmup, m.End, len(c.Steps))]
}

// timeline pools the replications step by step.
func timeline(m *model.Model, replications []*Counts) *v1alpha1.Timeline {
	seconds := (m.End - m.Warmup).Seconds() / float64(m.TimelineSteps)
	t := &v1alpha1.Timeline{Step: Round(seconds)}
	for i := range m.TimelineSteps {
		var step Batch
		for _, c := range replications {
			step.add(c.Steps[i])
		}
		t.Throughput = append(t.Throughput, ratio(float64(step.Commits), seconds*float64(len(replications))))
		t.ResponseTime = append(t.ResponseTime, ratio(step.ResponseTime, float64(step.Commits)))
		t.ClientHitRate = append(t.ClientHitRate, ratio(step.Hits, step.Reads))
		t.StaleReadRate = append(t.StaleReadRate, ratio(step.StaleReads, step.CommittedReads))
	}
	for _, phase := range m.Phases[1:] {
		t.PhaseStarts = append(t.PhaseStarts, (phase.Start - m.Warmup).Seconds())
	}
	return t
}
