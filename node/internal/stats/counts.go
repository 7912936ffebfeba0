// Package stats counts what happens after the warm-up, and makes a result of it.
package stats

import (
	"slices"
	"time"

	"github.com/cachebed/cachebed/api/v1alpha1"
	"github.com/cachebed/cachebed/node/internal/audit"
	"github.com/cachebed/cachebed/node/internal/model"
	"github.com/cachebed/cachebed/protocols"
)

// Batches is the number of equal parts that the measured time is cut into for
// confidence intervals. Few, long batches are nearly independent.
const Batches = 10

// Counts holds what some nodes counted in one replication. Counts of different
// processes add up.
type Counts struct {
	Groups []Group // as in the model

	// Steps are those of the timeline. Steady cuts the time before any fault or phase into batches.
	Steps  []Batch
	Steady [Batches]Batch
	Audit  audit.Counts

	ServerCPU, CacheNodeCPU TotalTime
	Disks, LogDisks         TotalTime
	// BusiestLink is the busy time of the shared medium, or the longest of any switched link.
	BusiestLink time.Duration
	// Waits is kept where pages hold several keys, until a [HistorySink] has judged them.
	Waits []Wait

	// A HistorySink finds the rest. The unfinished transactions are those left at the
	// end, and their time is the sum of their ages in seconds.
	unfinished     int
	unfinishedTime float64
	stalenessKnown bool
	faults         []v1alpha1.FaultResult
}

// NewCounts returns counts of nothing.
func NewCounts(m *model.Model) *Counts {
	return &Counts{Groups: make([]Group, len(m.Groups)), Steps: make([]Batch, m.TimelineSteps)}
}

// Wait is one wait of a transaction for another.
type Wait struct {
	protocols.Wait

	Time time.Duration
}

// Group is what one group of clients caused.
type Group struct {
	Batches       [Batches]Batch
	ResponseTimes Distribution // in seconds

	DiskReads, DiskWrites int64
	ServerRequests        int64
	LockWaits             int64
	LockWaitTime          TotalTime
	ClientCPU             TotalTime
	PeerHits              int64
	States                [TxnStates]TotalTime
	// Visits is the time that transactions spent at each resource, queueing included.
	Visits [resources]TotalTime

	// A HistorySink finds these.
	FalseWaits    int64
	FalseWaitTime TotalTime
	DataBytes     float64
	Staleness     Distribution // of the stale reads, in seconds
	// SteadyCommits counts those before any fault or phase. Lag sums the ages, in seconds, of the
	// workers' oldest transactions at the start, the middle and the end of that time.
	SteadyCommits int64
	Lag           [3]float64

	Kinds        []Traffic
	Aborts       map[string]int64
	Events       map[string]int64
	Measurements map[string]Measurement

	// hints has the place in Kinds of the latest kind with each hash.
	hints [64]uint8
}

// Batch holds the counts behind the metrics that are followed over time.
type Batch struct {
	Commits, Aborts, Messages, Reads, Hits int64
	BufferReads, BufferHits                int64
	CommittedReads, StaleReads             int64
	ResponseTime                           float64 // the sum, in seconds
}

// Traffic counts the messages of one kind.
type Traffic struct {
	Kind            protocols.Kind
	Messages, Bytes int64
}

// Add adds the counts of another process, which must have the same groups and steps.
func (c *Counts) Add(other *Counts) {
	for i := range other.Groups {
		c.Groups[i].add(&other.Groups[i])
	}
	for i, step := range other.Steps {
		c.Steps[i].add(step)
	}
	for i, batch := range other.Steady {
		c.Steady[i].add(batch)
	}
	c.Audit.Add(&other.Audit)
	c.ServerCPU += other.ServerCPU
	c.CacheNodeCPU += other.CacheNodeCPU
	c.Disks += other.Disks
	c.LogDisks += other.LogDisks
	c.BusiestLink, c.Waits = max(c.BusiestLink, other.BusiestLink), append(c.Waits, other.Waits...)
}

func (g *Group) add(h *Group) {
	for i, b := range h.Batches {
		g.Batches[i].add(b)
	}
	g.ResponseTimes.add(&h.ResponseTimes)
	g.Staleness.add(&h.Staleness)
	g.ServerRequests += h.ServerRequests
	g.DiskReads += h.DiskReads
	g.DiskWrites += h.DiskWrites
	g.LockWaits += h.LockWaits
	g.LockWaitTime += h.LockWaitTime
	g.ClientCPU += h.ClientCPU
	g.PeerHits += h.PeerHits
	g.FalseWaits += h.FalseWaits
	g.FalseWaitTime += h.FalseWaitTime
	g.DataBytes += h.DataBytes
	for i, d := range h.States {
		g.States[i] += d
	}
	for i, d := range h.Visits {
		g.Visits[i] += d
	}
	for _, k := range h.Kinds {
		traffic := g.traffic(k.Kind)
		traffic.Messages += k.Messages
		traffic.Bytes += k.Bytes
	}
	for cause, n := range h.Aborts {
		count(&g.Aborts, cause, n)
	}
	for event, n := range h.Events {
		count(&g.Events, event, n)
	}
	for name, m := range h.Measurements {
		g.measure(name, m)
	}
}

// traffic returns the counts of a kind of message. A map would hash its whole name.
func (g *Group) traffic(kind protocols.Kind) *Traffic {
	hint := &g.hints[0]
	if kind != "" {
		hint = &g.hints[(uint(kind[0])+5*uint(len(kind)))%uint(len(g.hints))]
	}
	if i := int(*hint); i < len(g.Kinds) && g.Kinds[i].Kind == kind {
		return &g.Kinds[i]
	}
	i := slices.IndexFunc(g.Kinds, func(t Traffic) bool { return t.Kind == kind })
	if i < 0 {
		i, g.Kinds = len(g.Kinds), append(g.Kinds, Traffic{Kind: kind})
	}
	*hint = uint8(i)
	return &g.Kinds[i]
}

func (g *Group) total() Batch {
	var sum Batch
	for _, b := range g.Batches {
		sum.add(b)
	}
	return sum
}

func (b *Batch) add(c Batch) {
	b.Commits += c.Commits
	b.Aborts += c.Aborts
	b.Messages += c.Messages
	b.Reads += c.Reads
	b.Hits += c.Hits
	b.BufferReads += c.BufferReads
	b.BufferHits += c.BufferHits
	b.CommittedReads += c.CommittedReads
	b.StaleReads += c.StaleReads
	b.ResponseTime += c.ResponseTime
}

func count(counts *map[string]int64, name string, n int64) {
	if *counts == nil {
		*counts = map[string]int64{}
	}
	(*counts)[name] += n
}
