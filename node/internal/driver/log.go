package driver

import (
	"sort"
	"time"

	"github.com/cachebed/cachebed/analysis/history"
	"github.com/cachebed/cachebed/protocols"
)

// Log is the history of a run, or a part of it: the attempts that have ended.
type Log struct {
	// Attempts and IDs run in parallel, and so does Calls where the guarantee
	// depends on which method made each access.
	Attempts []history.Txn
	IDs      []protocols.Txn
	Calls    [][]protocols.Call
	// Installs lists the writes that reached the database, in order.
	Installs []history.Install

	slotsPerPage   int64
	workers        uint32
	guarantee      protocols.Guarantee
	stalenessBound time.Duration // zero for none, as in [history.Options]
	commute        func(protocols.Key, protocols.Call, protocols.Call, protocols.Conflict) bool
	userName       func(protocols.Key) (string, bool) // may be nil
	arena          []history.Op                       // saves an allocation per attempt
}

// LogFor returns an empty log for a protocol and its configuration.
func LogFor(protocol protocols.Definition, config protocols.Config, workers int) *Log {
	l := &Log{slotsPerPage: int64(config.SlotsPerPage()), workers: uint32(workers), guarantee: protocol.Promise(config), commute: config.Commute}
	if protocol.StalenessBound != nil {
		if bound := protocol.StalenessBound(config); bound >= 0 {
			l.stalenessBound = max(bound, time.Nanosecond)
		}
	}
	return l
}

// Worker returns which of its client's workers runs a transaction, from 0. They
// take its numbers in turn.
func (l *Log) Worker(txn protocols.Txn) int { return int((txn.Number - 1) % l.workers) }

// Append adds copies of the attempts and installs of another log.
func (l *Log) Append(other *Log) {
	for _, attempt := range other.Attempts {
		attempt.Ops = l.keep(attempt.Ops)
		l.Attempts = append(l.Attempts, attempt)
	}
	l.IDs, l.Calls, l.Installs = append(l.IDs, other.IDs...), append(l.Calls, other.Calls...), append(l.Installs, other.Installs...)
}

// Clear empties the log. Later attempts overwrite the operations of those that it had.
func (l *Log) Clear() {
	l.Attempts, l.IDs, l.Calls, l.Installs, l.arena = l.Attempts[:0], l.IDs[:0], l.Calls[:0], l.Installs[:0], l.arena[:0]
}

// TakeBefore removes the attempts that ended before a time, and returns them in order of their ends.
func (l *Log) TakeBefore(t time.Duration) *Log {
	sort.Stable(byEnd{l})
	n, taken := sort.Search(len(l.Attempts), func(i int) bool { return l.Attempts[i].End >= t }), *l
	taken.Attempts, l.Attempts = l.Attempts[:n:n], l.Attempts[n:]
	taken.IDs, l.IDs, taken.Installs, taken.arena = l.IDs[:n:n], l.IDs[n:], nil, nil
	if l.semantic() {
		taken.Calls, l.Calls = l.Calls[:n:n], l.Calls[n:]
	}
	return &taken
}

type byEnd struct{ *Log }

func (l byEnd) Len() int           { return len(l.Attempts) }
func (l byEnd) Less(i, j int) bool { return l.Attempts[i].End < l.Attempts[j].End }

func (l byEnd) Swap(i, j int) {
	l.Attempts[i], l.Attempts[j], l.IDs[i], l.IDs[j] = l.Attempts[j], l.Attempts[i], l.IDs[j], l.IDs[i]
	if l.semantic() {
		l.Calls[i], l.Calls[j] = l.Calls[j], l.Calls[i]
	}
}

// Installed takes the change that an install made to a page, once no crash can undo it.
func (l *Log) Installed(before, after protocols.Page) {
	for slot := range int32(max(len(before.Values), len(after.Values))) {
		if value := after.Get(slot); value != before.Get(slot) {
			l.Installs = append(l.Installs, history.Install{Key: l.key(protocols.Key{Page: after.ID, Slot: slot}), Value: uint64(value)})
		}
	}
}

func (l *Log) semantic() bool { return l.guarantee == protocols.SemanticallySerializable }

// newValue returns what a worker's n-th write stores. It stays below 2^52, so
// that any reader of JSON keeps it whole.
func (l *Log) newValue(txn protocols.Txn, n uint32) protocols.Value {
	v := uint64(txn.Client)<<32 | uint64(n*l.workers+uint32(l.Worker(txn)))
	if l.semantic() { // scrambled one-to-one, so that no merge of values looks like a written one
		const mask, odd = 1<<52 - 1, 0x9e3779b97f4a7c15
		for range 3 {
			v = v * odd & mask
			v ^= v >> 26
		}
	}
	return protocols.Value(v)
}

// WriterOf returns the client that wrote a value, unless values can be merged.
func WriterOf(v protocols.Value) protocols.NodeID { return protocols.NodeID(v >> 32) }

// add appends an attempt, with a copy of its operations.
func (l *Log) add(id protocols.Txn, attempt history.Txn, calls []protocols.Call) {
	attempt.Ops = l.keep(attempt.Ops)
	attempt.Process = int32(id.Client-1)*int32(l.workers) + int32(l.Worker(id)) + 1
	l.Attempts, l.IDs = append(l.Attempts, attempt), append(l.IDs, id)
	if l.semantic() {
		l.Calls = append(l.Calls, calls)
	}
}

// keep returns a copy of ops.
func (l *Log) keep(ops []history.Op) []history.Op {
	if cap(l.arena)-len(l.arena) < len(ops) {
		const largestArena = 1 << 16
		l.arena = make([]history.Op, 0, max(len(ops), min(2*cap(l.arena)+64, largestArena)))
	}
	from := len(l.arena)
	l.arena = append(l.arena, ops...)
	return l.arena[from:len(l.arena):len(l.arena)]
}

// key numbers keys from 1, so that a page with one slot keeps its own number.
func (l *Log) key(k protocols.Key) int64 {
	return int64(k.Page-1)*l.slotsPerPage + int64(k.Slot) + 1
}

// Key returns the page and slot behind a key of the history.
func (l *Log) Key(key int64) protocols.Key {
	return protocols.Key{Page: protocols.PageID((key-1)/l.slotsPerPage + 1), Slot: int32((key - 1) % l.slotsPerPage)}
}
