package history

import (
	"fmt"
	"time"
)

// Options says what [Analyze] holds a history to, and what is known beside it.
// Every field may be left out.
type Options struct {
	// Guarantee is the level to check. The default is Serializable.
	Guarantee Level
	// StalenessBound, if positive, is the most that a committed read may be stale.
	StalenessBound time.Duration
	Names          Names
	// Commute is needed for SemanticallySerializable; see [CheckSemantic].
	Commute func(a, b Access) bool

	// Installs lists writes in the order in which they took effect, leaving out
	// any that a crash undid. Only the order within each key matters. It settles
	// the order of blind writes, and shows which Unknown transactions committed.
	//
	// Repeats are ignored, as are values that no transaction could have committed.
	// A committed write that is not listed comes just before a listed one that
	// read it, or else after all that are listed.
	Installs []Install
	// Final returns a key's value after the last transaction has ended. If that
	// is older than an answered commit, every guarantee is violated.
	Final func(key int64) uint64

	// ClockError is the most by which the clocks of two processes can differ.
	// It is taken off every interval that is measured between processes.
	ClockError time.Duration
	// ModelTime converts a Start or an End to the time in which staleness is
	// measured. It is for histories in which they only count steps.
	ModelTime func(step time.Duration) time.Duration
}

// Install is a write that took effect in the database.
type Install struct {
	Key   int64
	Value uint64
}

// Result is a verdict on the guarantee, and what else the history shows.
type Result struct {
	Report
	// Strongest is the first of [Levels] that the history was proved to meet. It
	// is empty if the history could not be checked at all.
	Strongest Level
	// MaybeStronger means that a level above Strongest was left undecided.
	MaybeStronger bool
	// Stale lists the stale reads of Committed transactions.
	Stale []StaleRead
	// StalenessKnown is false if the order of some key's versions is not known.
	// Stale may then miss reads, so no rate should be computed from it.
	StalenessKnown bool
}

// StaleRead is a read of a version whose replacement had been answered before
// the reader began. If the replacement was never answered, the next one counts.
type StaleRead struct {
	Access
	// Staleness is the time from that answer to the reader's start.
	Staleness time.Duration
}

// Analyze checks txns, given in any order, against a guarantee. It also finds
// the strongest level that they meet, and their stale reads.
//
// If every blind write is in Installs, Analyze always decides, in time and
// memory that grow in step with the history. Otherwise it is bounded like [Check].
func Analyze(txns []Txn, o Options) Result {
	return input{txns: txns, Options: o, labels: newLabels(o.Names), budget: searchBudget}.analyze()
}

// input is a history and everything that its check depends on.
type input struct {
	Options
	txns   []Txn
	labels labels
	budget int

	// finalKeys have their final values checked even if no transaction writes them.
	finalKeys []int64

	// These are set only for a stream's window. If it is partial, attempts that
	// ended at or after settledBefore may have read from others that are still running.
	partial       bool
	settledBefore time.Duration
	initial       func(key int64) uint64
	atBest        Level // earlier windows broke every level above it
	origins       map[int64]origin
	stored        func(keyValue) bool

	// These are set only for files.
	badList string           // an anomaly in the lists that were read, which breaks every level
	unknown map[Level]string // why the file cannot show a level, if it cannot
}

func (in input) analyze() Result {
	r := Result{Report: Report{Transactions: countCommitted(in.txns)}}
	if in.Guarantee == "" {
		in.Guarantee = Serializable
	}
	g, ok := guarantees[in.Guarantee]
	if !ok {
		r.Verdict, r.Proof = Undecided, []string{fmt.Sprintf("The checker knows no guarantee %q.", in.Guarantee)}
		return r
	}
	c := &checker{input: in, result: &r}
	if r.Proof = c.trace(); r.Proof != nil {
		r.Verdict = Undecided
		return r
	}
	c.findStrongest()
	c.measureStaleness()
	r.Verdict, r.Proof = g.check(c)
	if r.Verdict != Violated {
		if proof := c.lostCommitOrTooStale(); proof != nil {
			r.Verdict, r.Proof = Violated, proof
		}
	}
	if r.Verdict != Violated && r.Verdict != Undecided {
		r.Verdict = g.verdict
	}
	return r
}

// checker holds the state of one call of Analyze.
type checker struct {
	input
	a      *analysis
	result *Result
	// decisions keeps, by rank of level, what findStrongest has already found.
	decisions [len(levels)]decision
	// lostCommit is the proof that Final lacks an answered commit, if it does.
	lostCommit []string
	// stalest is the stale read that the bound on staleness is checked against.
	stalest staleness
	// replacers has, for each of result.Stale, the transaction that made it stale.
	replacers []int
	// graph belongs to the last level that needed one.
	graph *graph
	// semantics is set once SemanticallySerializable has been checked.
	semantics *semantics
}

// trace finds the write behind each read. It says why if that is not possible.
// It reuses the memory of the checker's analysis, if there is one.
func (c *checker) trace() []string {
	txns, original := byEnd(c.txns)
	l := c.labels
	if name := l.txn; original != nil {
		l.txn = func(i int) string { return name(int(original[i])) }
	}
	a, err := newAnalysis(txns, l, c.initial, c.a)
	if err != nil {
		return []string{"The history cannot be checked: " + err.Error() + "."}
	}
	c.a, a.original, a.clockError = a, original, c.ClockError
	if c.badList != "" {
		a.flag(true, func(p *proof) { p.say("%s", c.badList) })
	}
	settled := endOfTime
	if c.partial {
		settled = c.settledBefore
	}
	if c.Guarantee == SemanticallySerializable {
		a.traceReads(nil, nil, settled) // the database holds merged values, which no one write explains
		return nil
	}
	for _, key := range c.finalKeys {
		a.key(key)
	}
	if c.partial {
		a.addKeysOfUnsettled(settled)
	}
	a.traceReads(c.Installs, c.Final, settled)
	c.lostCommit = a.findLostCommit()
	return nil
}

func (c *checker) lostCommitOrTooStale() []string {
	if c.lostCommit != nil {
		return c.lostCommit
	}
	return c.tooStale(c.stalest)
}

// tooStale returns a proof if a read is past the bound on staleness.
func (c *checker) tooStale(s staleness) []string {
	if c.StalenessBound > 0 && s.age > c.StalenessBound {
		l, op := c.labels, c.txns[s.read.Txn].Ops[s.read.Op]
		return []string{
			fmt.Sprintf("Stale read: %s read %s = %s, which was stale by %v. The bound is %v.",
				l.txn(s.read.Txn), l.key(op.Key), l.value(op.Value), s.age, c.StalenessBound),
			fmt.Sprintf("%s%s had replaced that value, and its commit was answered %v before %s began.",
				indent, l.txn(s.replacer), s.age, l.txn(s.read.Txn)),
		}
	}
	return nil
}
