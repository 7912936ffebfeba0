// Package probe is the stream of observations of a run. Metrics, traces
// and sample transactions are made from it, and none can affect the run.
package probe

import (
	"time"

	"github.com/cachebed/cachebed/emulation"
	"github.com/cachebed/cachebed/node/internal/driver"
	"github.com/cachebed/cachebed/node/internal/noderuntime"
	"github.com/cachebed/cachebed/protocols"
)

// Probe watches the nodes of one process. It is called on the goroutine that
// runs their clock, at the moment that each thing happens, and must not keep a
// pointer that it is given.
type Probe interface {
	// Issued is an operation being handed to the protocol. Step 0 begins an attempt.
	Issued(txn protocols.Txn, op driver.Op, step int)
	// Read is a read being answered.
	Read(txn protocols.Txn, from protocols.Source)
	// Committed is the end of a transaction, which began at txn.Started.
	Committed(txn protocols.Txn)
	// Aborted is the end of an attempt that will be run again.
	Aborted(txn protocols.Txn, cause protocols.Cause)

	// Sent is a message being queued on its sender's CPU.
	Sent(e *Envelope)
	// Arrived is a message being queued on its receiver's CPU.
	Arrived(e *Envelope)
	// Used is a resource being reserved, or user work having ended.
	Used(u *Use)
	// BufferRead is a page being looked for in the server's buffer.
	BufferRead(txn protocols.Txn, hit bool)
	// Waited is the end of a wait for another transaction.
	Waited(node protocols.NodeID, w protocols.Wait, since time.Duration)
	// Counted is an event that the protocol names itself.
	Counted(node protocols.NodeID, txn protocols.Txn, event string)
	// Measured is one value of a quantity that the protocol names itself.
	Measured(node protocols.NodeID, txn protocols.Txn, name string, value float64)
	// Noticed is something that a node did because of a fault. The model lists the faults themselves.
	Noticed(node protocols.NodeID, n noderuntime.Notice)
}

// Envelope is a message with what the network knows about it.
type Envelope struct {
	protocols.Message

	To    protocols.NodeID
	Bytes int
	// Step is the operation of Txn that the message serves. A tracer sets it in
	// Sent, and finds it again in Arrived.
	Step uint32
}

// Client returns whom the message is booked to: the client at one end, or that
// of its transaction if both ends are alike.
func (e *Envelope) Client() protocols.NodeID {
	if e.Txn.Client != 0 && e.From.IsClient() == e.To.IsClient() {
		return e.Txn.Client
	}
	if e.From.IsClient() {
		return e.From
	}
	return e.To
}

// Activity is what a resource is used for.
type Activity uint8

// The activities. Those up to StartIO use a CPU.
const (
	UserWork Activity = iota
	ProtocolWork
	SendMessage
	ReceiveMessage
	StartIO
	DiskRead
	DiskWrite
	// Uplink is the first hop of a switched network, from Node to the switch.
	Uplink
	// Wire is the shared medium, or the hop from the switch to Node.
	Wire
	// InternalLink joins a client and a server that share a machine.
	InternalLink
	LogWrite
	// LogRead is the replay of the log from a disk of its own.
	LogRead
)

// OnCPU reports whether the activity uses its node's CPU.
func (a Activity) OnCPU() bool { return a <= StartIO }

// Use is one turn on a resource.
type Use struct {
	Node     protocols.NodeID
	Activity Activity
	// Txn is the transaction that it serves, if any.
	Txn protocols.Txn
	// Kind is set for the activities that handle a message.
	Kind protocols.Kind
	// Page is set for disk accesses.
	Page protocols.PageID
	// Now is when the use is reported.
	Now time.Duration
	// Asked is when the request joined the queue.
	Asked time.Duration
	// Slot is when it is served, which may lie ahead. User work is not served in
	// one piece, so its slot has the right length and end.
	emulation.Slot
}

// Tee passes each observation to all of its probes.
type Tee []Probe

// Issued implements [Probe].
func (t Tee) Issued(txn protocols.Txn, op driver.Op, step int) {
	t.each(func(p Probe) { p.Issued(txn, op, step) })
}

// Read implements [Probe].
func (t Tee) Read(txn protocols.Txn, from protocols.Source) {
	t.each(func(p Probe) { p.Read(txn, from) })
}

// Committed implements [Probe].
func (t Tee) Committed(txn protocols.Txn) { t.each(func(p Probe) { p.Committed(txn) }) }

// Aborted implements [Probe].
func (t Tee) Aborted(txn protocols.Txn, cause protocols.Cause) {
	t.each(func(p Probe) { p.Aborted(txn, cause) })
}

// Sent implements [Probe].
func (t Tee) Sent(e *Envelope) { t.each(func(p Probe) { p.Sent(e) }) }

// Arrived implements [Probe].
func (t Tee) Arrived(e *Envelope) { t.each(func(p Probe) { p.Arrived(e) }) }

// Used implements [Probe].
func (t Tee) Used(u *Use) { t.each(func(p Probe) { p.Used(u) }) }

// BufferRead implements [Probe].
func (t Tee) BufferRead(txn protocols.Txn, hit bool) {
	t.each(func(p Probe) { p.BufferRead(txn, hit) })
}

// Waited implements [Probe].
func (t Tee) Waited(node protocols.NodeID, w protocols.Wait, since time.Duration) {
	t.each(func(p Probe) { p.Waited(node, w, since) })
}

// Counted implements [Probe].
func (t Tee) Counted(node protocols.NodeID, txn protocols.Txn, event string) {
	t.each(func(p Probe) { p.Counted(node, txn, event) })
}

// Measured implements [Probe].
func (t Tee) Measured(node protocols.NodeID, txn protocols.Txn, name string, value float64) {
	t.each(func(p Probe) { p.Measured(node, txn, name, value) })
}

// Noticed implements [Probe].
func (t Tee) Noticed(node protocols.NodeID, n noderuntime.Notice) {
	t.each(func(p Probe) { p.Noticed(node, n) })
}

func (t Tee) each(f func(Probe)) {
	for _, p := range t {
		f(p)
	}
}
