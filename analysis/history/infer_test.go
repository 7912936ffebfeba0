package history

import (
	"math"
	"testing"
)

// Only a huge graph gets a narrow window by itself.
func TestReachabilityIsExactWithinItsWindow(t *testing.T) {
	a, err := newAnalysis(workload{txns: 150, accesses: 3, keys: 12, write: 0.5, blind: 0.5}.generate(seeded(1)), newLabels(Names{}), nil, nil)
	if err != nil {
		t.Fatal("the history is not valid:", err)
	}
	a.traceReads(nil, nil, endOfTime)
	g := newGraph(a, Serializable)
	order, _ := g.sorted()
	r := reachability{position: make([]int32, len(order)), width: 2, rows: make([]uint64, 2*len(order))}
	r.compute(g, order)
	finder, found, missed := newPathFinder(g.size()), 0, 0
	for _, from := range order {
		for _, to := range order {
			path := from == to || finder.path(from, to, math.MaxInt, g.successors, func(int32) bool { return true }) != nil
			switch got := r.reaches(from, to); {
			case got != (path && r.inWindow(from, to)):
				t.Fatalf("from %d to %d: got %t, and a search finds %t", from, to, got, path)
			case got && from != to:
				found++
			case path && !got:
				missed++
			}
		}
	}
	if found == 0 || missed == 0 {
		t.Errorf("%d paths are inside the window and %d outside; want some of each", found, missed)
	}
}
