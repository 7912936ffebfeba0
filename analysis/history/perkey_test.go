package history

import (
	"reflect"
	"testing"
)

func TestAnalyzePerObjectAgreesWithSplittingTheHistory(t *testing.T) {
	const runs = 5000
	unsplit, violated := 0, 0
	for seed := range runs {
		rng := seeded(seed)
		rarely := onceIn(rng, 4)
		w := workload{
			txns: 12, accesses: 2 + rng.IntN(3), keys: 2 + rng.IntN(6), jitter: 2, lag: 1 + rng.IntN(6),
			write: 0.3, blind: float64(rng.IntN(3)) / 2, lost: rarely(0.4), stale: 0.5, wild: rarely(0.05),
		}
		r := record(rng, w, rarely(0.3), rarely(0.2))
		o := r.whole(Options{Guarantee: SerializablePerObject})
		if o.Final = nil; seed%4 == 0 {
			o.Installs = nil
		}
		in := input{txns: r.txns, Options: o, labels: newLabels(o.Names), budget: searchBudget}
		got, want := in.analyze(), in.perKey()
		if rank(got.Strongest) <= rank(Serializable) {
			continue
		}
		if !reflect.DeepEqual(got.Report, want) {
			t.Fatalf("seed %d: got %+v, want %+v", seed, got.Report, want)
		}
		c := &checker{input: in, result: &got}
		if c.trace(); c.versionsOrderEachKey() {
			unsplit++
		} else if want.Verdict == Violated {
			violated++
		}
	}
	if unsplit < runs/50 || violated < runs/50 {
		t.Errorf("%d histories needed no split and %d are violations, which tests too little", unsplit, violated)
	}
}
