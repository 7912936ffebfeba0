// Package driver walks a transaction through a protocol's client, one operation
// at a time, and records what it saw. The timed host and the schedule explorer
// share it, so the checker gets the same evidence from both.
package driver

import (
	"fmt"
	"time"

	"github.com/cachebed/cachebed/analysis/history"
	"github.com/cachebed/cachebed/protocols"
)

// Kind is the type of an operation.
type Kind uint8

// The kinds of operation.
const (
	Begin Kind = iota
	Read
	Write
	Commit
	Call
	Return
)

func (k Kind) String() string {
	return [...]string{"begin", "read", "write", "commit", "call", "return"}[k]
}

// Op is one step of a transaction. A plan starts with Begin and ends with Commit.
type Op struct {
	Kind Kind
	Key  protocols.Key
	// Call is the method that the operation enters or belongs to.
	Call protocols.Call
	// Work, in user instructions, and then Pause follow the operation.
	Work  int64
	Pause time.Duration
}

// Driver runs the attempts of one worker of a client.
type Driver struct {
	client  protocols.Client
	methods protocols.MethodClient   // nil if the client ignores methods
	updates protocols.UpdatingClient // nil if all reads are alike to it
	log     *Log

	txn         protocols.Txn // zero between attempts
	plan        []Op
	next        int
	outstanding bool
	writes      uint32
	started     time.Duration
	seen        []history.Op
	calls       []protocols.Call // beside seen, if the log wants them
	// merged is the latest operation, with the pauses of the calls and returns that the client does not see.
	merged Op
}

// New returns a driver that records in log. It needs [Driver.Attach] before it runs anything.
func New(log *Log) *Driver { return &Driver{log: log} }

// Attach sets the state machine that runs the attempts. A fault may replace it between two.
func (d *Driver) Attach(client protocols.Client) {
	d.client = client
	d.methods, _ = client.(protocols.MethodClient)
	d.updates, _ = client.(protocols.UpdatingClient)
}

// Start prepares an attempt. Issue then begins it.
func (d *Driver) Start(txn protocols.Txn, plan []Op, now time.Duration) {
	d.txn, d.plan, d.next, d.started, d.seen, d.calls = txn, plan, 0, now, d.seen[:0], nil
}

// Txn returns the running attempt, or the zero Txn.
func (d *Driver) Txn() protocols.Txn { return d.txn }

// Op returns the operation that is outstanding or next, and its place in the plan.
func (d *Driver) Op() (op *Op, step int) { return &d.plan[d.next], d.next }

// Outstanding reports whether the protocol owes an answer.
func (d *Driver) Outstanding() bool { return d.outstanding }

// Issue hands the next operation to the protocol.
func (d *Driver) Issue() {
	d.outstanding = true
	switch op := &d.plan[d.next]; op.Kind {
	case Begin:
		d.client.Begin(d.txn)
	case Read:
		if d.updates != nil && beginsUpdate(d.plan[d.next:]) {
			d.updates.ReadForUpdate(d.txn, op.Key)
		} else {
			d.client.Read(d.txn, op.Key)
		}
	case Write:
		d.writes++
		value := d.log.newValue(d.txn, d.writes)
		d.record(op, value)
		d.client.Write(d.txn, op.Key, value)
	case Call:
		d.methods.Call(d.txn, op.Call)
	case Return:
		d.methods.Return(d.txn)
	case Commit:
		d.client.Commit(d.txn)
	}
}

// beginsUpdate reports whether the first operation, a read, is one for
// [protocols.UpdatingClient.ReadForUpdate].
func beginsUpdate(ops []Op) bool {
	if ops[0].Call == (protocols.Call{}) {
		return false
	}
	for _, op := range ops[1:] {
		if op.Kind != Read && op.Kind != Write {
			break
		}
		if op.Key == ops[0].Key {
			return op.Kind == Write
		}
	}
	return false
}

// Resume completes the outstanding operation, which it returns.
func (d *Driver) Resume(txn protocols.Txn, now time.Duration) *Op {
	op := d.complete(txn, false)
	if op.Kind == Commit {
		d.end(history.Committed, now)
	}
	return op
}

// ResumeRead completes the outstanding read, which it returns.
func (d *Driver) ResumeRead(txn protocols.Txn, value protocols.Value) *Op {
	op := d.complete(txn, true)
	d.record(op, value)
	return op
}

func (d *Driver) record(op *Op, value protocols.Value) {
	d.seen = append(d.seen, history.Op{Key: d.log.key(op.Key), Value: uint64(value), Write: op.Kind == Write})
	if d.log.semantic() {
		d.calls = append(d.calls, op.Call)
	}
}

// Abort ends the running attempt.
func (d *Driver) Abort(txn protocols.Txn, cause protocols.Cause, now time.Duration) {
	switch {
	case txn != d.txn || txn == (protocols.Txn{}):
		panic(fmt.Sprintf("the protocol aborted %v, which is not running", txn))
	case cause == protocols.SessionLost || cause == protocols.Crash:
		d.Stop(now)
	default:
		d.end(history.Aborted, now)
	}
}

// Stop records an attempt that a fault or the end of the run cuts short. Only one
// that has asked to commit can have taken effect.
func (d *Driver) Stop(now time.Duration) {
	switch {
	case d.txn == protocols.Txn{}:
	case d.outstanding && d.plan[d.next].Kind == Commit:
		d.end(history.Unknown, now)
	default:
		d.end(history.Aborted, now)
	}
}

func (d *Driver) complete(txn protocols.Txn, isRead bool) *Op {
	if txn != d.txn || !d.outstanding || isRead != (d.plan[d.next].Kind == Read) {
		d.refuse(txn)
	}
	op := &d.plan[d.next]
	d.outstanding = false
	for d.next++; d.next < len(d.plan) && d.plan[d.next].Kind >= Call && d.methods == nil; d.next++ {
		d.merged = *op // the plan must stay as it is, for a restart
		op = &d.merged
		op.Pause += d.plan[d.next].Pause
	}
	return op
}

// refuse panics at an answer that the protocol should not have given.
func (d *Driver) refuse(txn protocols.Txn) {
	if txn != d.txn || !d.outstanding {
		panic(fmt.Sprintf("the protocol resumed %v, which is not waiting for it", txn))
	}
	panic(fmt.Sprintf("the protocol answered the %v of %v wrongly: ResumeRead is for reads, and Resume for the rest", d.plan[d.next].Kind, txn))
}

func (d *Driver) end(outcome history.Outcome, now time.Duration) {
	d.log.add(d.txn, history.Txn{Outcome: outcome, Start: d.started, End: now, Ops: d.seen}, d.calls)
	d.txn, d.outstanding = protocols.Txn{}, false
}
