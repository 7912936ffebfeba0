package emulation

import (
	"math/rand/v2"
	"slices"
	"sort"
	"testing"
	"time"
)

type numbered int

func (numbered) Fire() {}

// The agenda is held against a plain sorted list. As with a Wall, it is often asked
// for its next event without running it, and some events are due before the last that ran.
func TestAgendaAgreesWithASortedList(t *testing.T) {
	type planned struct {
		due   time.Duration
		event numbered
	}
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 0))
		var a agenda
		var want []planned
		var now, burst time.Duration
		length, scale := 0, 1+random.IntN(61)
		for step := 0; step < 3000 || len(want) > 0; step++ {
			if step%200 == 0 {
				length = random.IntN(1 << random.IntN(10))
			}
			if step < 3000 && (len(want) < length || random.IntN(4) == 0) {
				due := max(0, min(now, horizon)+time.Duration(random.Int64N(1<<random.IntN(scale+1))))
				switch random.IntN(16) {
				case 0:
					due = max(0, 2*now-due)
				case 1, 2, 3, 4:
					due = max(burst, now)
				case 5:
					burst = due
				}
				a.push(due, numbered(step))
				want = slices.Insert(want, sort.Search(len(want), func(i int) bool { return want[i].due > due }), planned{due, numbered(step)})
				continue
			}
			due, ok := a.next()
			if ok != (len(want) > 0) || ok && due != want[0].due {
				t.Fatalf("seed %d, step %d: the next event is at %d (%t), want the first of %v", seed, step, due, ok, want)
			}
			if ok && random.IntN(3) > 0 {
				if got := a.pop(); got != want[0].event {
					t.Fatalf("seed %d, step %d: event %v ran, want %v", seed, step, got, want[0])
				}
				now, want = due, want[1:]
			}
		}
	}
}
