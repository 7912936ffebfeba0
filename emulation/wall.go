package emulation

import (
	"context"
	"sync"
	"time"
)

// WallConfig describes how model time follows real time.
type WallConfig struct {
	// Dilation is wall seconds per model second.
	Dilation float64
	// Slack is how far, in wall time, the clock may fall behind without model
	// time noticing.
	Slack time.Duration
	// Hold, in wall time, keeps the clock behind on purpose so that events from
	// other clocks arrive before their turn. A clock with a hold also recovers
	// from a stall gradually, since a sprint would outrun those events.
	Hold time.Duration
	// Delayed, if set, is told of each event that runs after its model time.
	Delayed func(by time.Duration)
}

// Wall is a Clock that runs each event when its absolute deadline comes. It
// never spins. An event sees its own model time even if the process woke late,
// so oversleeping does not add up. Only two things delay it: lateness beyond
// the slack, and being posted after a later event has run.
type Wall struct {
	config WallConfig
	paced  Virtual
	behind time.Duration // wall time still to be recovered after a stall

	lock   sync.Mutex
	posted []posting
	wake   chan struct{}
}

type posting struct {
	due   time.Duration
	event Event
}

const (
	// timerGrain is the oversleep that Go's timers normally have.
	timerGrain = 1500 * time.Microsecond
	// recovery is the share of elapsed time that a held clock wins back.
	recovery = 0.2
)

// NewWall returns a clock at time zero.
func NewWall(config WallConfig) *Wall {
	return &Wall{config: config, wake: make(chan struct{}, 1)}
}

// Now implements [Clock].
func (w *Wall) Now() time.Duration { return w.paced.now }

// At implements [Clock].
func (w *Wall) At(t time.Duration, e Event) { w.paced.At(t, e) }

// Paced returns the clock whose events w runs. Its Now and At are those of w, so code can
// use one concrete type in both modes. Do not call its Step.
func (w *Wall) Paced() *Virtual { return &w.paced }

// Post is At for other goroutines.
func (w *Wall) Post(t time.Duration, e Event) {
	w.lock.Lock()
	w.posted = append(w.posted, posting{max(t, 0), e})
	w.lock.Unlock()
	select {
	case w.wake <- struct{}{}:
	default:
	}
}

// Run runs events until model time reaches end, or ctx is done. Model time zero
// is at zero.
func (w *Wall) Run(ctx context.Context, zero time.Time, end time.Duration) error {
	zero = zero.Add(w.config.Hold)
	timer := time.NewTimer(0)
	defer timer.Stop()
	for ctx.Err() == nil {
		due := w.nextDue(end)
		late := time.Since(zero) - w.toWall(due)
		if early := w.behind - late; early > 0 {
			timer.Reset(early)
			select {
			case <-timer.C:
			case <-w.wake:
			case <-ctx.Done():
			}
			continue
		}
		w.advance(due, late, end)
		if due >= end {
			return nil
		}
		w.paced.agenda.pop().Fire()
	}
	return context.Cause(ctx)
}

// Abandon follows Run, once nothing more will be posted. Each event that was due
// before end and has not run counts as delayed until then.
func (w *Wall) Abandon(end time.Duration) {
	w.takePosted()
	for due, ok := w.paced.agenda.next(); ok && due < end; due, ok = w.paced.agenda.next() {
		if w.paced.agenda.pop(); w.config.Delayed != nil {
			w.config.Delayed(end - due)
		}
	}
}

func (w *Wall) takePosted() {
	w.lock.Lock()
	for _, e := range w.posted {
		w.paced.agenda.push(e.due, e.event)
	}
	clear(w.posted)
	w.posted = w.posted[:0]
	w.lock.Unlock()
}

func (w *Wall) nextDue(end time.Duration) time.Duration {
	w.takePosted()
	if due, ok := w.paced.agenda.next(); ok && w.paced.now < end {
		return min(due, end)
	}
	return end
}

// advance moves model time to an event that is so much wall time late.
func (w *Wall) advance(due, late, end time.Duration) {
	excess := time.Duration(float64(max(0, late-w.config.Slack)) / w.config.Dilation)
	next := min(max(w.paced.now, due+excess), end)
	if w.config.Hold > 0 {
		w.behind -= time.Duration(recovery * float64(w.toWall(next-w.paced.now)))
		if due >= w.paced.now { // an event posted late says nothing about this process
			w.behind = max(w.behind, late-timerGrain)
		}
		w.behind = max(0, min(w.behind, w.config.Slack/2))
	}
	if next > due && w.config.Delayed != nil {
		w.config.Delayed(next - due)
	}
	w.paced.now = next
}

func (w *Wall) toWall(d time.Duration) time.Duration {
	return time.Duration(float64(d) * w.config.Dilation)
}
