package history

import (
	"fmt"
	"slices"
	"time"
)

// Access names one operation of a history by its two indexes.
type Access struct{ Txn, Op int }

// CheckSemantic decides whether a history is serializable once the conflicts
// that commute are set aside. It asks commute about a read or a write and then
// another transaction's write of the same key.
//
// Several transactions may update one value of a key if all their writes
// commute. The next value must then hold all their effects, where the effect of
// turning a into b is an exclusive or with a^b. A write must follow a read of
// its key, and a read of the transaction's own write conflicts with nothing.
func CheckSemantic(txns []Txn, names Names, commute func(a, b Access) bool) Report {
	return newSemantics(txns, newLabels(names), commute).check()
}

func newSemantics(txns []Txn, l labels, commute func(a, b Access) bool) *semantics {
	if commute == nil {
		commute = func(_, _ Access) bool { return false }
	}
	return &semantics{
		txns: txns, labels: l, commute: commute,
		updates: map[keyValue][]*update{}, observed: map[keyValue]bool{}, own: map[txnKey]*update{},
		places: map[keyValue]int{}, chains: map[int64][][]*update{}, edges: make([][]dependency, len(txns)),
	}
}

func (s *semantics) check() Report {
	r := Report{Verdict: SemanticallySerializable, Transactions: countCommitted(s.txns)}
	for _, stage := range []func() []string{s.collect, s.chain, s.connect, s.findCycle} {
		if r.Proof = stage(); r.Proof != nil {
			r.Verdict = Violated
			if s.blind {
				r.Verdict = Undecided
			}
			break
		}
	}
	return r
}

type semantics struct {
	txns    []Txn
	labels  labels
	commute func(a, b Access) bool

	// These matter only in a stream's window. If it is partial, attempts that
	// ended at or after settledBefore may have read from others that are still running.
	partial       bool
	settledBefore time.Duration
	origins       map[int64]origin
	stored        func(keyValue) bool // whether the database has lately held a value

	keys         []int64 // that were updated, in order of appearance
	reads        []Access
	abortedReads []Access
	updates      map[keyValue][]*update // by the value they start from
	own          map[txnKey]*update
	observed     map[keyValue]bool
	blind        bool

	// The i-th group of a key's chain turns its value at place i into the next.
	places map[keyValue]int
	chains map[int64][][]*update
	edges  [][]dependency
	// counted marks the transactions that are committed, or have an update in a chain.
	counted []bool
	// unfinished has the reads whose later writers have not all been looked at.
	unfinished []scan
}

type keyValue struct {
	key   int64
	value uint64
}

type txnKey struct {
	txn int
	key int64
}

// update is all that one transaction wrote to one key.
type update struct {
	txn      int
	from, to uint64
	writes   []Access
	chained  bool
}

// dependency orders two transactions because of a read by one of them.
type dependency struct {
	later int
	read  Access
}

func (s *semantics) op(a Access) Op { return s.txns[a.Txn].Ops[a.Op] }

func (s *semantics) settled(t int) bool { return !s.partial || s.txns[t].ended() < s.settledBefore }

// place returns how many groups of a key's chain lead to a value, and whether any number does.
func (s *semantics) place(key int64, value uint64) (int, bool) {
	place, exists := s.places[keyValue{key, value}]
	return place, exists || value == 0 || value == s.origins[key].value
}

func (s *semantics) describe(op Op) string {
	return s.labels.key(op.Key) + " = " + s.labels.value(op.Value)
}

// collect lists the reads and updates. Like the later stages, it returns a proof if it finds a violation.
func (s *semantics) collect() []string {
	lastRead := map[int64]uint64{}
	for t, txn := range s.txns {
		clear(lastRead)
		for i, op := range txn.Ops {
			u := s.own[txnKey{t, op.Key}]
			from, wasRead := lastRead[op.Key]
			switch {
			case txn.Outcome == Aborted:
				if !op.Write && !wroteBefore(txn.Ops, i) {
					s.observed[keyValue{op.Key, op.Value}], s.abortedReads = true, append(s.abortedReads, Access{t, i})
				}
			case !op.Write && u == nil:
				lastRead[op.Key], s.observed[keyValue{op.Key, op.Value}] = op.Value, true
				s.reads = append(s.reads, Access{t, i})
			case !op.Write && op.Value != u.to && txn.Outcome == Committed:
				return []string{fmt.Sprintf("%s read %s after it wrote %s.", s.labels.txn(t), s.describe(op), s.labels.value(u.to))}
			case !op.Write:
			case !wasRead:
				s.blind = true
				return []string{fmt.Sprintf("%s wrote %s without reading it, so the write's effect is unknown.", s.labels.txn(t), s.describe(op))}
			default:
				s.write(u, from, Access{t, i})
			}
		}
	}
	return nil
}

func wroteBefore(ops []Op, i int) bool {
	return slices.ContainsFunc(ops[:i], func(op Op) bool { return op.Write && op.Key == ops[i].Key })
}

func (s *semantics) write(u *update, from uint64, write Access) {
	op := s.op(write)
	if u == nil {
		u = &update{txn: write.Txn, from: from}
		s.own[txnKey{write.Txn, op.Key}] = u
		s.updates[keyValue{op.Key, from}] = append(s.updates[keyValue{op.Key, from}], u)
		if _, listed := s.chains[op.Key]; !listed {
			s.chains[op.Key], s.keys = nil, append(s.keys, op.Key)
		}
	}
	u.to, u.writes = op.Value, append(u.writes, write)
}

// chain orders each key's updates by following its values from the initial one.
func (s *semantics) chain() []string {
	for _, key := range s.keys {
		origin := s.origins[key]
		for at, forgotten := (keyValue{key, origin.value}), origin.effects; ; forgotten = 0 {
			group, next := s.group(at, forgotten)
			for i, u := range group {
				for _, v := range group[:i] {
					if !s.allCommute(v.writes, u) {
						return []string{fmt.Sprintf("%s and %s both updated %s, and their methods are not declared to commute.",
							s.labels.txn(v.txn), s.labels.txn(u.txn), s.describe(Op{Key: key, Value: at.value}))}
					}
				}
			}
			if _, looped := s.place(key, next.value); len(group) == 0 || looped {
				break
			}
			s.chains[key] = append(s.chains[key], group)
			s.places[next], at = len(s.chains[key]), next
		}
	}
	return nil
}

// group returns the updates that took effect on a value, and the result. An update
// whose commit got no answer counts only if the result was then read. A stream cannot
// wait for that read, so it expects one of a result that the database has stored.
func (s *semantics) group(at keyValue, forgottenEffects uint64) (group []*update, next keyValue) {
	var unknown []*update
	for _, u := range s.updates[at] {
		if s.txns[u.txn].Outcome == Committed {
			group = append(group, u)
		} else {
			unknown = append(unknown, u)
		}
	}
	merge := func(updates []*update) keyValue {
		result := keyValue{at.key, at.value ^ forgottenEffects}
		for _, u := range updates {
			result.value ^= u.from ^ u.to
		}
		return result
	}
	const mostUnknown = 16 // each worker leaves at most one, and few are on one key
	expected := group
	for subset := 1; subset < 1<<min(len(unknown), mostUnknown); subset++ {
		larger := slices.Clone(group)
		for i, u := range unknown {
			if subset>>i&1 == 1 {
				larger = append(larger, u)
			}
		}
		if s.observed[merge(larger)] {
			return larger, merge(larger)
		}
		if s.stored != nil && s.stored(merge(larger)) {
			expected = larger
		}
	}
	return expected, merge(expected)
}

func (s *semantics) allCommute(accesses []Access, u *update) bool {
	for _, a := range accesses {
		if slices.ContainsFunc(u.writes, func(write Access) bool { return !s.commute(a, write) }) {
			return false
		}
	}
	return true
}

// connect puts each reader after the writers of its value, and before the first
// later writers that it does not commute with.
func (s *semantics) connect() []string {
	s.counted = make([]bool, len(s.txns))
	for t := range s.txns {
		s.counted[t] = s.txns[t].Outcome == Committed
	}
	for _, key := range s.keys {
		for _, u := range slices.Concat(s.chains[key]...) {
			s.counted[u.txn], u.chained = true, true
		}
	}
	for _, read := range s.reads {
		if !s.counted[read.Txn] {
			continue
		}
		op := s.op(read)
		place, exists := s.place(op.Key, op.Value)
		if !exists && !s.settled(read.Txn) {
			continue
		}
		if !exists {
			return []string{fmt.Sprintf("%s read %s, which is not the result of all the committed updates up to any point.",
				s.labels.txn(read.Txn), s.describe(op))}
		}
		if place > 0 {
			for _, u := range s.chains[op.Key][place-1] {
				s.edges[u.txn] = append(s.edges[u.txn], dependency{read.Txn, read})
			}
		}
		s.precedeWriters(scan{read, place}, true)
	}
	return nil
}
