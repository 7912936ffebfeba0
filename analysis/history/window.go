package history

import (
	"math"
	"slices"
	"time"
)

// This file finds what a [Stream] must carry over from one window to the next.

// These lie outside every history. The first leaves room for a subtraction.
const startOfTime, endOfTime time.Duration = math.MinInt64 / 2, math.MaxInt64

// addKeysOfUnsettled adds the keys that tracing may not come to, so that no table has to grow later.
func (a *analysis) addKeysOfUnsettled(settled time.Duration) {
	for t := len(a.txns) - 1; t >= 0 && a.txns[t].ended() >= settled; t-- {
		for _, op := range a.txns[t].Ops {
			a.key(op.Key)
		}
	}
}

// measurableBefore returns a time such that the stale reads of transactions
// that ended before it are final. A committed write that has not been installed
// has no fixed place yet, so it is not known which version it replaced.
func (a *analysis) measurableBefore(settled time.Duration) time.Duration {
	for v := range a.firstWrite[len(a.txns)] {
		if w := &a.versions[v]; !w.installed && a.committedVersion(v) {
			return min(settled, a.txns[w.writer].ended())
		}
	}
	return settled
}

// strongestGraph returns the graph of the strongest level that still holds. Its paths include those of every weaker level.
func (c *checker) strongestGraph() *graph {
	if c.result.Strongest == None {
		return newGraph(c.a, ReadCommitted)
	}
	return c.graph
}

// closure is a growing set of nodes. The queue lists them in the order in which they were reached.
type closure struct {
	reached []bool
	queue   []int32
}

func (c *closure) reach(n int32) {
	if !c.reached[n] {
		c.reached[n], c.queue = true, append(c.queue, n)
	}
}

// needed marks the transactions that may yet gain a predecessor in g, and all that must follow those.
func (a *analysis) needed(g *graph, recent, measuredBefore time.Duration) []bool {
	c := closure{reached: make([]bool, g.size())}
	reached, reach := c.reached, c.reach
	for t := range g.txns {
		txn := &a.txns[t]
		// An attempt without an answer may take effect at any later time.
		unplaced := txn.Outcome == Unknown && a.uncommitted[t]
		if txn.ended() >= recent || unplaced {
			reach(t)
		}
		// A reader that is still to be judged needs its versions, which last as long as their replacements do.
		if txn.Outcome != Aborted && (txn.ended() >= measuredBefore || txn.Outcome == Unknown && !unplaced && txn.ended() >= recent) {
			a.eachReplacer(txn, reach)
		}
	}
	for v := range a.firstWrite[g.txns] {
		if !a.versions[v].installed && a.committedVersion(v) {
			reach(a.versions[v].writer)
		}
	}
	for i := 0; i < len(c.queue); i++ {
		for _, n := range g.successors(c.queue[i]) {
			reach(n)
		}
	}
	// Once checked, a transaction that wrote nothing has no successors under read committed.
	if g.level == ReadCommitted {
		for t := range g.txns {
			if txn := &a.txns[t]; txn.ended() < measuredBefore && !slices.ContainsFunc(txn.Ops, func(op Op) bool { return op.Write }) {
				reached[t] = false
			}
		}
	}
	return reached[:g.txns]
}

// eachReplacer visits the writers that directly replaced what a transaction read.
func (a *analysis) eachReplacer(txn *Txn, visit func(writer int32)) {
	for _, op := range txn.Ops {
		if op.Write {
			continue
		}
		if v := a.find(a.key(op.Key), op.Value); v != none && a.versions[v].next != none {
			visit(a.versions[a.versions[v].next].writer)
		}
	}
}
