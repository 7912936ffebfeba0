package history

import "slices"

// This file is what a [Stream] does differently for SemanticallySerializable.
//
// No kept transaction precedes a forgotten one, and a later one could only by
// reading a forgotten value. A forgotten reader may still have to precede a later
// writer that does not commute with it. But no path leads back from that writer,
// so the edge is on no cycle. The same edge from a kept reader can be, so such a
// read stays, as a read of the oldest value that is remembered.
//
// A window also fixes the fate of the unanswered commits that it forgets. Any
// other fate shows as a value outside the chain, so every attempt's reads must
// be in the chain, even if it aborted.

// origin is where a key's chain starts, now that its first groups are forgotten.
type origin struct {
	value uint64
	// split means that part of the group that updated value is forgotten too, and
	// effects is what that part changed. Groups overlap in time, so keeping
	// each whole could keep every one before it.
	split   bool
	effects uint64
	// stored is the last install that has left the stream's list.
	stored uint64
}

// checkSemantic is check for SemanticallySerializable. It gives up on any
// violation, because the stale reads are then defined by the whole history.
func (s *Stream[T]) checkSemantic(in input) *checker {
	in.origins, in.Commute = s.origins, nil
	if commutes := s.options.Commutes; commutes != nil {
		in.Commute = func(a, b Access) bool {
			return commutes(s.txns[a.Txn].Ops[a.Op].Key, s.ids[a.Txn], a.Op, s.ids[b.Txn], b.Op)
		}
	}
	if in.partial {
		in.stored = s.storedValues()
	}
	c := s.checkerFor(in)
	if c.trace() != nil {
		return s.giveUp()
	}
	c.findStrongest()
	verdict, _ := c.checkSemantic()
	if verdict != SemanticallySerializable || c.lostCommit != nil || !c.presumeCounted() || !c.remembersAll(s.measuredBefore) {
		return s.giveUp()
	}
	if s.result.Strongest = c.result.Strongest; s.result.Proof == nil {
		s.result.Verdict = verdict
	}
	return c
}

// storedValues returns a test for the values that the database has held since the
// last window settled. Few windows have an unanswered commit, so it indexes them on first use.
func (s *Stream[T]) storedValues() func(keyValue) bool {
	var installed map[keyValue]bool
	return func(v keyValue) bool {
		if installed == nil {
			installed = map[keyValue]bool{}
			for _, install := range s.installs {
				installed[keyValue{install.Key, install.Value}] = true
			}
		}
		return installed[v] || s.origins[v.key].stored == v.value
	}
}

// forgetSemantic is forget for SemanticallySerializable.
func (s *Stream[T]) forgetSemantic(c *checker) {
	m := c.semantics
	needed := c.neededSemantic(s.recent(c.a.txns, s.measuredBefore), s.measuredBefore)
	cuts := make(map[int64]int, len(m.keys))
	for _, key := range m.keys {
		cuts[key] = s.cutChain(key, m.chains[key], needed)
	}
	for read := range m.allReads {
		// These reads have been checked, but must still precede later writers.
		if op := &s.txns[read.Txn].Ops[read.Op]; needed[read.Txn] && s.txns[read.Txn].ended() < s.measuredBefore {
			if m.places[keyValue{op.Key, op.Value}] < cuts[op.Key] {
				op.Value = s.keys[op.Key].base
			}
		}
	}
	s.installs = slices.DeleteFunc(s.installs, func(install timedInstall) bool {
		if install.at >= c.settledBefore {
			return false
		}
		o := s.origins[install.Key]
		o.stored = install.Value
		s.origins[install.Key] = o
		return true
	})
	s.retain(needed)
}

// cutChain moves a key's origin past the updates that are not needed, and returns how many whole groups that was.
func (s *Stream[T]) cutChain(key int64, chain [][]*update, needed []bool) (cut int) {
	o, k := s.origins[key], s.keys[key]
	for _, group := range chain {
		merged, forgotten := o.split || len(group) > 1, 0
		for _, u := range group {
			if !needed[u.txn] {
				o.split, o.effects, forgotten = true, o.effects^u.from^u.to, forgotten+1
			}
		}
		if forgotten < len(group) {
			break
		}
		o = origin{value: o.value ^ o.effects, stored: o.stored}
		// The levels know only written values, and reading a merged one must still break them all.
		if k.base = o.value; merged {
			k.base = 0
		}
		cut++
	}
	s.origins[key], s.keys[key] = o, k
	return cut
}
