// Package flat is a map for the small integer keys that a simulation looks up
// millions of times a second. It beats the built-in map by indexing an array where
// the keys are dense, and by hashing with one multiplication where they are not.
// It cannot be iterated, so no order can leak from it.
package flat

import (
	"math"
	"math/bits"
	"unsafe"
)

// Map is ready to use when zero. A key has four or eight bytes, and two are equal
// if their bits are: integers, or structs of them without padding.
type Map[K comparable, V any] struct{ table[V] }

// table holds the values under the bits of their keys, either in dense or in slots.
type table[V any] struct {
	dense []cell[V] // for the keys from first onwards
	first uint64
	// hashed has a bit for the hash of each key that the slots have held. While they are few,
	// it answers most searches in vain without a load of the slots from memory.
	hashed uint64
	slots  []slot[V] // a power of two, probed linearly
	shift  uint8
	count  int
}

type cell[V any] struct {
	value V
	used  bool
}

type slot[V any] struct {
	key uint64
	cell[V]
}

func bitsOf[K comparable](key K) uint64 {
	if unsafe.Sizeof(key) == 4 { // decided when the type is compiled
		return uint64(*(*uint32)(unsafe.Pointer(&key)))
	}
	halves := (*[2]uint32)(unsafe.Pointer(&key))
	return uint64(halves[0]) | uint64(halves[1])<<32
}

// Find returns the value under a key, or nil. The pointer is good until the map gains or loses a key.
func (m *Map[K, V]) Find(key K) *V {
	k := bitsOf(key)
	if i := k - m.first; i < uint64(len(m.dense)) {
		if c := &m.dense[i]; c.used {
			return &c.value
		}
		return nil
	}
	if m.hashed&bitOf(k) == 0 {
		return nil
	}
	for slots, i := m.slots, m.home(k); i < uint(len(slots)) && slots[i].used; i = (i + 1) & uint(len(slots)-1) {
		if slots[i].key == k {
			return &slots[i].value
		}
	}
	return nil
}

// Lookup returns the value under a key, and whether there is one.
func (m *Map[K, V]) Lookup(key K) (value V, ok bool) {
	if found := m.Find(key); found != nil {
		return *found, true
	}
	return value, false
}

// Get returns the value under a key, or zero.
func (m *Map[K, V]) Get(key K) (value V) {
	if found := m.Find(key); found != nil {
		return *found
	}
	return value
}

// Set stores a value under a key.
func (m *Map[K, V]) Set(key K, value V) {
	if size := unsafe.Sizeof(key); size != 4 && size != 8 {
		panic("flat: a key must have four or eight bytes")
	}
	m.set(bitsOf(key), value)
}

// Delete removes a key.
func (m *Map[K, V]) Delete(key K) { m.remove(bitsOf(key)) }

// Len returns the number of keys.
func (t *table[V]) Len() int { return t.count }

// Clear removes every key, and keeps the memory.
func (t *table[V]) Clear() {
	clear(t.dense)
	clear(t.slots)
	t.count, t.hashed = 0, 0
}

// Transform replaces every value with what f returns for it. The order is
// arbitrary, so f must not depend on it.
func (t *table[V]) Transform(f func(V) V) {
	t.each(func(_ uint64, value *V) { *value = f(*value) })
}

func (t *table[V]) each(visit func(key uint64, value *V)) {
	for i := range t.dense {
		if c := &t.dense[i]; c.used {
			visit(t.first+uint64(i), &c.value)
		}
	}
	for i := range t.slots {
		if s := &t.slots[i]; s.used {
			visit(s.key, &s.value)
		}
	}
}

// home returns the slot at which the search for a key starts.
func (t *table[V]) home(key uint64) uint { return uint(key * golden >> (t.shift & 63)) }

const golden = 0x9e3779b97f4a7c15

func bitOf(key uint64) uint64 { return 1 << (key * golden >> 58) }

// search returns the slot of a key, or the free one where it would go.
func (t *table[V]) search(key uint64) uint {
	slots, i := t.slots, t.home(key)
	for slots[i].used && slots[i].key != key {
		i = (i + 1) & uint(len(slots)-1)
	}
	return i
}

func (t *table[V]) set(key uint64, value V) {
	var c *cell[V]
	switch i := key - t.first; {
	case i < uint64(len(t.dense)):
		c = &t.dense[i]
	case roomFor(t.count+1, len(t.slots)):
		s := &t.slots[t.search(key)]
		s.key, c, t.hashed = key, &s.cell, t.hashed|bitOf(key)
	default:
		t.grow(key)
		t.set(key, value)
		return
	}
	if !c.used {
		t.count++
	}
	c.value, c.used = value, true
}

// roomFor keeps the slots sparse while that costs little memory, since a second probe is a mispredicted branch.
func roomFor(keys, slots int) bool {
	const small = 2048
	return 4*keys <= slots || 2*keys <= slots && slots >= small
}

// grow makes room for a further key. It chooses an array if the keys differ only in
// their first four bytes, and fill enough of the range from zero to the largest.
func (t *table[V]) grow(further uint64) {
	const cellsPerKey = 8
	old, first, span := *t, further&^math.MaxUint32, further&math.MaxUint32
	old.each(func(key uint64, _ *V) { span = max(span, key^first) })
	if span < cellsPerKey*uint64(old.count+1) && span < math.MaxInt32 {
		*t = table[V]{dense: make([]cell[V], span+span/2+1), first: first}
	} else {
		size := 8
		for !roomFor(old.count+1, size) {
			size *= 2
		}
		*t = table[V]{slots: make([]slot[V], size), shift: uint8(bits.LeadingZeros64(uint64(size - 1)))}
	}
	old.each(func(key uint64, value *V) { t.set(key, *value) })
}

// remove closes the gap that a key leaves among the slots, so that no search stops short.
func (t *table[V]) remove(key uint64) {
	if i := key - t.first; i < uint64(len(t.dense)) && t.dense[i].used {
		t.dense[i] = cell[V]{}
		t.count--
	}
	if len(t.slots) == 0 {
		return
	}
	gap, mask := t.search(key), uint(len(t.slots)-1)
	if !t.slots[gap].used {
		return
	}
	for i := (gap + 1) & mask; t.slots[i].used; i = (i + 1) & mask {
		if (i-t.home(t.slots[i].key))&mask >= (i-gap)&mask {
			t.slots[gap], gap = t.slots[i], i
		}
	}
	t.slots[gap] = slot[V]{}
	t.count--
}
