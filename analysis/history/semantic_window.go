package history

import (
	"slices"
	"time"
)

// This file finds whether a window of a [Stream] decides SemanticallySerializable,
// and what the stream must carry over to the next.

// allReads yields the reads of others' values, whatever became of the reader.
func (s *semantics) allReads(yield func(Access) bool) {
	for _, reads := range [][]Access{s.reads, s.abortedReads} {
		for _, read := range reads {
			if !yield(read) {
				return
			}
		}
	}
}

// remembers reports whether a value is in its key's chain, with all the updates that it lacks.
func (s *semantics) remembers(key int64, value uint64) bool {
	if _, chained := s.places[keyValue{key, value}]; chained {
		return true
	}
	o := s.origins[key]
	return value == o.value && !o.split
}

// remembersAll reports whether the window explains the final values, and every read that
// it should by now. Earlier windows have checked the attempts that ended before a time.
func (c *checker) remembersAll(checkedBefore time.Duration) bool {
	s := c.semantics
	due := make([]bool, len(s.txns))
	for t, uncommitted := range c.a.uncommitted {
		i := c.a.originalIndex(int32(t))
		due[i] = s.settled(i) || !uncommitted
	}
	for read := range s.allReads {
		op := s.op(read)
		if !due[read.Txn] || s.remembers(op.Key, op.Value) {
			continue
		}
		if _, exists := s.place(op.Key, op.Value); !exists || s.txns[read.Txn].ended() >= checkedBefore {
			return false
		}
	}
	return c.Final == nil || !slices.ContainsFunc(c.finalKeys, func(key int64) bool { return !s.remembers(key, c.Final(key)) })
}

// presumeCounted adds to the levels' graph the unanswered commits that only the chains
// count. The levels count one only once a committed transaction reads from it, and it may be
// forgotten by then. The result is false if the strongest level depends on such a read.
func (c *checker) presumeCounted() bool {
	var presumed []int32
	for t, uncommitted := range c.a.uncommitted {
		if i := c.a.originalIndex(int32(t)); uncommitted && c.semantics.counted[i] && c.semantics.settled(i) {
			presumed = append(presumed, int32(t))
		}
	}
	if !c.partial || presumed == nil {
		return true
	}
	c.a.presume(presumed)
	c.atBest = c.result.Strongest
	c.findStrongest()
	return c.result.Strongest == c.atBest
}

// neededSemantic marks, by the caller's index, the attempts that may yet gain a
// predecessor, and all that must follow those in either graph.
func (c *checker) neededSemantic(recent, measuredBefore time.Duration) []bool {
	s, a, g := c.semantics, c.a, c.strongestGraph()
	node := make([]int32, len(s.txns))
	for t := range g.txns {
		node[a.originalIndex(t)] = t
	}
	found := closure{reached: make([]bool, g.size())}
	for i := range s.txns {
		if s.txns[i].ended() >= recent {
			found.reach(node[i])
		}
	}
	for _, u := range s.own {
		// The transaction took effect, so this update may still get a place.
		if !u.chained && s.counted[u.txn] {
			found.reach(node[u.txn])
		}
	}
	s.addKeepingEdges(measuredBefore)
	for i := 0; i < len(found.queue); i++ {
		n := found.queue[i]
		for _, later := range g.successors(n) {
			found.reach(later)
		}
		if n < g.txns {
			for _, e := range s.edges[a.originalIndex(n)] {
				found.reach(node[e.later])
			}
		}
	}
	needed := make([]bool, len(node))
	for i, n := range node {
		needed[i] = found.reached[n]
	}
	return needed
}

// addKeepingEdges adds an edge from each attempt to those that must be kept as long as it is.
func (s *semantics) addKeepingEdges(measuredBefore time.Duration) {
	keepGroup := func(read Access, place int) {
		if chain := s.chains[s.op(read).Key]; place < len(chain) {
			for _, u := range chain[place] {
				s.edges[read.Txn] = append(s.edges[read.Txn], dependency{u.txn, read})
			}
		}
	}
	// A deferred scan may stand for an edge to any later group, and those all follow this one.
	for _, scan := range s.unfinished {
		keepGroup(scan.read, scan.place)
	}
	for read := range s.allReads {
		op, reader := s.op(read), &s.txns[read.Txn]
		place, exists := s.place(op.Key, op.Value)
		// A reader that is still to be judged needs the updates that its value lacks.
		if exists && (reader.ended() >= measuredBefore || reader.Outcome == Unknown) {
			keepGroup(read, place)
		}
		if place == 0 || s.counted[read.Txn] {
			continue
		}
		// This read may be all that shows an unanswered commit to have taken effect.
		for _, u := range s.chains[op.Key][place-1] {
			if s.txns[u.txn].Outcome == Unknown {
				s.edges[u.txn] = append(s.edges[u.txn], dependency{read.Txn, read})
			}
		}
	}
}
