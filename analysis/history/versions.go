package history

import (
	"fmt"
	"math/bits"
	"time"
)

// Transactions, keys and versions are int32 indices into flat arrays, which
// hold no pointers for the garbage collector to follow.
const none int32 = -1

// A version is a value of a key: its initial value or one that was written.
type version struct {
	value  uint64
	key    int32
	writer int32 // none for an initial value
	next   int32 // the version that directly replaced this one, or none if that is not known
	base   int32 // the version that the writer had read, or none for a blind write
	// intermediate means that the writer wrote the key again.
	intermediate bool
	// listed means that the order of installs gives the version's place, either
	// because it was installed or because an installed version derives from it.
	listed, installed bool
}

type keyState struct {
	name    int64
	initial int32
	last    int32 // the last listed version, or else the initial one
	// txn is the last transaction scanned that touched the key. seen is the version
	// that it read or wrote last, and found the one that it read from another
	// transaction, or none if it wrote the key first.
	txn, seen, found int32
}

// analysis is a history with each read traced to the write that it saw.
type analysis struct {
	txns       []Txn   // in the order of their ends
	original   []int32 // by transaction: the caller's index, unless that is the same
	labels     labels
	clockError time.Duration
	// initial gives each key's initial value in a stream's window. If it is nil, those are 0.
	initial func(key int64) uint64
	// guessedTimes stands in for times that say little about the order, or is nil.
	guessedTimes []time.Duration

	keys       []keyState
	denseKeys  []int32 // by key name: index + 1
	sparseKeys map[int64]int32

	// Written versions come first, in order of writer; initial ones follow.
	versions   []version
	firstWrite []int32 // by transaction, with one more entry for the end
	slots      []slot  // open addressing, from key and value to version

	reads     []int32      // the versions that transactions read from others
	readSpans []span       // by transaction
	blind     []int32      // committed versions that are not known to directly follow another
	final     []finalValue // by key, if given

	uncommitted []bool // by transaction
	// untraced means that a value was read, installed or left at the end that none of txns wrote.
	untraced bool
	// anomaly is the first read that no snapshot explains, and dirtyRead the
	// first that even read committed forbids.
	anomaly, dirtyRead *proof
	// observed holds, for each Unknown transaction that must have committed, the read that shows it.
	observed map[int32]observation
}

type slot struct {
	tag     uint32 // part of the hash, so that a probe seldom has to load the version
	version int32  // index + 1
}

type span struct{ from, to int }

// An observation has no reader if the version was seen in the database.
type observation struct{ reader, version int32 }

// newAnalysis indexes the writes, and fails if one is not unique. It takes over the arrays of old, unless that is nil.
func newAnalysis(txns []Txn, l labels, initial func(int64) uint64, old *analysis) (*analysis, error) {
	if old == nil {
		old = &analysis{}
	}
	var ops, writes int
	for i := range txns {
		ops += len(txns[i].Ops)
		writes += countWrites(txns[i].Ops)
	}
	a := &analysis{
		txns:       txns,
		labels:     l,
		initial:    initial,
		keys:       old.keys[:0],
		denseKeys:  old.denseKeys[:0],
		sparseKeys: map[int64]int32{},
		versions:   reuse(old.versions, writes, writes+min(ops, 1<<16)),
		firstWrite: reuse(old.firstWrite, len(txns)+1, 0),
		slots:      reuse(old.slots, writes+writes/2+1, 0),
		reads:      reuse(old.reads, 0, ops-writes),
		readSpans:  reuse(old.readSpans, len(txns), 0),
		observed:   map[int32]observation{},
	}
	for t := range int32(len(txns)) {
		if err := a.listWrites(t); err != nil {
			return nil, err
		}
	}
	// A loop of its own lets the processor overlap the table's cache misses.
	for v := range int32(writes) {
		if err := a.indexWrite(v); err != nil {
			return nil, err
		}
	}
	return a, nil
}

// reuse is make, but returns the array of old if that has room.
func reuse[E any](old []E, length, capacity int) []E {
	if capacity = max(length, capacity); cap(old) >= capacity {
		clear(old[:length])
		return old[:length]
	}
	if old != nil {
		capacity += capacity / 8 // windows vary a little in size
	}
	return make([]E, length, capacity)
}

func countWrites(ops []Op) int {
	n := 0
	for _, op := range ops {
		if op.Write {
			n++
		}
	}
	return n
}

func (a *analysis) listWrites(t int32) error {
	v := a.firstWrite[t]
	for _, op := range a.txns[t].Ops {
		if !op.Write {
			continue
		}
		if op.Value == 0 {
			return fmt.Errorf("%s writes the initial value to %s; write any other value",
				a.labels.txn(int(t)), a.labels.key(op.Key))
		}
		k := a.key(op.Key)
		key := &a.keys[k]
		if key.txn == t {
			a.versions[key.seen].intermediate = true
		}
		key.txn, key.seen = t, v
		a.versions[v] = version{value: op.Value, key: k, writer: t, next: none, base: none}
		v++
	}
	a.firstWrite[t+1] = v
	return nil
}

func (a *analysis) indexWrite(v int32) error {
	w := &a.versions[v]
	s, tag := a.probe(w.key, w.value)
	if s.version != 0 {
		return fmt.Errorf("%s writes %s = %s, as %s already did; make each value written to a key unique",
			a.labels.txn(int(w.writer)), a.labels.key(a.keys[w.key].name), a.labels.value(w.value),
			a.labels.txn(int(a.versions[s.version-1].writer)))
	}
	*s = slot{tag, v + 1}
	return nil
}

// golden is the multiplier that spreads the bits of a hash.
const golden = 0x9e3779b97f4a7c15

// probe returns the slot that holds a key's value, or the free one where it belongs.
func (a *analysis) probe(key int32, value uint64) (*slot, uint32) {
	hi, lo := bits.Mul64(value^(uint64(key)+1)*golden, golden)
	hash := (hi ^ lo) * golden
	tag := uint32(hash)
	i, _ := bits.Mul64(hash, uint64(len(a.slots)))
	for {
		s := &a.slots[i]
		if s.version == 0 {
			return s, tag
		}
		if s.tag == tag {
			if v := &a.versions[s.version-1]; v.key == key && v.value == value {
				return s, tag
			}
		}
		if i++; i == uint64(len(a.slots)) {
			i = 0
		}
	}
}

// find returns the version of a key that has the value, or none.
func (a *analysis) find(k int32, value uint64) int32 {
	key := &a.keys[k]
	switch value {
	case a.versions[key.seen].value: // the usual case when transactions come roughly in order
		return key.seen
	case a.versions[key.initial].value:
		return key.initial
	}
	s, _ := a.probe(k, value)
	return s.version - 1
}

// key returns the index of a named key, which it adds if it is new.
func (a *analysis) key(name int64) int32 {
	if uint64(name) < uint64(len(a.denseKeys)) && a.denseKeys[name] != 0 {
		return a.denseKeys[name] - 1
	}
	if k, ok := a.sparseKeys[name]; ok {
		return k
	}
	const denseLimit = 1 << 22
	k, initial := int32(len(a.keys)), int32(len(a.versions))
	if name < 0 || name >= denseLimit {
		a.sparseKeys[name] = k
	} else {
		a.denseKeys = append(a.denseKeys, make([]int32, max(0, int(name)+1-len(a.denseKeys)))...)
		a.denseKeys[name] = k + 1
	}
	a.keys = append(a.keys, keyState{name: name, initial: initial, last: initial, txn: none, seen: initial})
	a.versions = append(a.versions, version{key: k, writer: none, next: none, base: none})
	if a.initial != nil {
		a.versions[initial].value = a.initial(name)
	}
	return k
}

// readsOf returns the versions that t read from other transactions.
func (a *analysis) readsOf(t int32) []int32 {
	return a.reads[a.readSpans[t].from:a.readSpans[t].to]
}
