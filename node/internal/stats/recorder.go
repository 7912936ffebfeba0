package stats

import (
	"cmp"
	"time"

	"github.com/cachebed/cachebed/emulation"
	"github.com/cachebed/cachebed/node/internal/model"
	"github.com/cachebed/cachebed/node/internal/probe"
	"github.com/cachebed/cachebed/protocols"
)

// Recorder fills in Counts. It sees what a [probe.Probe] would, but the host calls it
// directly, since every run needs it and the most frequent calls must be inlined.
type Recorder struct {
	// current is where the latest observation fell. Finding that anew each time would cost more than the counting.
	current     period
	warmup, end time.Duration
	clock       *emulation.Virtual
	byClient    []*Group // from client 1
	model       *model.Model

	*Counts
}

// NewRecorder returns a recorder with nothing counted.
func NewRecorder(m *model.Model, clock *emulation.Virtual) *Recorder {
	r := &Recorder{Counts: NewCounts(m), model: m, clock: clock, warmup: m.Warmup, end: m.End, byClient: make([]*Group, m.Clients)}
	for i := range r.byClient {
		r.byClient[i] = &r.Groups[m.GroupOf(protocols.NodeID(i+1))]
	}
	return r
}

// measured returns a client's group, its current batch and the current step of the
// timeline, or nil outside the measured time.
func (r *Recorder) measured(client protocols.NodeID) (g *Group, batch, step *Batch) {
	if g = r.group(client); g == nil {
		return nil, nil, nil
	}
	r.findPeriod()
	return g, &g.Batches[r.current.batch], &r.Steps[r.current.step]
}

// steady returns the current batch of the measured time before any fault or phase, or
// nil after that. It follows a call of measured.
func (r *Recorder) steady() *Batch {
	if r.current.steady < 0 {
		return nil
	}
	return &r.Steady[r.current.steady]
}

// group returns a client's group, or nil outside the measured time.
func (r *Recorder) group(client protocols.NodeID) *Group {
	if !r.measuring() {
		return nil
	}
	return r.groupOf(client)
}

func (r *Recorder) measuring() bool { return r.clock.Now() >= r.warmup && r.clock.Now() < r.end }

func (r *Recorder) findPeriod() {
	if r.clock.Now() >= r.current.end {
		r.enterPeriod()
	}
}

func (r *Recorder) enterPeriod() { r.current = periodAt(r.model, r.clock.Now()) }

// groupOf returns a client's group. What belongs to no client is counted in the first.
func (r *Recorder) groupOf(client protocols.NodeID) *Group {
	return r.byClient[min(max(int(client), 1), len(r.byClient))-1]
}

// Arrived counts a message if it is a request to a server.
func (r *Recorder) Arrived(e *probe.Envelope) {
	if isServer(e.To) && !isServer(e.From) && r.measuring() {
		r.groupOf(e.Client()).ServerRequests++
	}
}

func isServer(node protocols.NodeID) bool { return !node.IsClient() && node != protocols.CacheNode }

// Read counts a read that has been answered.
func (r *Recorder) Read(client protocols.NodeID, from protocols.Source) {
	g, batch, step := r.measured(client)
	if g == nil {
		return
	}
	hit := from != protocols.FromServer
	batch.countRead(hit)
	step.countRead(hit)
	if steady := r.steady(); steady != nil {
		steady.countRead(hit)
	}
	if from == protocols.FromPeer {
		g.PeerHits++
	}
}

func (b *Batch) countRead(hit bool) {
	if b.Reads++; hit {
		b.Hits++
	}
}

// Spent records the time that a transaction has just spent in a state.
func (r *Recorder) Spent(client protocols.NodeID, state TxnState, d time.Duration) {
	if r.measuring() {
		r.byClient[client-1].States[state] += TotalTime(d)
	}
}

// Committed counts a commit and its response time.
func (r *Recorder) Committed(txn protocols.Txn) {
	if g, b, step := r.measured(txn.Client); g != nil {
		response := (r.clock.Now() - txn.Started).Seconds()
		b.Commits++
		b.ResponseTime += response
		step.Commits++
		step.ResponseTime += response
		g.ResponseTimes.record(response)
	}
}

// Aborted counts an attempt that will be run again.
func (r *Recorder) Aborted(txn protocols.Txn, cause protocols.Cause) {
	if g, b, _ := r.measured(txn.Client); g != nil {
		b.Aborts++
		count(&g.Aborts, string(cause), 1)
	}
}

// Sent counts a message.
func (r *Recorder) Sent(e *probe.Envelope) {
	if !r.measuring() {
		return
	}
	r.findPeriod()
	g := r.groupOf(e.Client())
	g.Batches[r.current.batch].Messages++
	traffic := g.traffic(e.Kind)
	traffic.Messages++
	traffic.Bytes += int64(e.Bytes)
}

// AccessedData counts a read or a write of a data disk.
func (r *Recorder) AccessedData(client protocols.NodeID, write bool) {
	switch g := r.group(client); {
	case g == nil:
	case write:
		g.DiskWrites++
	default:
		g.DiskReads++
	}
}

// BufferRead counts a look into a server's buffer.
func (r *Recorder) BufferRead(txn protocols.Txn, hit bool) {
	g, batch, _ := r.measured(txn.Client)
	if g == nil {
		return
	}
	for _, b := range [...]*Batch{batch, r.steady()} {
		if b == nil {
			continue
		}
		if b.BufferReads++; hit {
			b.BufferHits++
		}
	}
}

// Waited counts a wait for another transaction that has just ended.
func (r *Recorder) Waited(w protocols.Wait, since time.Duration) {
	if g := r.group(w.Waiter.Client); g != nil {
		g.LockWaits++
		g.LockWaitTime += TotalTime(r.clock.Now() - since)
		if r.model.SlotsPerPage() > 1 {
			r.Waits = append(r.Waits, Wait{w, r.clock.Now() - since})
		}
	}
}

// Counted counts an event that the protocol names itself.
func (r *Recorder) Counted(txn protocols.Txn, event string) {
	if g := r.group(txn.Client); g != nil {
		count(&g.Events, event, 1)
	}
}

// Measured takes one value of a quantity that the protocol names itself.
func (r *Recorder) Measured(node protocols.NodeID, txn protocols.Txn, name string, value float64) {
	if g := r.group(cmp.Or(txn.Client, node)); g != nil {
		g.measure(name, measurementOf(value))
	}
}
