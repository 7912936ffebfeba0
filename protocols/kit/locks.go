package kit

import (
	"container/list"
	"fmt"
	"slices"

	"github.com/cachebed/cachebed/internal/base/flat"
	"github.com/cachebed/cachebed/protocols"
)

// LockMode is the strength of a lock.
type LockMode uint8

// The modes, from the weakest.
const (
	NoLock LockMode = iota
	SharedLock
	ExclusiveLock
)

func conflict(a, b LockMode) bool { return a == ExclusiveLock || b == ExclusiveLock }

// Locks is one node's table of shared and exclusive locks, with FIFO queues,
// upgrades, and a search for deadlocks whenever a transaction blocks. It charges
// [protocols.Config.LockCost] for each lock, and reports waits to the host. A
// transaction may wait for one lock at a time. Callbacks may call the table again.
//
// Keys conflict only if they are equal, so lock either pages, with
// [protocols.PageKey], or slots.
type Locks struct{ *lockTable }

type lockTable struct {
	host  protocols.Host
	cost  int64
	abort func(victim protocols.Txn)

	locks   flat.Map[protocols.Key, *lock]
	owners  owners
	blocked list.List // of *owner, in the order they blocked
	// awaited counts the remote waits for each client's transactions.
	awaited flat.Map[protocols.NodeID, int]
	// tickets counts the requests that have queued, and searches those for deadlocks.
	tickets, searches int64

	granted   []grant // whose callbacks have not run yet
	notifying bool
	spare     []*lock
}

type lock struct {
	key     protocols.Key
	mode    LockMode // of all its holders
	holders []*owner
	sole    [1]*owner // backs holders while there is only one
	queue   []*owner  // in order of their tickets

	// A search for deadlocks notes here how far it has come through the holders and
	// then the queue, on behalf of the waiters in each mode.
	search  int64
	scanned [ExclusiveLock + 1]int
}

type grant struct {
	owner    *owner
	callback func()
}

// NewLocks returns an empty table. When a wait closes a cycle, it passes the
// cycle's youngest transaction to abort, which must call [Locks.ReleaseAll].
func NewLocks(host protocols.Host, config protocols.Config, abort func(victim protocols.Txn)) *Locks {
	return &Locks{&lockTable{host: host, cost: config.LockCost, abort: abort}}
}

// Shared calls granted once txn may read key, at once if it can.
func (t *Locks) Shared(txn protocols.Txn, key protocols.Key, granted func()) {
	t.Acquire(txn, key, SharedLock, granted)
}

// Exclusive calls granted once txn may write key, at once if it can.
func (t *Locks) Exclusive(txn protocols.Txn, key protocols.Key, granted func()) {
	t.Acquire(txn, key, ExclusiveLock, granted)
}

// Try takes a lock if that needs no wait, and reports whether txn now holds it. A failure is
// free, and must be followed by [Locks.Acquire]. Trying first saves making a callback for each request.
func (t *Locks) Try(txn protocols.Txn, key protocols.Key, mode LockMode) bool {
	o, l := t.owners.ensure(txn), t.lock(key)
	held := l.modeOf(o)
	if held >= mode {
		return true
	}
	if held == NoLock && len(l.queue) > 0 || !l.admits(o, mode) {
		return false
	}
	t.host.Charge(t.cost)
	l.grant(o, mode)
	return true
}

// Acquire calls granted once txn holds the lock, at once if it can. It never
// calls it after ReleaseAll.
func (t *Locks) Acquire(txn protocols.Txn, key protocols.Key, mode LockMode, granted func()) {
	if t.Try(txn, key, mode) {
		granted()
		return
	}
	t.host.Charge(t.cost)
	o, l := t.owners.find(txn), t.locks.Get(key)
	if o.queued != nil {
		panic(fmt.Sprintf("%v asked for %v while it waits for %v", txn, key, o.queued.key))
	}
	t.tickets++
	o.request = request{queued: l, mode: mode, ticket: t.tickets, granted: granted}
	if upgrade := l.modeOf(o) != NoLock; upgrade { // it goes first: whoever queues is already waiting for its shared lock
		o.ticket, l.queue = -t.tickets, slices.Insert(l.queue, 0, o)
	} else {
		l.queue = append(l.queue, o)
	}
	t.block(o, 0)
}

// AcquireAll is Acquire for several keys, one after another.
func (t *Locks) AcquireAll(txn protocols.Txn, keys []protocols.Key, mode LockMode, granted func()) {
	if len(keys) == 0 {
		granted()
		return
	}
	t.Acquire(txn, keys[0], mode, func() { t.AcquireAll(txn, keys[1:], mode, granted) })
}

// Release gives up one lock that txn holds.
func (t *Locks) Release(txn protocols.Txn, key protocols.Key) {
	o, l := t.owners.find(txn), t.locks.Get(key)
	o.held = without(o.held, l)
	t.leave(o, l)
	t.retireIfIdle(o)
	t.notify()
}

// ReleaseAll gives up the locks of a transaction and ends its waits.
func (t *Locks) ReleaseAll(txn protocols.Txn) {
	o := t.owners.find(txn)
	if o == nil {
		return
	}
	o.ended = true
	t.owners.remove(o)
	if l := o.queued; l != nil && l.modeOf(o) == NoLock {
		t.leave(o, l)
	}
	for _, l := range o.held {
		t.leave(o, l)
	}
	t.owners.retire(o)
	t.setRemote(o, nil)
	t.unblock(o)
	t.notify()
}

// Writer returns the transaction that holds key exclusively, if there is one.
func (t *Locks) Writer(key protocols.Key) (protocols.Txn, bool) {
	if l := t.locks.Get(key); l != nil && l.mode == ExclusiveLock {
		return l.holders[0].txn, true
	}
	return protocols.Txn{}, false
}

// Blocked reports whether a transaction is waiting.
func (t *Locks) Blocked(txn protocols.Txn) bool {
	o := t.owners.find(txn)
	return o != nil && o.blocked != nil
}

// EndSession calls end for each of a client's transactions that holds a lock or is
// waiting, and grants none of them anything more. Pass [Locks.ReleaseAll], or a
// function that calls it.
func (t *Locks) EndSession(client protocols.NodeID, end func(protocols.Txn)) {
	lost := slices.Clone(t.owners.byClient.Get(client))
	for _, o := range lost {
		o.ended = true
	}
	for _, o := range lost {
		end(o.txn)
	}
}

func (t *Locks) retireIfIdle(o *owner) {
	if len(o.held) == 0 && o.blocked == nil {
		t.owners.remove(o)
		t.owners.retire(o)
	}
}

func (t *Locks) lock(key protocols.Key) *lock {
	l := t.locks.Get(key)
	if l == nil {
		if last := len(t.spare) - 1; last >= 0 {
			l, t.spare = t.spare[last], t.spare[:last]
		} else {
			l = new(lock)
			l.holders = l.sole[:0]
		}
		l.key = key
		t.locks.Set(key, l)
	}
	return l
}

// leave takes an owner off a lock, and grants it to those who can have it now.
func (t *Locks) leave(o *owner, l *lock) {
	if len(l.holders) == 1 && l.holders[0] == o {
		l.holders = l.sole[:0]
	} else {
		l.holders = without(l.holders, o)
	}
	if o.queued == l {
		l.queue, o.request = without(l.queue, o), request{}
	}
	for len(l.queue) > 0 && l.admits(l.queue[0], l.queue[0].mode) {
		next := l.queue[0]
		l.queue = l.queue[1:]
		l.grant(next, next.mode)
		t.granted, next.request = append(t.granted, grant{next, next.granted}), request{}
		t.unblock(next)
	}
	if len(l.holders) == 0 {
		t.locks.Delete(l.key)
		t.spare = append(t.spare, l)
	}
}

func without[T any](list []*T, element *T) []*T {
	if last := len(list) - 1; last >= 0 && list[last] == element { // the usual case
		list[last] = nil
		return list[:last]
	}
	if i := slices.Index(list, element); i >= 0 {
		return slices.Delete(list, i, i+1)
	}
	return list
}

// notify runs the callbacks of granted requests. They may call the table, so
// they wait until it is consistent again.
func (t *Locks) notify() {
	if t.notifying {
		return
	}
	t.notifying = true
	for i := 0; i < len(t.granted); i++ { // callbacks may append
		if g := t.granted[i]; !g.owner.ended {
			g.callback()
		}
	}
	t.granted, t.notifying = t.granted[:0], false
}

// modeOf searches the shorter list, since a lock may have thousands of holders and
// a transaction thousands of locks.
func (l *lock) modeOf(o *owner) LockMode {
	if len(l.holders) <= len(o.held) && slices.Contains(l.holders, o) || len(l.holders) > len(o.held) && slices.Contains(o.held, l) {
		return l.mode
	}
	return NoLock
}

func (l *lock) admits(o *owner, mode LockMode) bool {
	return len(l.holders) == 0 || len(l.holders) == 1 && l.holders[0] == o || !conflict(l.mode, mode)
}

func (l *lock) grant(o *owner, mode LockMode) {
	l.mode = mode
	if upgrade := len(l.holders) == 1 && l.holders[0] == o; !upgrade {
		l.holders, o.held = append(l.holders, o), append(o.held, l)
	}
}
