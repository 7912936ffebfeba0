package history

import (
	"slices"
	"time"
)

// staleness is a stale read, with transactions numbered as the caller gave them.
type staleness struct {
	read     Access
	replacer int
	age      time.Duration
}

// answeredBefore reports whether a's commit was certainly answered before b
// began. Within one process there is one clock, and a tie is no overlap.
func answeredBefore(a, b *Txn, clockError time.Duration) bool {
	if a.Outcome != Committed {
		return false
	}
	if a.Process == b.Process {
		return a.ended() <= b.Start
	}
	return a.ended()+clockError < b.Start
}

// precedes is answeredBefore for transactions in the order of their ends, which settles ties.
func (a *analysis) precedes(t, u int32) bool {
	return t < u && answeredBefore(&a.txns[t], &a.txns[u], a.clockError)
}

func (a *analysis) originalIndex(t int32) int { return originalIndex(a.original, t) }

func (c *checker) measureStaleness() {
	if c.result.Strongest == StrictSerializable {
		c.result.StalenessKnown = true // a stale read would have made a cycle
		return
	}
	a := c.a
	replacements, known := a.replacements(rank(c.result.Strongest) <= rank(SnapshotIsolation))
	c.result.StalenessKnown = known
	for t := range int32(len(a.txns)) {
		if a.txns[t].Outcome != Committed {
			continue
		}
		for i, op := range a.txns[t].Ops {
			if op.Write {
				continue
			}
			v := a.find(a.key(op.Key), op.Value)
			if v == none || a.versions[v].writer == t || replacements[v] == none {
				continue
			}
			if replacer := a.versions[replacements[v]].writer; a.precedes(replacer, t) {
				c.addStale(Access{a.originalIndex(t), i}, a.originalIndex(replacer))
			}
		}
	}
}

func (c *checker) addStale(read Access, replacer int) {
	reader, writer := &c.txns[read.Txn], &c.txns[replacer]
	began, answered := reader.Start, writer.ended()
	if c.ModelTime != nil {
		began, answered = c.ModelTime(began), c.ModelTime(answered)
	}
	age := began - answered
	if reader.Process != writer.Process {
		age = max(0, age-c.ClockError)
	}
	c.result.Stale, c.replacers = append(c.result.Stale, StaleRead{read, age}), append(c.replacers, replacer)
	if age > c.stalest.age {
		c.stalest = staleness{read, replacer, age}
	}
}

// replacements returns, for each version, the next one of its key whose commit
// was answered, or none. It also reports whether each key's order is fully known.
// If no update was lost, nothing can come between a version and one derived from it.
func (a *analysis) replacements(noLostUpdates bool) (replacements []int32, known bool) {
	const several = none - 1
	onlyRun := slices.Repeat([]int32{none}, len(a.keys))
	for _, v := range a.blind {
		if only := &onlyRun[a.versions[v].key]; *only == none {
			*only = v
		} else {
			*only = several
		}
	}
	replacements = slices.Repeat([]int32{none}, len(a.versions))
	unplaced := 0
	for v := range a.firstWrite[len(a.txns)] {
		if a.committedVersion(v) {
			unplaced++
		}
	}
	var chain []int32
	follow := func(v int32) {
		for ; v != none; v = a.versions[v].next {
			chain = append(chain, v)
		}
	}
	link := func() {
		next := none
		for _, v := range slices.Backward(chain) {
			if replacements[v] = next; a.answered(v) {
				next = v
			}
		}
		chain = chain[:0]
	}
	for _, v := range a.blind {
		follow(v)
		link()
	}
	for k, key := range a.keys {
		follow(key.initial)
		if onlyRun[k] >= 0 && (noLostUpdates || chain[len(chain)-1] == key.last) {
			follow(onlyRun[k])
		}
		unplaced -= len(chain) - 1
		link()
	}
	return replacements, unplaced == 0
}
