package emulation

import (
	"math/bits"
	"time"
)

// wheel is a hierarchical timing wheel: a queue of events in which the work for each does not
// grow with their number. A time is read as digits. An event lies on the level of the highest digit
// in which its time differs from base, in the bucket that its own digit names. So the buckets are in
// order of time, and each is split further only when its turn comes.
type wheel struct {
	base    time.Duration // no event is earlier
	buckets *[levels][digits]bucket
	filled  [levels]uint64 // a bit for each bucket that has an event
	// entries holds all the lists. Its first is not used, so that 0 ends a list.
	entries []entry
	free    int32
}

const (
	digitBits = 6
	digits    = 1 << digitBits
	levels    = (63 + digitBits - 1) / digitBits
)

// bucket is a list in which the events of any one time are in the order that they must run.
type bucket struct{ first, last, length int32 }

type entry struct {
	due   time.Duration
	event Event
	next  int32
}

// place names a bucket.
type place struct{ level, digit uint }

// pushLast adds an event after those that are due at the same time.
func (w *wheel) pushLast(due time.Duration, event Event) {
	if w.free == 0 || due < w.base {
		w.makeRoom(due)
	}
	i := w.newEntry(due, event)
	w.append(w.open(due), i)
}

// pushFirst adds an event before those that are due at the same time.
func (w *wheel) pushFirst(due time.Duration, event Event) {
	w.makeRoom(due)
	i := w.newEntry(due, event)
	b := w.open(due)
	if b.length++; b.length == 1 {
		b.last = i
	}
	w.entries[i].next, b.first = b.first, i
}

// makeRoom sees to it that an entry is free, and that a time has a bucket.
func (w *wheel) makeRoom(due time.Duration) {
	if w.buckets == nil {
		w.buckets, w.entries = new([levels][digits]bucket), make([]entry, 1)
	}
	if due < w.base {
		w.rewind(due)
	}
	if w.free == 0 {
		w.free, w.entries = int32(len(w.entries)), append(w.entries, entry{})
	}
}

func (w *wheel) newEntry(due time.Duration, event Event) int32 {
	i := w.free
	e := &w.entries[i]
	w.free, e.due, e.event, e.next = e.next, due, event, 0
	return i
}

func (w *wheel) levelOf(due time.Duration) uint {
	return uint(uint32(bits.Len64(uint64(due^w.base)|1)-1) / digitBits)
}

// open returns the bucket for a time, which the caller must then fill.
func (w *wheel) open(due time.Duration) *bucket {
	level := w.levelOf(due)
	digit := uint(due>>(level*digitBits%64)) % digits
	w.filled[level] |= 1 << digit
	return &w.buckets[level][digit]
}

// append adds an entry, which has no next, to a bucket.
func (w *wheel) append(b *bucket, i int32) {
	if b.length++; b.length == 1 {
		b.first = i
	} else {
		w.entries[b.last].next = i
	}
	b.last = i
}

// earliest returns the first bucket that has an event, if any does.
func (w *wheel) earliest() (p place, ok bool) {
	for level := range w.filled {
		if filled := w.filled[level]; filled != 0 {
			return place{uint(level), uint(bits.TrailingZeros64(filled))}, true
		}
	}
	return place{}, false
}

func (w *wheel) length(p place) int32 { return w.buckets[p.level][p.digit].length }

// start returns the first time that belongs in a bucket. On level 0 it is the only one.
func (w *wheel) start(p place) time.Duration {
	shift := p.level * digitBits
	return (w.base>>shift&^(digits-1) | time.Duration(p.digit)) << shift
}

// split spreads the earliest bucket over the levels below its own.
func (w *wheel) split(p place) {
	w.base = w.start(p)
	w.appendAll(w.empty(p))
}

// rewind makes room for an event before base. That happens only if the clock has looked ahead,
// since it otherwise moves to base, or beyond, as soon as a bucket has been split.
func (w *wheel) rewind(due time.Duration) {
	var lists []int32
	for p, ok := w.earliest(); ok && p.level < w.levelOf(due); p, ok = w.earliest() {
		lists = append(lists, w.empty(p))
	}
	w.base = due
	for _, first := range lists {
		w.appendAll(first)
	}
}

// empty takes the list out of a bucket, and returns its first entry.
func (w *wheel) empty(p place) (first int32) {
	b := &w.buckets[p.level][p.digit]
	first, *b = b.first, bucket{}
	w.filled[p.level] &^= 1 << p.digit
	return first
}

func (w *wheel) appendAll(first int32) {
	for i := first; i != 0; {
		e := &w.entries[i]
		w.append(w.open(e.due), i)
		i, e.next = e.next, 0
	}
}

// pop removes the first event in a bucket's list.
func (w *wheel) pop(p place) (time.Duration, Event) {
	b := &w.buckets[p.level][p.digit]
	e := &w.entries[b.first]
	b.first, e.next, w.free = e.next, w.free, b.first
	if b.length--; b.length == 0 {
		w.filled[p.level] &^= 1 << p.digit
	}
	return e.due, e.event
}
