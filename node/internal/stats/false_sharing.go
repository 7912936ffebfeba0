package stats

import (
	"slices"

	"github.com/cachebed/cachebed/analysis/history"
	"github.com/cachebed/cachebed/protocols"
)

// falseSharing remembers what recent transactions touched. A wait was caused by false
// sharing if its two transactions had no conflict on any key of its page. An attempt
// that is cut short hides what it would have touched, so all of a transaction's count.
type falseSharing struct {
	// A committed transaction moves from recent to older, and is then forgotten.
	recent, older map[transaction][][]history.Op
	attempts      int // since the last such move
}

type transaction struct {
	client protocols.NodeID
	number uint32
}

func transactionOf(attempt protocols.Txn) transaction {
	return transaction{attempt.Client, attempt.Number}
}

func (f *falseSharing) remember(id protocols.Txn, ops []history.Op) {
	if f.recent == nil {
		f.recent = map[transaction][][]history.Op{}
	}
	f.recent[transactionOf(id)] = append(f.attemptsOf(transactionOf(id)), slices.Clone(ops))
	f.attempts++
}

func (f *falseSharing) attemptsOf(t transaction) [][]history.Op {
	if attempts, ok := f.recent[t]; ok {
		return attempts
	}
	return f.older[t]
}

// full reports whether it is time to forget. A wait is reported when it ends, and
// hardly any outlasts its holder's commit by this many attempts.
func (f *falseSharing) full(workers int) bool { return f.attempts > max(2048, 16*workers) }

// judgeWaits counts the waits whose transactions have both committed, or at the end
// all that are left. It then forgets the older transactions that no wait needs.
func (s *HistorySink) judgeWaits(atEnd bool) {
	f, kept := &s.sharing, map[transaction][][]history.Op{}
	s.counts.Waits = slices.DeleteFunc(s.counts.Waits, func(w Wait) bool {
		waiter, holder := transactionOf(w.Waiter), transactionOf(w.Holder)
		if !atEnd && (!s.hasCommitted(waiter) || !s.hasCommitted(holder)) {
			kept[waiter], kept[holder] = f.attemptsOf(waiter), f.attemptsOf(holder)
			return false
		}
		forgotten := f.attemptsOf(holder) == nil && s.hasCommitted(holder)
		if !forgotten && !conflict(s.accesses(waiter, w.Page), s.accesses(holder, w.Page)) {
			g := &s.counts.Groups[s.model.GroupOf(w.Waiter.Client)]
			g.FalseWaits++
			g.FalseWaitTime += TotalTime(w.Time)
		}
		return true
	})
	for t, attempts := range f.older {
		if _, newer := f.recent[t]; !newer && !s.hasCommitted(t) {
			kept[t] = attempts
		}
	}
	f.older, f.recent, f.attempts = f.recent, kept, 0
}

func (s *HistorySink) hasCommitted(t transaction) bool {
	m := s.model
	if !t.client.IsClient() || int(t.client) > m.Clients || t.number == 0 { // a protocol may name any holder
		return false
	}
	return s.workers[int(t.client-1)*m.Workers+int(t.number-1)%m.Workers].committed >= t.number
}

// accesses returns the keys of a page that a transaction touched, and whether it wrote each.
func (s *HistorySink) accesses(t transaction, page protocols.PageID) map[int64]bool {
	written, slots := map[int64]bool{}, int64(s.model.SlotsPerPage())
	for _, ops := range s.sharing.attemptsOf(t) {
		for _, op := range ops {
			if (op.Key-1)/slots+1 == int64(page) {
				written[op.Key] = written[op.Key] || op.Write
			}
		}
	}
	return written
}

func conflict(a, b map[int64]bool) bool {
	for key, aWrote := range a {
		if bWrote, both := b[key]; both && (aWrote || bWrote) {
			return true
		}
	}
	return false
}
