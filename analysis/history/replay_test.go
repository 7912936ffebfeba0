package history

import (
	"slices"
	"testing"
	"time"
)

// serial returns a history in which each transaction updates key 1, and its commit is installed in time.
func serial(n int) (r recording) {
	for i := range n {
		ops := []Op{{1, uint64(i), false}, {1, uint64(i + 1), true}}
		r.txns = append(r.txns, Txn{Process: int32(i % 2), Start: time.Duration(2 * i), End: time.Duration(2*i + 1), Ops: ops})
		r.installs = append(r.installs, timedInstall{Install{1, uint64(i + 1)}, time.Duration(2*i + 1)})
	}
	return r
}

func TestReplayForgetsOnlyAWindowThatItHasProved(t *testing.T) {
	const n = 40
	for name, c := range map[string]struct {
		change func(r *recording)
		proved bool
	}{
		"serial":                  {func(*recording) {}, true},
		"an aborted attempt":      {func(r *recording) { r.txns = append(r.txns, Txn{Outcome: Aborted, End: 3, Ops: []Op{{1, 99, true}}}) }, true},
		"a key written twice":     {func(r *recording) { r.txns[3].Ops = slices.Insert(r.txns[3].Ops, 1, Op{1, 99, true}) }, true},
		"an old stale read":       {func(r *recording) { r.txns[3].Ops[0].Value = 1 }, false},
		"a recent stale read":     {func(r *recording) { r.txns[n-1].Ops[0].Value = 1 }, false},
		"an unanswered commit":    {func(r *recording) { r.txns[3].Outcome = Unknown }, false},
		"a write of 0":            {func(r *recording) { r.txns[n-1].Ops[1].Value = 0 }, false},
		"a value written again":   {func(r *recording) { r.txns[n-1].Ops[1].Value = 3 }, false},
		"the same by an abort":    {func(r *recording) { r.txns = append(r.txns, Txn{Outcome: Aborted, End: 3, Ops: []Op{{1, 9, true}}}) }, false},
		"a lost install":          {func(r *recording) { r.installs = slices.Delete(r.installs, 3, 4) }, false},
		"no installs":             {func(r *recording) { r.installs = nil }, false},
		"installs out of order":   {func(r *recording) { r.installs[3].Value, r.installs[4].Value = 5, 4 }, false},
		"an unexplained install":  {func(r *recording) { r.installs[n-1] = timedInstall{Install{2, 7}, 0} }, false},
		"an install that is late": {func(r *recording) { r.installs[3].at = 3 * n }, false},
	} {
		r := serial(n)
		c.change(&r)
		s := NewStream(StreamOptions[int]{})
		s.window = 16
		for _, install := range r.installs {
			s.Install(install.at, install.Install)
		}
		for i, txn := range r.txns {
			s.Add(i, txn)
		}
		proved := s.forgetReplayed(2 * n)
		if forgot := len(s.txns) < len(r.txns); proved != c.proved || forgot != c.proved {
			t.Errorf("%s: the replay says %t and keeps %d attempts, want %t", name, proved, len(s.txns), c.proved)
		}
		if got, ok := s.Finish(); proved && (!ok || !sameResult(got, Analyze(r.txns, r.whole(Options{})))) {
			t.Errorf("%s: the rest of the window gives %t and %+v, want all that Analyze finds", name, ok, got)
		}
	}
}

// Nearly serial histories have windows that the replay proves between others that it does not.
func TestStreamAgreesWithAnalyzeOnNearlySerialHistories(t *testing.T) {
	const runs = 2000
	strict, weaker := 0, 0
	for seed := range runs {
		rng := seeded(seed)
		rarely := onceIn(rng, 3)
		w := workload{
			txns: 150, accesses: 1 + rng.IntN(3), keys: 2 + rng.IntN(30), jitter: rng.IntN(3) / 2, lag: 1 + rng.IntN(4),
			write: 0.3, blind: float64(rng.IntN(3)) / 2, lost: rarely(0.02), stale: rarely(0.02), wild: rarely(0.002),
		}
		r := record(rng, w, rarely(0.02), rarely(0.005))
		o := r.whole(Options{Guarantee: levels[seed%len(levels)], ClockError: time.Duration(rarely(1))})
		got, _, ok := r.streamed(o, 1+rng.IntN(12), time.Duration(rng.IntN(8)))
		switch want := Analyze(r.txns, o); {
		case !ok:
		case !sameResult(got, want):
			t.Fatalf("seed %d, %s: the stream found\n%+v\nand Analyze\n%+v", seed, o.Guarantee, got, want)
		case got.Strongest == StrictSerializable:
			strict++
		default:
			weaker++
		}
	}
	if strict < runs/3 || weaker < runs/20 {
		t.Errorf("the stream decided only %d strict histories and %d weaker ones", strict, weaker)
	}
}
