package history

import (
	"cmp"
	"slices"
)

// CheckPerKey decides whether each key's own history is serializable. It finds
// lost updates and reads of aborted or unrepeatable values, and allows whatever
// takes two keys to show, such as write skew.
func CheckPerKey(txns []Txn, names Names) Report {
	return input{txns: txns, labels: newLabels(names), budget: searchBudget}.perKey()
}

func (c *checker) checkPerKey() (Verdict, []string) {
	if rank(c.result.Strongest) <= rank(Serializable) || c.versionsOrderEachKey() {
		return SerializablePerObject, nil
	}
	r := c.perKey()
	return r.Verdict, r.Proof
}

// versionsOrderEachKey reports whether the order of each key's versions is already
// a serial order for that key, with each reader placed after the version that it read.
// That saves splitting the history, which takes longer than all the rest of the check.
func (c *checker) versionsOrderEachKey() bool {
	a := c.a
	// Read committed rules out versions that descend from each other.
	if c.result.Strongest == None || a.anomaly != nil || len(a.blind) > 0 || c.lostCommit != nil {
		return false
	}
	for v := range a.firstWrite[len(a.txns)] {
		if base := a.versions[v].base; base != none && a.committedVersion(v) && a.versions[base].next != v {
			return false
		}
	}
	return true
}

// perKey splits each transaction into one for each key, and checks those.
func (in input) perKey() Report {
	txns := in.txns
	most := 0
	for i := range txns {
		most += len(txns[i].Ops)
	}
	parts := make([]Txn, 0, most)
	whole := make([]int, 0, most) // by part
	for i, txn := range txns {
		ops := slices.Clone(txn.Ops)
		slices.SortStableFunc(ops, func(a, b Op) int { return cmp.Compare(a.Key, b.Key) })
		for len(ops) > 0 {
			n := 1
			for n < len(ops) && ops[n].Key == ops[0].Key {
				n++
			}
			txn.Ops, ops = ops[:n], ops[n:]
			parts, whole = append(parts, txn), append(whole, i)
		}
	}
	name := in.labels.txn
	in.txns = parts
	in.labels.txn = func(part int) string { return name(whole[part]) }
	r := in.check()
	if r.Transactions = countCommitted(txns); r.Verdict == Serializable {
		r.Verdict = SerializablePerObject
	}
	return r
}
