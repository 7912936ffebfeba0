package history

import (
	"sort"

	"github.com/cachebed/cachebed/internal/base/flat"
)

// A run is a series of versions of one key that nothing can come between,
// because each writer read the version before or the installs say so. A run
// starts at the initial value or at a blind write. Only keys with a blind write
// need their runs listed: the order of those runs is all that a history leaves open.
//
// In a serial order, a run has its key to itself from its head to its end.
// Snapshot isolation lists each run twice. One lasts from its first commit to its
// last reader's snapshot, and the other from its first snapshot to its last commit.
type run struct {
	key         int32
	lock        int32 // runs with the same lock must not overlap
	first, last int32 // versions
	head        int32 // the node at which the run starts, or none for the initial run
}

// graph has an edge from a to b if a level demands that a comes before b. The
// level holds if the runs can be ordered without making a cycle.
//
// The first nodes are the transactions. Two levels add a second node for each.
// For snapshot isolation it is the transaction's snapshot, and the first node is
// its commit. For strict serializability it is the moment of its answer.
//
// Each run then has a node for its end, which follows the writer and the readers
// of its last version. One edge from there to another run's head orders the two.
type graph struct {
	level     Level
	snapshots bool
	txns      int32
	fixed     int32 // the number of nodes before the ends of runs
	start     []int // by fixed node, into to
	to        []int32
	runs      []run
	later     [][]int32 // by run: the heads of runs that come after it
}

func newGraph(a *analysis, level Level) *graph {
	g := &graph{level: level, snapshots: level == SnapshotIsolation, txns: int32(len(a.txns)), fixed: int32(len(a.txns))}
	if g.snapshots || level == StrictSerializable {
		g.fixed *= 2
	}
	if level != ReadCommitted {
		g.listRuns(a)
	}
	lives := g.lifetimes(a)
	g.start = make([]int, g.fixed+1)
	g.eachEdge(a, lives, func(from, _ int32) { g.start[from]++ })
	for n := range g.fixed {
		g.start[n+1] += g.start[n]
	}
	g.to = make([]int32, g.start[g.fixed])
	g.eachEdge(a, lives, func(from, to int32) {
		g.start[from]--
		g.to[g.start[from]] = to
	})
	return g
}

func (g *graph) listRuns(a *analysis) {
	add := func(first int32) {
		last := first
		for a.versions[last].next != none {
			last = a.versions[last].next
		}
		k, head := a.versions[first].key, a.versions[first].writer
		g.runs, g.later = append(g.runs, run{k, k, first, last, head}), append(g.later, nil)
		if g.snapshots {
			if head != none {
				head = g.reader(head)
			}
			g.runs, g.later = append(g.runs, run{k, k + int32(len(a.keys)), first, last, head}), append(g.later, nil)
		}
	}
	initial := map[int32]int{}
	for _, v := range a.blind {
		k := a.versions[v].key
		r, ok := initial[k]
		if !ok {
			r = len(g.runs)
			initial[k] = r
			add(a.keys[k].initial)
		}
		added := len(g.runs)
		add(v)
		for i, run := range g.runs[added:] {
			g.later[r+i] = append(g.later[r+i], run.head)
		}
	}
}

// lifetime holds the nodes between which a version can be read; either may be none.
type lifetime struct{ writer, end int32 }

func (g *graph) lifetimes(a *analysis) []lifetime {
	lives := make([]lifetime, len(a.versions))
	for i, v := range a.versions {
		lives[i] = lifetime{v.writer, none}
		if v.next != none && g.level != ReadCommitted {
			lives[i].end = a.versions[v.next].writer
		}
	}
	for r, run := range g.runs {
		if run.lock == run.key {
			lives[run.last].end = g.end(int32(r))
		}
	}
	return lives
}

// eachEdge visits the edges that leave fixed nodes.
func (g *graph) eachEdge(a *analysis, lives []lifetime, visit func(from, to int32)) {
	for t := range g.txns {
		reader := g.reader(t)
		for _, v := range a.readsOf(t) {
			life := lives[v]
			if life.writer != none {
				visit(life.writer, reader)
			}
			if life.end != none && life.end != t {
				visit(reader, life.end)
			}
		}
		if g.snapshots {
			visit(reader, t)
		}
	}
	g.eachWriteEdge(a, visit)
	if g.ordersSessions() {
		eachSessionEdge(a, visit)
	}
	if g.level == StrictSerializable {
		g.eachRealTimeEdge(a, visit)
	}
}

// eachWriteEdge visits the write-write edges that are not also write-read edges.
func (g *graph) eachWriteEdge(a *analysis, visit func(from, to int32)) {
	for v := range a.firstWrite[g.txns] {
		old := &a.versions[v]
		if old.next != none && a.versions[old.next].base != v {
			visit(old.writer, g.reader(a.versions[old.next].writer))
		}
		// Read committed has no runs, but a write that is not listed still follows those that are.
		if g.level == ReadCommitted && !old.listed && a.committedVersion(v) {
			if w := a.versions[a.keys[old.key].last].writer; w != none {
				visit(w, old.writer)
			}
		}
	}
	for r, run := range g.runs {
		if w := a.versions[run.last].writer; w != none {
			visit(w, g.end(int32(r)))
		}
	}
}

func eachSessionEdge(a *analysis, visit func(from, to int32)) {
	var latest flat.Map[int32, int32] // by process: its last answered commit
	for t := range int32(len(a.txns)) {
		if a.uncommitted[t] {
			continue
		}
		txn := &a.txns[t]
		if before, ok := latest.Lookup(txn.Process); ok && a.precedes(before, t) {
			visit(before, t)
		}
		if txn.Outcome == Committed {
			latest.Set(txn.Process, t)
		}
	}
}

// eachRealTimeEdge chains the moments of the answers, so that one edge puts a
// transaction after all that were answered before it began.
func (g *graph) eachRealTimeEdge(a *analysis, visit func(from, to int32)) {
	for t := range g.txns {
		if t > 0 {
			visit(g.txns+t-1, g.txns+t)
		}
		if a.uncommitted[t] {
			continue
		}
		txn := &a.txns[t]
		if txn.Outcome == Committed {
			visit(t, g.txns+t)
		}
		// Few transactions end while one runs, so the search starts close by.
		overlaps := func(i int) bool { return a.txns[i].ended()+a.clockError >= txn.Start }
		low := int(t)
		for step := 16; low > 0 && overlaps(low); step *= 2 {
			low = max(0, low-step)
		}
		if ended := low + sort.Search(int(t)-low, func(i int) bool { return overlaps(low + i) }); ended > 0 {
			visit(g.txns+int32(ended)-1, t)
		}
	}
}

func (g *graph) ordersSessions() bool {
	return g.level == StrictSerializable || g.level == StrongSessionSerializable
}

// reader returns the node at which transaction t reads.
func (g *graph) reader(t int32) int32 {
	if g.snapshots {
		return g.txns + t
	}
	return t
}

// txnAt returns the transaction that reads or writes at a node, or none.
func (g *graph) txnAt(n int32) int32 {
	switch {
	case n < g.txns:
		return n
	case n < g.fixed && g.snapshots:
		return n - g.txns
	}
	return none
}

func (g *graph) size() int32 { return g.fixed + int32(len(g.runs)) }

// end returns the node for the end of run r.
func (g *graph) end(r int32) int32 { return g.fixed + r }

func (g *graph) successors(n int32) []int32 {
	if n >= g.fixed {
		return g.later[n-g.fixed]
	}
	return g.to[g.start[n]:g.start[n+1]]
}

func (g *graph) inDegrees() []int32 {
	degrees := make([]int32, g.size())
	for n := range g.size() {
		for _, m := range g.successors(n) {
			degrees[m]++
		}
	}
	return degrees
}

// sorted returns the nodes in a topological order, and false if there is a cycle.
func (g *graph) sorted() ([]int32, bool) {
	degrees := g.inDegrees()
	order := make([]int32, 0, len(degrees))
	for n := range g.size() {
		if degrees[n] == 0 {
			order = append(order, n)
		}
	}
	for i := 0; i < len(order); i++ {
		for _, m := range g.successors(order[i]) {
			if degrees[m]--; degrees[m] == 0 {
				order = append(order, m)
			}
		}
	}
	return order, len(order) == len(degrees)
}
