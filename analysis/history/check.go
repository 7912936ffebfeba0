package history

import (
	"cmp"
	"slices"
)

// Check decides whether txns, given in any order, are serializable.
//
// When every write follows its transaction's read of that key, Check always
// decides, in time and memory linear in the number of operations. Blind writes
// make the problem NP-complete, so Check then does a bounded amount of work and
// may answer Undecided. It also answers Undecided if a write is not unique.
// The report depends on nothing but the arguments.
func Check(txns []Txn, names Names) Report {
	return input{txns: txns, labels: newLabels(names), budget: searchBudget}.check()
}

// check decides plain serializability, and spends nothing on other levels unless they help.
func (in input) check() Report {
	r := Report{Transactions: countCommitted(in.txns)}
	c := &checker{input: in}
	if r.Proof = c.trace(); r.Proof != nil {
		r.Verdict = Undecided
		return r
	}
	if c.lostCommit != nil {
		r.Verdict, r.Proof = Violated, c.lostCommit
		return r
	}
	// The order of real time or of sessions often leaves a search few choices.
	if len(c.a.blind) > 1 && (c.decide(StrictSerializable).verdict == Serializable || c.decide(StrongSessionSerializable).verdict == Serializable) {
		r.Verdict = Serializable
		return r
	}
	d := c.decide(Serializable)
	if r.Verdict = d.verdict; d.verdict != Serializable {
		r.Proof = d.proof().text()
	}
	return r
}

func countCommitted(txns []Txn) int {
	n := 0
	for i := range txns {
		if txns[i].Outcome == Committed {
			n++
		}
	}
	return n
}

// originalIndex returns where a transaction was before [byEnd].
func originalIndex(original []int32, t int32) int {
	if original == nil {
		return int(t)
	}
	return int(original[t])
}

// byEnd returns txns in the order of their ends, and where each was before, or
// nil if none moved. With neighbours in time as neighbours in memory, a large
// history also checks several times faster.
func byEnd(txns []Txn) (sorted []Txn, original []int32) {
	compare := func(a, b *Txn) int { return cmp.Or(cmp.Compare(a.ended(), b.ended()), cmp.Compare(a.Start, b.Start)) }
	inOrder := true
	for i := 1; i < len(txns) && inOrder; i++ {
		inOrder = compare(&txns[i-1], &txns[i]) <= 0
	}
	if inOrder {
		return txns, nil
	}
	order := make([]timed, len(txns))
	for i := range txns {
		order[i] = timed{txns[i].ended(), int32(i)}
	}
	slices.SortFunc(order, func(a, b timed) int {
		if a.at != b.at {
			return cmp.Compare(a.at, b.at)
		}
		return cmp.Or(compare(&txns[a.item], &txns[b.item]), cmp.Compare(a.item, b.item))
	})
	sorted, original = make([]Txn, len(txns)), make([]int32, len(txns))
	for i, o := range order {
		sorted[i], original[i] = txns[o.item], o.item
	}
	return sorted, original
}
