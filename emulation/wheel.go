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
func (w *wheel) pushLast(due time.Duration, event Event) { w.append(w.newEntry(due, event)) }

// pushFirst adds an event before those that are due at the same time.
func (w *wheel) pushFirst(due time.Duration, event Event) {
	i := w.newEntry(due, event)
	b := w.open(due)
	if b.length++; b.length == 1 {
		b.last = i
	}
	w.entries[i].next, b.first = b.first, i
}

func (w *wheel) newEntry(due time.Duration, event Event) int32 {
	if w.buckets == nil {
		w.buckets, w.entries = new([levels][digits]bucket), make([]entry, 1)
	}
	if due < w.base {
		w.rewind(due)
	}
	i := w.free
	if i == 0 {
		i, w.entries = int32(len(w.entries)), append(w.entries, entry{})
	}
	e := &w.entries[i]
	w.free, e.due, e.event = e.next, due, event
	return i
}

// open returns the bucket for a time, which the caller must then fill.
func (w *wheel) open(due time.Duration) *bucket {
	level := uint(bits.Len64(uint64(due^w.base)|1)-1) / digitBits
	digit := uint(due>>(level*digitBits%64)) % digits
	w.filled[level] |= 1 << digit
	return &w.buckets[level][digit]
}

func (w *wheel) append(i int32) {
	e := &w.entries[i]
	b := w.open(e.due)
	if b.length++; b.length == 1 {
		b.first = i
	} else {
		w.entries[b.last].next = i
	}
	e.next, b.last = 0, i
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

// rewind makes room for an event before base. It seldom comes to that, since the clock
// moves to base, or beyond, as soon as a bucket has been split.
func (w *wheel) rewind(due time.Duration) {
	var lists []int32
	for p, ok := w.earliest(); ok; p, ok = w.earliest() {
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
		next := w.entries[i].next
		w.append(i)
		i = next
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
