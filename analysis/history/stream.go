package history

import (
	"slices"
	"time"
)

// StreamOptions configures a [Stream] whose attempts are identified by a T.
type StreamOptions[T any] struct {
	// Options is as for [Analyze], but Installs, Commute and Names.Txn are not
	// used. Only Finish calls Final.
	Options
	// Commutes takes the place of Commute. It is asked about an operation of each of
	// two attempts on a key, and gets their indexes in the Ops that Add was given.
	Commutes func(key int64, a T, aOp int, b T, bOp int) bool
	// Name names an attempt in a proof.
	Name func(id T) string
	// Stale, if set, is called once for each stale read. It must not keep the reader.
	Stale func(id T, reader *Txn, op int, staleness time.Duration)
	// Lookback is the least time for which a replaced version is remembered. The
	// stream adds to it when reads become staler, but cannot foresee a sudden jump.
	Lookback time.Duration
}

// Stream checks a history while it is being made, and forgets what can no longer
// matter. It finds what [Analyze] would find in the whole history, or else says
// that it cannot tell. Its memory depends on the number of keys, the longest
// attempt and the stalest read, but not on the length of the history.
//
// Each time it has gathered a window of attempts, it analyzes them and forgets
// the old ones that no recent one must precede. A later transaction could precede
// a forgotten one only by reading a forgotten version, and the stream notices that.
// So every cycle lies within one window.
//
// For SemanticallySerializable, a merged value must differ from every other value
// of its key, as a written one must. The stream gives up if that guarantee is broken.
type Stream[T any] struct {
	options StreamOptions[T]
	// window is the least number of attempts that are gathered between two analyses.
	window int

	txns     []Txn
	ids      []T
	ops      opBlocks // behind txns
	installs []timedInstall
	kept     int // attempts, after the last analysis

	keys map[int64]streamKey
	// origins is used only for SemanticallySerializable.
	origins map[int64]origin
	// measuredBefore is the end before which readers have had their stale reads reported.
	measuredBefore time.Duration
	stalest        time.Duration
	result         Result
	gaveUp         bool
	// spare has the arrays of the last window, for the next to use again.
	spare struct {
		analysis  *analysis
		installs  []Install
		stale     []StaleRead
		replacers []int
		replay    replay
	}
}

type timedInstall struct {
	Install
	at time.Duration
}

type streamKey struct {
	// base is the value that the forgotten transactions left, and installed the last one that Install got.
	base, installed uint64
}

// NewStream returns an empty stream.
func NewStream[T any](o StreamOptions[T]) *Stream[T] {
	const window = 1 << 13
	if o.Guarantee == "" {
		o.Guarantee = Serializable
	}
	_, known := guarantees[o.Guarantee]
	return &Stream[T]{
		options: o, window: window, keys: map[int64]streamKey{}, origins: map[int64]origin{}, measuredBefore: startOfTime,
		result: Result{Strongest: levels[0]}, gaveUp: !known,
	}
}

// Add takes an attempt that has ended, and copies its operations.
func (s *Stream[T]) Add(id T, txn Txn) {
	if s.gaveUp {
		return
	}
	if txn.Outcome == Committed {
		s.result.Transactions++
	}
	s.keep(id, txn)
}

func (s *Stream[T]) keep(id T, txn Txn) {
	txn.Ops = s.ops.add(txn.Ops)
	s.txns, s.ids = append(s.txns, txn), append(s.ids, id)
}

// Install takes a write that took effect at a time, once no crash can undo it.
// Times must not go back. Only transactions whose writes were installed can be forgotten.
func (s *Stream[T]) Install(at time.Duration, install Install) {
	if key := s.keys[install.Key]; key.installed != install.Value && !s.gaveUp {
		s.keys[install.Key] = streamKey{key.base, install.Value}
		s.installs = append(s.installs, timedInstall{install, at})
	}
}

// Full reports whether enough has been added to make Advance worth its cost.
func (s *Stream[T]) Full() bool { return len(s.txns)-s.kept >= max(s.window, s.kept/2) }

// Advance checks what has been added, and forgets what it can. The caller promises
// that no attempt or install still to come starts before the given time.
func (s *Stream[T]) Advance(oldestRunning time.Duration) {
	if s.gaveUp || s.forgetReplayed(oldestRunning-s.options.ClockError) {
		return
	}
	in := s.input(oldestRunning - s.options.ClockError)
	in.partial, in.settledBefore = true, oldestRunning-s.options.ClockError
	c := s.check(in)
	if c == nil {
		return
	}
	if c.semantics != nil {
		s.report(c, in.settledBefore)
		s.forgetSemantic(c)
	} else {
		s.report(c, c.a.measurableBefore(in.settledBefore))
		s.forget(c)
	}
	s.spare.analysis, s.spare.installs, s.spare.stale, s.spare.replacers = c.a, in.Installs, c.result.Stale, c.replacers
}

// Finish returns the result once everything has been added. Its Stale is empty,
// since those reads went to the callback. If ok is false, the stream cannot tell what
// the whole history shows. Discard the stale reads too, and use [Analyze].
func (s *Stream[T]) Finish() (r Result, ok bool) {
	if s.gaveUp {
		return Result{}, false
	}
	in := s.input(endOfTime)
	in.Final, in.finalKeys = s.options.Final, sortedKeys(s.keys)
	c := s.check(in)
	if c == nil {
		return Result{}, false
	}
	s.report(c, endOfTime)
	s.result.StalenessKnown = c.result.StalenessKnown
	if s.result.Proof == nil && c.lostCommit != nil {
		s.result.Verdict, s.result.Proof = Violated, c.lostCommit
	}
	return s.result, true
}

// base returns the value that the forgotten transactions left in a key.
func (s *Stream[T]) base(key int64) uint64 { return s.keys[key].base }

// input describes the window, with the installs before a time.
func (s *Stream[T]) input(before time.Duration) input {
	in := input{Options: s.options.Options, txns: s.txns, budget: searchBudget, atBest: s.result.Strongest}
	in.Names.Txn, in.Installs, in.Final = nil, reuse(s.spare.installs, 0, len(s.installs)), nil
	if s.options.Name != nil {
		in.Names.Txn = func(i int) string { return s.options.Name(s.ids[i]) }
	}
	in.labels = newLabels(in.Names)
	in.initial = s.base
	for _, install := range s.installs {
		if install.at < before {
			in.Installs = append(in.Installs, install.Install)
		}
	}
	return in
}

func (s *Stream[T]) checkerFor(in input) *checker {
	return &checker{input: in, a: s.spare.analysis, result: &Result{Stale: s.spare.stale[:0]}, replacers: s.spare.replacers[:0]}
}

// check folds the window's levels and verdict into the result. It returns nil if it has to give up.
func (s *Stream[T]) check(in input) *checker {
	if in.Guarantee == SemanticallySerializable {
		return s.checkSemantic(in)
	}
	c := s.checkerFor(in)
	if c.trace() != nil || c.a.untraced {
		return s.giveUp()
	}
	if c.findStrongest(); c.result.MaybeStronger {
		return s.giveUp()
	}
	c.measureStaleness()
	s.result.Strongest = c.result.Strongest
	if s.result.Proof != nil {
		return c
	}
	g := guarantees[in.Guarantee]
	switch verdict, proof := g.check(c); verdict {
	case Undecided:
		return s.giveUp()
	case Violated:
		s.result.Verdict, s.result.Proof = Violated, proof
	default:
		s.result.Verdict = g.verdict
	}
	return c
}

func (s *Stream[T]) giveUp() *checker {
	*s = Stream[T]{window: s.window, gaveUp: true}
	return nil
}

// report passes on the stale reads of the readers that ended since the last report and before a time.
func (s *Stream[T]) report(c *checker, before time.Duration) {
	before = max(before, s.measuredBefore)
	var stalest staleness
	for i, read := range c.result.Stale {
		reader, replacer := &s.txns[read.Txn], c.replacers[i]
		if reader.ended() < s.measuredBefore || reader.ended() >= before {
			continue
		}
		if s.options.Stale != nil {
			s.options.Stale(s.ids[read.Txn], reader, read.Op, read.Staleness)
		}
		if read.Staleness > stalest.age {
			stalest = staleness{read.Access, replacer, read.Staleness}
		}
		s.stalest = max(s.stalest, reader.Start-s.txns[replacer].ended())
	}
	s.measuredBefore = before
	if proof := c.tooStale(stalest); proof != nil && s.result.Proof == nil {
		s.result.Verdict, s.result.Proof = Violated, proof
	}
}

// recent returns the end from which attempts are kept, whatever they precede.
func (s *Stream[T]) recent(byEnd []Txn, measuredBefore time.Duration) time.Duration {
	// Some recent attempts always stay, for the first stale read of a protocol that seldom has one.
	recent := measuredBefore - max(s.options.Lookback, s.options.StalenessBound, 2*s.stalest)
	if slack := len(byEnd) - 1 - s.window/8; slack >= 0 {
		recent = min(recent, byEnd[slack].ended())
	}
	return recent
}

// forget drops the attempts that nothing recent must precede, and their installs.
func (s *Stream[T]) forget(c *checker) {
	a := c.a
	needed := a.needed(c.strongestGraph(), s.recent(a.txns, s.measuredBefore), s.measuredBefore)
	forgotten := make([]bool, len(a.versions)) // the versions before each key's new base
	for _, key := range a.keys {
		v := key.initial
		for next := a.versions[v].next; next != none && !needed[a.versions[next].writer]; next = a.versions[v].next {
			forgotten[v], v = true, next
		}
		if v != key.initial {
			s.keys[key.name] = streamKey{a.versions[v].value, s.keys[key.name].installed}
		}
	}
	s.installs = slices.DeleteFunc(s.installs, func(install timedInstall) bool {
		return install.at < c.settledBefore && !needed[a.versions[a.find(a.key(install.Key), install.Value)].writer]
	})
	kept := make([]bool, len(needed))
	for t, txn := range a.txns {
		i := a.originalIndex(int32(t))
		// These reads have been checked, and the forgotten transactions that they order stay behind.
		if kept[i] = needed[t]; kept[i] && txn.Outcome == Committed && txn.ended() < s.measuredBefore {
			s.txns[i].Ops = slices.DeleteFunc(txn.Ops, func(op Op) bool {
				v := a.find(a.key(op.Key), op.Value)
				return v != none && forgotten[v]
			})
		}
	}
	s.retain(kept)
}

// retain drops all attempts but the marked ones, which stay in the order in which they were added.
func (s *Stream[T]) retain(kept []bool) {
	txns, ids := s.txns, s.ids
	s.txns, s.ids = txns[:0], ids[:0]
	s.ops.rewind()
	for i, keep := range kept {
		if keep {
			s.keep(ids[i], txns[i])
		}
	}
	s.kept = len(s.txns)
	clear(ids[s.kept:]) // or they would hold on to what they point to
}
