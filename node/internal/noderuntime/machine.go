// Package noderuntime is the host that a protocol's state machine sees. It owns
// the state machine, its clock, timers and waits, the attempts of transactions,
// the database and the sessions, and it decides what a fault does to each.
//
// It runs on a [Machine], which decides only when things happen: after emulated
// hardware has done the work, or when verify's schedule says so.
package noderuntime

import (
	"time"

	"github.com/cachebed/cachebed/node/internal/driver"
	"github.com/cachebed/cachebed/node/internal/fault"
	"github.com/cachebed/cachebed/protocols"
)

// System is what the nodes of a run have in common.
type System struct {
	Protocol protocols.Definition
	// Log is the history that the nodes record in.
	Log *driver.Log
	// Workers is how many transactions a client runs at a time.
	Workers int
	// SessionTimeout is how long a server keeps the session of a silent client.
	// There are sessions only if [protocols.Config.Faults] is set.
	SessionTimeout time.Duration
	// Drifts has at least the run's faults of type ClockDrift, in order of their starts.
	Drifts []fault.Fault
	// Draft is where the nodes compose their messages, and may be nil at first. To save a copy,
	// [Machine.Transmit] may keep the one that it is given and put another here.
	Draft *protocols.Message
}

// Machine is what any node runs on.
type Machine interface {
	// Time returns model time.
	Time() time.Duration
	// At fires a timer at a model time.
	At(t time.Duration, timer *Timer)
	// Transmit takes a message to the [Node.Deliver] of another node. It copies any but [System.Draft].
	Transmit(to protocols.NodeID, m *protocols.Message, session Session)
	// Serve says that a handler starts, on behalf of a transaction or of none.
	Serve(txn protocols.Txn)
	// Charge is [protocols.Host.Charge].
	Charge(instructions int64)

	// The remaining methods report what happened, and must not affect the run.
	BeganWait(w protocols.Wait)
	EndedWait(w protocols.Wait, since time.Duration)
	Counted(txn protocols.Txn, event string)
	Measured(txn protocols.Txn, name string, value float64)
	Noticed(n Notice)
}

// ClientMachine also feeds a client its transactions.
type ClientMachine interface {
	Machine

	// HistoryTime returns the time at which the history places the present event.
	HistoryTime() time.Duration
	// Answered asks for the operation after one that is not a read. After a commit,
	// the worker has moved on to its next transaction.
	Answered(txn protocols.Txn, op *driver.Op)
	// Saw is Answered for a read, and says what that returned.
	Saw(txn protocols.Txn, op *driver.Op, value protocols.Value, from protocols.Source)
	// Aborted asks for the worker's next attempt. It passes the operation that got
	// no answer, or nil.
	Aborted(txn protocols.Txn, cause protocols.Cause, unanswered *driver.Op)
}

// ServerMachine also has the buffer and the disks, which decide how long the
// database takes but never what it holds. A method may call done before it returns.
type ServerMachine interface {
	Machine

	// ReadPage brings a page into the buffer, and passes done its [Server.Page].
	ReadPage(txn protocols.Txn, page protocols.PageID, done func(protocols.Page))
	// WriteCommit stores and logs an install: whole pages, and items that went into
	// the patched pages.
	WriteCommit(txn protocols.Txn, pages []protocols.Page, items []protocols.Item, patched []protocols.PageID, done func())
	// WriteRecord logs one small record.
	WriteRecord(done func())
	// KeepOld makes room for an old version, ReadOld brings it into the buffer, and
	// DropOld frees the room.
	KeepOld(version protocols.Stamp)
	ReadOld(txn protocols.Txn, version protocols.Stamp, done func())
	DropOld(version protocols.Stamp)
	// LoseBuffer is the effect of a crash. ReplayLog then rebuilds the updates that
	// were logged and not yet written to the data disks.
	LoseBuffer()
	ReplayLog(done func())
}

// Notice is something that the runtime did because of a fault.
type Notice struct {
	What Change
	// Peer is the other end, for a change to a session.
	Peer protocols.NodeID
	// Silence is how long the node had gone without a sign of life from the peer,
	// by its own clock, when a session ended.
	Silence time.Duration
}

// Change is the kind of a Notice, worded for a trace.
type Change string

// The changes.
const (
	SessionTimedOut Change = "session timed out"
	SessionBroken   Change = "session broken"
	SessionOpened   Change = "session opened"
	// Recovered is a restarted server that begins to accept sessions.
	Recovered Change = "accepts sessions"
	// Postponed is an event that waits until a fault has ended.
	Postponed Change = "postponed"
	// Dropped is a message for a node that is down, or of a session that has ended.
	Dropped Change = "message lost"
	// RolledBack is an install that a crash has undone.
	RolledBack Change = "unlogged commit undone"
)
