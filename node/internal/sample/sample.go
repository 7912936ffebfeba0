// Package sample records the messages of a few transactions, for a report's sequence diagrams.
package sample

import (
	"cmp"
	"slices"
	"time"

	"github.com/cachebed/cachebed/analysis/sequence"
	"github.com/cachebed/cachebed/emulation"
	"github.com/cachebed/cachebed/internal/results"
	"github.com/cachebed/cachebed/node/internal/driver"
	"github.com/cachebed/cachebed/node/internal/probe"
	"github.com/cachebed/cachebed/protocols"
)

const (
	// size is how many transactions a sample is chosen from.
	size = 200
	// maxSteps bounds what is kept of one transaction.
	maxSteps = 2000
)

// Recorder keeps the transactions that committed last.
type Recorder struct {
	probe.Tee // is empty, and takes the observations that are of no use here

	clock  emulation.Clock
	warmup time.Duration
	// known holds the transactions that are running or in latest. Messages may follow a commit.
	known  map[id]*record
	latest []*record
	// warm counts the commits since the last one that had begun during the warm-up.
	warm int
}

// id names a transaction across its attempts.
type id struct {
	client protocols.NodeID
	number uint32
}

type record struct {
	sequence.Transaction

	id      id
	started time.Duration
}

// NewRecorder returns a recorder that holds nothing.
func NewRecorder(clock emulation.Clock, warmup time.Duration) *Recorder {
	return &Recorder{clock: clock, warmup: warmup, known: map[id]*record{}}
}

// Full reports whether it holds enough transactions from after the warm-up.
func (r *Recorder) Full() bool { return r.warm >= size }

// Sample chooses among the transactions that it holds, if there are any.
func (r *Recorder) Sample() (sequence.Sample, bool) {
	n := len(r.latest)
	if n == 0 {
		return sequence.Sample{}, false
	}
	sorted := slices.Clone(r.latest)
	slices.SortStableFunc(sorted, func(a, b *record) int { return cmp.Compare(a.ResponseTime, b.ResponseTime) })
	return sequence.Sample{Typical: sorted[(n-1)/2].Transaction, Slow: sorted[(99*n-1)/100].Transaction, Size: n, Cold: r.warm < n}, true
}

func (r *Recorder) find(txn protocols.Txn) *record { return r.known[id{txn.Client, txn.Number}] }

func (r *Recorder) note(txn protocols.Txn, at protocols.NodeID, label string) {
	if t := r.find(txn); t != nil {
		t.Steps = append(t.Steps, sequence.Step{At: r.clock.Now() - t.started, From: at.String(), Label: label})
	}
}

// Issued implements [probe.Probe].
func (r *Recorder) Issued(txn protocols.Txn, op driver.Op, step int) {
	if step > 0 {
		return
	}
	t := r.find(txn)
	if t == nil {
		t = &record{id: id{txn.Client, txn.Number}, started: txn.Started}
		t.Client, r.known[t.id] = txn.Client.String(), t
	}
	t.Reads, t.Hits = 0, 0
}

// Read implements [probe.Probe].
func (r *Recorder) Read(txn protocols.Txn, from protocols.Source) {
	if t := r.find(txn); t != nil {
		if t.Reads++; from != protocols.FromServer {
			t.Hits++
		}
	}
}

// Sent implements [probe.Probe].
func (r *Recorder) Sent(e *probe.Envelope) {
	t := r.find(e.Txn)
	if t == nil {
		return
	}
	if t.Messages++; len(t.Steps) >= maxSteps {
		t.Omitted++
		return
	}
	t.Steps = append(t.Steps, sequence.Step{At: r.clock.Now() - t.started, From: e.From.String(), To: e.To.String(), Label: string(e.Kind)})
}

// Waited implements [probe.Probe].
func (r *Recorder) Waited(node protocols.NodeID, w protocols.Wait, since time.Duration) {
	label := "waited " + results.Duration((r.clock.Now() - since).Seconds())
	if w.Holder.Client.IsClient() {
		label += " for " + w.Holder.Client.String()
	}
	r.note(w.Waiter, node, label)
}

// Aborted implements [probe.Probe].
func (r *Recorder) Aborted(txn protocols.Txn, cause protocols.Cause) {
	r.note(txn, txn.Client, "aborted: "+string(cause))
}

// Committed implements [probe.Probe].
func (r *Recorder) Committed(txn protocols.Txn) {
	t := r.find(txn)
	if t == nil {
		return
	}
	r.note(txn, txn.Client, "committed")
	t.ResponseTime = r.clock.Now() - t.started
	if r.warm++; t.started < r.warmup {
		r.warm = 0
	}
	if r.latest = append(r.latest, t); len(r.latest) > size {
		delete(r.known, r.latest[0].id)
		r.latest = r.latest[1:]
	}
}
