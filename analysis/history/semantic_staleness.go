package history

import "fmt"

// checkSemantic also measures staleness again. Merged values are versions that
// no one transaction wrote, so only the semantic check knows what replaced them.
func (c *checker) checkSemantic() (Verdict, []string) {
	s := newSemantics(c.txns, c.labels, c.Commute)
	s.partial, s.settledBefore, s.origins, s.stored = c.partial, c.settledBefore, c.origins, c.stored
	c.semantics = s
	if c.Final != nil {
		for _, key := range c.a.keys {
			s.observed[keyValue{key.name, c.Final(key.name)}] = true
		}
	}
	r := s.check()
	if r.Verdict != SemanticallySerializable {
		return r.Verdict, r.Proof
	}
	if c.Final != nil {
		c.lostCommit = s.findLostCommit(c.Final)
	}
	c.result.Stale, c.replacers, c.result.StalenessKnown, c.stalest = nil, nil, true, staleness{}
	for _, read := range s.reads {
		op, reader := s.op(read), &s.txns[read.Txn]
		if reader.Outcome != Committed {
			continue
		}
		u := s.replacement(op.Key, s.places[keyValue{op.Key, op.Value}])
		if u != nil && u.txn != read.Txn && answeredBefore(&s.txns[u.txn], reader, c.ClockError) {
			c.addStale(read, u.txn)
		}
	}
	return r.Verdict, nil
}

// replacement returns the first answered update that the value at a place lacks, or nil.
func (s *semantics) replacement(key int64, place int) *update {
	for _, group := range s.chains[key][place:] {
		var first *update
		for _, u := range group {
			if txn := &s.txns[u.txn]; txn.Outcome == Committed && (first == nil || txn.ended() < s.txns[first.txn].ended()) {
				first = u
			}
		}
		if first != nil {
			return first
		}
	}
	return nil
}

func (s *semantics) findLostCommit(final func(key int64) uint64) []string {
	for _, key := range s.keys {
		last := Op{Key: key, Value: final(key)}
		place, exists := s.place(key, last.Value)
		if !exists {
			return []string{fmt.Sprintf("The database ends with %s, which is not the result of all the committed updates.", s.describe(last))}
		}
		if u := s.replacement(key, place); u != nil {
			return []string{fmt.Sprintf("Lost commit: the database ends with %s, without the update of %s, whose commit was answered.",
				s.describe(last), s.labels.txn(u.txn))}
		}
	}
	return nil
}
