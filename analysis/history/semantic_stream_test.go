package history

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"
)

// merging describes a history of a store that lets updates of one value run together and merges them.
type merging struct {
	txns, accesses, keys, jitter int
	// Probabilities.
	write    float64 // of an access
	join     float64 // that an access uses the value before the key's latest group, if that is under lag ticks old
	old      float64 // that a read returns a value from up to lag groups back
	lost     float64 // that a transaction aborts or gets no answer
	torn     float64 // that an update has the opposite fate to its transaction
	wild     float64 // that a read returns any value that the key has, had or will have
	unstored float64 // that an install is not reported
	lag      int
}

// mergedValue is a value of a key, and the tick at which the group that made it began.
type mergedValue struct {
	value uint64
	tick  int
	read  bool
}

// record runs one transaction at each tick, and lists them in the order of their ends.
func (w merging) record(rng *rand.Rand) recording {
	r, chains := recording{txns: make([]Txn, w.txns)}, make([][]mergedValue, w.keys)
	for k := range chains {
		chains[k] = []mergedValue{{read: true}}
	}
	for i := range r.txns {
		txn := &r.txns[i]
		txn.Start, txn.End = time.Duration(i-rng.IntN(w.jitter+1)), time.Duration(i+rng.IntN(w.jitter+1))
		commits := true
		if rng.Float64() < w.lost {
			txn.Outcome = Aborted + Outcome(rng.IntN(2))
			commits = txn.Outcome == Unknown && rng.IntN(3) > 0
		}
		for _, k := range rng.Perm(w.keys)[:min(w.accesses, w.keys)] {
			writes := rng.Float64() < w.write
			chain, key := chains[k], int64(k)
			at := w.choose(rng, chain, i, writes)
			chain[at].read, txn.Ops = true, append(txn.Ops, Op{Key: key, Value: chain[at].value})
			if !writes {
				continue
			}
			value := rng.Uint64()
			if txn.Ops = append(txn.Ops, Op{key, value, true}); commits == (rng.Float64() < w.torn) {
				continue
			}
			if at == len(chain)-1 {
				chain = append(chain, mergedValue{value: chain[at].value, tick: i})
			}
			chain[at+1].value ^= chain[at].value ^ value
			if chains[k] = chain; rng.Float64() >= w.unstored {
				r.installs = append(r.installs, timedInstall{Install{key, chain[at+1].value}, time.Duration(i)})
			}
		}
	}
	if w.wild > 0 {
		corruptReads(rng, r.txns, w.wild)
	}
	r.txns, _ = byEnd(intoSessions(r.txns))
	return r
}

// choose returns the place in a chain that an access reads. A group is closed once its result has been read.
func (w merging) choose(rng *rand.Rand, chain []mergedValue, tick int, writes bool) int {
	last := len(chain) - 1
	switch {
	case !chain[last].read && tick-chain[last].tick < w.lag && rng.Float64() < w.join:
		return last - 1
	case !writes && rng.Float64() < w.old:
		at := last
		for at > 0 && tick-chain[at].tick < w.lag && rng.IntN(3) > 0 {
			at--
		}
		return at
	}
	return last
}

// commuting declares at random that reads and writes commute with writes, each with a probability.
func commuting(txns []Txn, reads, writes float64) func(a, b Access) bool {
	return func(a, b Access) bool {
		p := reads
		if ops := txns[a.Txn].Ops[a.Op:]; ops[0].Write || len(ops) > 1 && ops[1].Write {
			p = writes
		}
		return float64(rand.NewPCG(uint64(a.Txn<<8|a.Op), uint64(b.Txn<<8|b.Op)).Uint64()>>11)/(1<<53) < p
	}
}

func TestSemanticStreamAgreesWithAnalyze(t *testing.T) {
	const runs = 3000
	met, valid, gaveUp := map[Level]int{}, 0, 0
	for seed := range runs {
		rng := seeded(seed)
		oneOf := func(p ...float64) float64 { return p[rng.IntN(len(p))] }
		w := merging{
			txns: 60, accesses: 1 + rng.IntN(3), keys: 2 + rng.IntN(16), jitter: rng.IntN(4), lag: 1 + rng.IntN(10),
			write: oneOf(0.2, 0.5, 0.8), join: oneOf(0, 0, 0.05, 0.8), old: oneOf(0, 0.05, 0.5), lost: oneOf(0, 0.1, 0.4),
			torn: oneOf(0, 0, 0, 0.02), wild: oneOf(0, 0, 0, 0.005), unstored: oneOf(0, 0, 0, 0.1),
		}
		r := w.record(rng)
		o := r.whole(Options{
			Guarantee: SemanticallySerializable, Commute: commuting(r.txns, oneOf(0, 0.7, 0.9, 1), oneOf(0.97, 1, 1)),
			ClockError: time.Duration(oneOf(0, 0, 1)), StalenessBound: time.Duration(oneOf(0, 0, 0, 3)),
		})
		if rng.IntN(2) == 0 {
			o.Final = nil
		}
		want := Analyze(r.txns, o)
		got, peak, ok := r.streamed(o, 1+rng.IntN(8), time.Duration(rng.IntN(8)))
		if ok && !sameResult(got, want) {
			t.Fatalf("seed %d: the stream found\n%+v\nand Analyze\n%+v", seed, got, want)
		}
		if want.Verdict == SemanticallySerializable {
			if valid++; !ok {
				gaveUp++
			} else if peak < w.txns/2 {
				met[got.Strongest]++
			}
		}
	}
	for _, level := range levels {
		if met[level] < 5 || gaveUp > valid/6 || valid > runs*4/5 {
			t.Fatalf("%d histories are valid, the stream gave up on %d of those, and forgot much of too few that are at best %s: %v", valid, gaveUp, level, met)
		}
	}
}

func TestSemanticStreamHoldsNoMoreOfALongerHistory(t *testing.T) {
	for name, w := range map[string]merging{
		"groups that overlap":             {accesses: 6, keys: 20, jitter: 10, write: 0.8, join: 0.9, old: 0.5, lag: 10, lost: 0.05},
		"keys that are never written":     {accesses: 4, keys: 20, jitter: 10},
		"unanswered commits of cold keys": {accesses: 2, keys: 1000, jitter: 10, write: 0.5, lost: 0.2},
	} {
		var peaks []int
		for _, w.txns = range []int{1000, 10000} {
			r := w.record(seeded(1))
			o := r.whole(Options{Guarantee: SemanticallySerializable, Commute: commuting(r.txns, 1, 1)})
			got, peak, ok := r.streamed(o, 128, 20)
			if !ok || got.Verdict != SemanticallySerializable || !sameResult(got, Analyze(r.txns, o)) {
				t.Fatalf("%s, %d transactions: got %t and %+v, want a pass and all that Analyze finds", name, w.txns, ok, got.Report)
			}
			peaks = append(peaks, peak)
		}
		if peaks[1] > peaks[0]*5/4 {
			t.Errorf("%s: the stream held %d attempts, and %d of a history ten times as long", name, peaks[0], peaks[1])
		}
	}
}

// In each case a window ends at 10 seconds, and only the last transaction comes after it.
func TestSemanticStreamMissesNothingAcrossWindows(t *testing.T) {
	// A read of a merged value breaks every level, so that their graph keeps nothing.
	merge := []Txn{during(7, 0, 0, "r9=0 w9=1"), during(8, 0, 0, "r9=0 w9=2"), during(9, 0, 0, "r9=3")}
	for name, c := range map[string]struct {
		txns     []Txn
		commutes [][2]int
	}{
		"a kept reader of a forgotten value precedes a later writer": {
			[]Txn{during(1, 0, 1, "r1=0 w1=1"), during(2, 0, 9, "r1=0 r2=0 w2=2"), during(1, 10, 11, "r2=0 r1=1 w1=4")}, [][2]int{{1, 0}},
		},
		"a kept reader precedes a writer beyond its deferred scan": {
			[]Txn{
				during(1, 0, 1, "r1=0 r2=0 w2=16"), during(1, 2, 3, "r1=0 w1=1"), during(1, 4, 5, "r1=1 w1=2"),
				during(2, 0, 10, "r2=0"), during(1, 10, 11, "r1=2 r2=0"),
			},
			[][2]int{{0, 1}, {3, 0}},
		},
		"an unanswered commit with a fractured read is seen late": {
			txns: []Txn{during(1, 0, 1, "r1=0 w1=1 r2=0 w2=2"), during(2, 0, 9, "info r1=0 r2=2 r3=0 w3=4"), during(1, 10, 11, "r3=4")},
		},
		"only an old aborted attempt saw an unanswered commit": {
			txns: []Txn{during(1, 1, 2, "fail r1=1"), during(2, 0, 9, "info r2=0 r1=0 w1=1"), during(1, 10, 11, "r1=0 r2=0 w2=2")},
		},
		"only a late aborted attempt sees an unanswered commit": {
			txns: []Txn{during(1, 0, 1, "info r1=0 w1=1"), during(2, 0, 1, "r1=0 w1=2"), during(2, 8, 9, ""), during(1, 10, 11, "fail r1=3")},
		},
	} {
		txns := slices.Concat(merge, c.txns)
		o := Options{Guarantee: SemanticallySerializable, Commute: func(a, b Access) bool {
			return a.Txn < len(merge) || slices.Contains(c.commutes, [2]int{a.Txn - len(merge), b.Txn - len(merge)})
		}}
		if want := Analyze(txns, o); want.Verdict != Violated {
			t.Fatalf("%s: Analyze found %+v, want a violation", name, want)
		}
		s := streamUpToLast(txns, o)
		if s.gaveUp || s.kept > len(c.txns)-1 {
			t.Errorf("%s: the first window gave up, or kept %v", name, s.ids)
		}
		s.Add(len(txns)-1, txns[len(txns)-1])
		if got, ok := s.Finish(); ok {
			t.Errorf("%s: got %+v, want no result", name, got)
		}
	}
}

// The window cannot tell whether T1 read a merged value, or one that is yet to be written.
func TestSemanticStreamGivesUpOnAReadFromTheFuture(t *testing.T) {
	txns := []Txn{during(1, 0, 1, "r1=1"), during(2, 0, 10, "r2=2 r1=0 w1=1"), during(1, 10, 11, "r2=0 w2=2")}
	if s := streamUpToLast(txns, Options{Guarantee: SemanticallySerializable}); !s.gaveUp {
		t.Errorf("the stream went on with %+v", s.result)
	}
}

// streamUpToLast adds all transactions but the last, and advances to the start of that.
func streamUpToLast(txns []Txn, o Options) *Stream[int] {
	s := NewStream(StreamOptions[int]{Options: o, Commutes: byIndex(o.Commute), Lookback: 2 * time.Second})
	s.window = 1
	for i, txn := range txns[:len(txns)-1] {
		s.Add(i, txn)
	}
	s.Advance(txns[len(txns)-1].Start)
	return s
}

// byIndex adapts Commute to a stream whose attempts are identified by their indexes.
func byIndex(commute func(a, b Access) bool) func(int64, int, int, int, int) bool {
	return func(_ int64, a, aOp, b, bOp int) bool { return commute(Access{a, aOp}, Access{b, bOp}) }
}
