package history

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"time"
)

// parse reads transactions such as "r1=0 w1=5" and "fail w2=6".
func parse(specs ...string) []Txn {
	txns := make([]Txn, len(specs))
	for i, spec := range specs {
		for word := range strings.FieldsSeq(spec) {
			switch word {
			case "fail":
				txns[i].Outcome = Aborted
			case "info":
				txns[i].Outcome = Unknown
			default:
				key, value, _ := strings.Cut(word[1:], "=")
				k, _ := strconv.ParseInt(key, 10, 64)
				v, _ := strconv.ParseUint(value, 10, 64)
				txns[i].Ops = append(txns[i].Ops, Op{k, v, word[0] == 'w'})
			}
		}
	}
	return txns
}

// workload describes the histories that generate makes.
type workload struct {
	txns, accesses, keys int
	// Probabilities. With no stale and no wild reads, a history is serializable.
	write, blind float64 // of an access, and of a write
	stale        float64 // that a transaction reads an old snapshot
	wild         float64 // that a read returns any value ever written to the key, or to be
	lost         float64 // that a transaction aborts or gets no answer
	lag          int     // if positive, the most transactions that an old snapshot misses
	jitter       int     // how many others a transaction's lifetime overlaps
}

// generate runs transactions one after another and returns them in that order.
func (w workload) generate(rng *rand.Rand) []Txn {
	committed := make([][]installed, w.keys)
	txns := make([]Txn, w.txns)
	var counter uint64
	for i := range txns {
		txn, snapshot := &txns[i], i
		txn.Process = rng.Int32N(25)
		txn.Start = time.Duration(i - rng.IntN(w.jitter+1))
		txn.End = time.Duration(i + rng.IntN(w.jitter+1))
		if rng.Float64() < w.stale {
			if snapshot = rng.IntN(i + 1); w.lag > 0 {
				snapshot = max(0, i-rng.IntN(w.lag+1))
			}
		}
		commits := true
		if rng.Float64() < w.lost {
			txn.Outcome = Aborted + Outcome(rng.IntN(2))
			commits = txn.Outcome == Unknown && rng.IntN(4) > 0
		}
		for range w.accesses {
			k, writes := rng.IntN(w.keys), rng.Float64() < w.write
			if !writes || rng.Float64() >= w.blind {
				txn.Ops = append(txn.Ops, Op{Key: int64(k), Value: visible(txn.Ops, int64(k), committed[k], snapshot)})
			}
			if writes {
				counter++
				value := uint64(txn.Process)<<32 | counter
				txn.Ops = append(txn.Ops, Op{int64(k), value, true})
				if commits {
					committed[k] = append(committed[k], installed{i, value})
				}
			}
		}
	}
	if w.wild > 0 {
		corruptReads(rng, txns, w.wild)
	}
	return txns
}

type installed struct {
	txn   int
	value uint64
}

// visible returns what a transaction that has done ops sees of a key in its snapshot.
func visible(ops []Op, key int64, versions []installed, snapshot int) uint64 {
	for _, op := range slices.Backward(ops) {
		if op.Key == key {
			return op.Value
		}
	}
	for _, v := range slices.Backward(versions) {
		if v.txn < snapshot {
			return v.value
		}
	}
	return 0
}

func corruptReads(rng *rand.Rand, txns []Txn, p float64) {
	values := map[int64][]uint64{}
	for _, txn := range txns {
		for _, op := range txn.Ops {
			values[op.Key] = append(values[op.Key], op.Value)
		}
	}
	for _, txn := range txns {
		for i, op := range txn.Ops {
			if !op.Write && rng.Float64() < p {
				txn.Ops[i].Value = values[op.Key][rng.IntN(len(values[op.Key]))]
			}
		}
	}
}

// tangle makes a history that inference alone seldom decides. Each key has two
// blind writers with a reader each, and readers follow some writers of other keys.
func tangle(rng *rand.Rand, keys int, density float64) []Txn {
	txns := make([]Txn, 4*keys)
	writers, readers := txns[:2*keys], txns[2*keys:]
	for i := range writers {
		key, value := int64(i/2), uint64(i+1)
		writers[i].Ops = []Op{{key, value, true}, {int64(keys + i), 1, true}}
		readers[i].Ops = []Op{{key, value, false}}
		for j := range writers {
			if j/2 != i/2 && rng.Float64() < density {
				readers[i].Ops = append(readers[i].Ops, Op{int64(keys + j), 1, false})
			}
		}
	}
	return shuffled(rng, txns)
}

func shuffled(rng *rand.Rand, txns []Txn) []Txn {
	rng.Shuffle(len(txns), func(i, j int) { txns[i], txns[j] = txns[j], txns[i] })
	return txns
}

func seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 0)) }

// onceIn returns a function that gives its argument once in n calls, at random, and otherwise 0.
func onceIn(rng *rand.Rand, n int) func(p float64) float64 {
	return func(p float64) float64 { return p * float64(rng.IntN(n)/(n-1)) }
}
