package history

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"
)

// recording is a history with the times at which its writes were installed.
type recording struct {
	txns     []Txn
	installs []timedInstall
}

// record runs a workload, with one transaction taking effect at each tick.
// Some installs come late, and a few are lost.
func record(rng *rand.Rand, w workload, late, lost float64) recording {
	r := recording{txns: intoSessions(w.generate(rng))}
	read := map[uint64]bool{}
	for _, txn := range r.txns {
		for _, op := range txn.Ops {
			read[op.Value] = read[op.Value] || !op.Write && lastWrite(txn.Ops, op.Key) != op.Value
		}
	}
	for i, txn := range r.txns {
		wasRead := slices.ContainsFunc(txn.Ops, func(op Op) bool { return op.Write && read[op.Value] })
		if txn.Outcome == Aborted || txn.Outcome == Unknown && !wasRead && rng.IntN(2) == 0 || rng.Float64() < lost {
			continue
		}
		at := time.Duration(i)
		if rng.Float64() < late {
			at += time.Duration(rng.IntN(6))
		}
		for _, op := range txn.Ops {
			if op.Write && lastWrite(txn.Ops, op.Key) == op.Value {
				r.installs = append(r.installs, timedInstall{Install{op.Key, op.Value}, at})
			}
		}
	}
	slices.SortStableFunc(r.installs, func(a, b timedInstall) int { return cmp.Compare(a.at, b.at) })
	return r
}

// whole returns the options with which Analyze sees all of the recording.
func (r recording) whole(o Options) Options {
	for _, install := range r.installs {
		o.Installs = append(o.Installs, install.Install)
	}
	o.Final = finalOf(o.Installs)
	return o
}

// feed passes on the installs and the ended attempts in order of time, as a host would.
func (r recording) feed(install func(time.Duration, Install), add func(id int, txn Txn, oldestRunning time.Duration)) {
	txns, original := byEnd(r.txns)
	oldestRunning := slices.Repeat([]time.Duration{endOfTime}, len(txns)+1)
	for i, txn := range slices.Backward(txns) {
		oldestRunning[i] = min(oldestRunning[i+1], txn.Start)
	}
	installs := r.installs
	installUntil := func(now time.Duration) {
		for ; len(installs) > 0 && installs[0].at <= now; installs = installs[1:] {
			install(installs[0].at, installs[0].Install)
		}
	}
	for i, txn := range txns {
		installUntil(txn.End)
		add(originalIndex(original, int32(i)), txn, min(txn.End, oldestRunning[i+1]))
	}
	installUntil(endOfTime)
}

// play feeds a stream, and returns the most attempts that it held.
func (r recording) play(s *Stream[int]) (peak int) {
	r.feed(s.Install, func(id int, txn Txn, oldestRunning time.Duration) {
		s.Add(id, txn)
		if peak = max(peak, len(s.txns)); s.Full() {
			s.Advance(oldestRunning)
		}
	})
	return peak
}

// streamed returns what a stream finds, with the stale reads in the result.
func (r recording) streamed(o Options, window int, lookback time.Duration) (result Result, peak int, ok bool) {
	var stale []StaleRead
	s := NewStream(StreamOptions[int]{
		Options: o, Lookback: lookback, Name: func(id int) string { return fmt.Sprint("T", id) },
		Commutes: byIndex(o.Commute),
		Stale:    func(id int, _ *Txn, op int, age time.Duration) { stale = append(stale, StaleRead{Access{id, op}, age}) },
	})
	s.window = window
	peak = r.play(s)
	result, ok = s.Finish()
	result.Stale = stale
	return result, peak, ok
}

func sameResult(a, b Result) bool {
	byAccess := func(a, b StaleRead) int { return cmp.Or(cmp.Compare(a.Txn, b.Txn), cmp.Compare(a.Op, b.Op)) }
	slices.SortFunc(a.Stale, byAccess)
	slices.SortFunc(b.Stale, byAccess)
	return a.Verdict == b.Verdict && a.Strongest == b.Strongest && a.Transactions == b.Transactions && (a.Proof == nil) == (b.Proof == nil) &&
		a.StalenessKnown == b.StalenessKnown && (!a.StalenessKnown || slices.Equal(a.Stale, b.Stale))
}

func TestStreamAgreesWithAnalyze(t *testing.T) {
	const runs = 3000
	asked := append(Levels(), SerializablePerObject)
	met, gaveUp := map[Level]int{}, 0
	for seed := range runs {
		rng := seeded(seed)
		rarely := onceIn(rng, 4)
		w := workload{
			txns: 60, accesses: 1 + rng.IntN(3), keys: 2 + rng.IntN(12), jitter: rng.IntN(4), lag: 1 + rng.IntN(8),
			write: 0.3, blind: float64(rng.IntN(3)) / 2, lost: rarely(0.2), stale: []float64{0, 0.05, 0.1, 0.5}[rng.IntN(4)], wild: rarely(0.004),
		}
		r := record(rng, w, rarely(0.1), rarely(0.02))
		o := r.whole(Options{Guarantee: asked[seed%len(asked)], ClockError: time.Duration(rarely(1)), StalenessBound: time.Duration(rarely(3))})
		got, peak, ok := r.streamed(o, 1+rng.IntN(8), time.Duration(rng.IntN(8)))
		if !ok {
			gaveUp++
			continue
		}
		if want := Analyze(r.txns, o); !sameResult(got, want) {
			t.Fatalf("seed %d, %s: the stream found\n%+v\nand Analyze\n%+v", seed, o.Guarantee, got, want)
		}
		if peak < w.txns/2 {
			met[got.Strongest]++
		}
	}
	for _, level := range levels {
		if met[level] < 5 || gaveUp > runs/3 {
			t.Fatalf("the stream gave up on %d histories, and forgot much of too few that are at best %s: %v", gaveUp, level, met)
		}
	}
}

func TestStreamHoldsNoMoreOfALongerHistory(t *testing.T) {
	for want, w := range map[Level]workload{
		StrictSerializable: {accesses: 4, keys: 100, jitter: 10, write: 0.3, blind: 0.5},
		ReadCommitted:      {accesses: 4, keys: 100, jitter: 10, write: 0.3, blind: 0.5, stale: 0.5, lag: 100},
	} {
		var peaks []int
		for _, w.txns = range []int{2000, 20000} {
			r := record(seeded(1), w, 0, 0)
			got, peak, ok := r.streamed(r.whole(Options{}), 256, 0)
			if !ok || got.Strongest != want || !sameResult(got, Analyze(r.txns, r.whole(Options{}))) {
				t.Fatalf("%d transactions: got %t and %s, want %s and all that Analyze finds", w.txns, ok, got.Strongest, want)
			}
			peaks = append(peaks, peak)
		}
		if peaks[1] > peaks[0]*5/4 {
			t.Errorf("%s: the stream held %d attempts, and %d of a history ten times as long", want, peaks[0], peaks[1])
		}
	}
}

// The install of 2 puts 1 before it, until 1 is installed as well and takes its own place.
func TestStreamWaitsForALateInstall(t *testing.T) {
	r := recording{
		txns:     []Txn{during(1, 0, 1, "w1=1"), during(1, 2, 3, "r1=1 w1=2"), during(2, 4, 5, "r1=2"), during(2, 6, 7, ""), during(2, 8, 9, ""), during(2, 10, 11, "")},
		installs: []timedInstall{{Install{1, 2}, 2 * time.Second}, {Install{1, 1}, 10 * time.Second}},
	}
	o := r.whole(Options{})
	if got, _, ok := r.streamed(o, 1, time.Hour); !ok || len(got.Stale) != 1 || !sameResult(got, Analyze(r.txns, o)) {
		t.Errorf("got %t and %+v, want one stale read and all that Analyze finds", ok, got)
	}
}

func TestStreamGivesUpOnAForgottenVersion(t *testing.T) {
	var r recording
	for i := range 100 {
		r.txns = append(r.txns, during(1, i, i+1, fmt.Sprintf("r1=%d w1=%d", i, i+1)))
		r.installs = append(r.installs, timedInstall{Install{1, uint64(i + 1)}, time.Duration(i) * time.Second})
	}
	r.txns = append(r.txns, during(2, 200, 201, "r1=3"))
	o := Options{Guarantee: StrictSerializable}
	if got, _, ok := r.streamed(o, 8, 0); ok {
		t.Errorf("got %+v, want no result", got)
	}
	if got, _, ok := r.streamed(o, 8, time.Hour); !ok || !strings.Contains(strings.Join(got.Proof, "\n"), "T100 read key 1 = 3, which T3 overwrote") {
		t.Errorf("with a long lookback got %t and %+v, want the stale read", ok, got)
	}
}

func BenchmarkStream(b *testing.B) {
	w := workload{txns: 100_000, accesses: 20, keys: 1250, write: 0.2, jitter: 25}
	r := record(seeded(1), w, 0, 0)
	o := r.whole(Options{})
	b.Run("Analyze", func(b *testing.B) {
		for b.Loop() {
			Analyze(r.txns, o)
		}
	})
	b.Run("Stream", func(b *testing.B) {
		for b.Loop() {
			s := NewStream(StreamOptions[int]{Options: o})
			b.ReportMetric(float64(r.play(s)), "attempts-held")
			if _, ok := s.Finish(); !ok {
				b.Fatal("the stream gave up")
			}
		}
	})
}
