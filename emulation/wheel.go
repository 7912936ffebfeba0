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
	free    *chunk
}

const (
	digitBits = 6
	digits    = 1 << digitBits
	levels    = (63 + digitBits - 1) / digitBits
)

// bucket is a list in which the events of any one time are in the order that they must run.
type bucket struct {
	first, last *chunk
	length      int
}

// chunk is a part of a list. It holds several events, since following a pointer for each would be slow.
type chunk struct {
	next     *chunk
	from, to uint // the entries in use
	entries  [chunkSize]entry
}

const chunkSize = 16

type entry struct {
	due   time.Duration
	event Event
}

// place names a bucket.
type place struct{ level, digit uint }

// pushLast adds an event after those that are due at the same time.
func (w *wheel) pushLast(due time.Duration, event Event) {
	if due < w.base || w.buckets == nil {
		w.reach(due)
	}
	b := w.open(due)
	switch {
	case b.length == 0:
		b.first = w.newChunk(0, nil)
		b.last = b.first
	case b.last.to == chunkSize:
		b.last.next = w.newChunk(0, nil)
		b.last = b.last.next
	}
	c := b.last
	c.entries[c.to%chunkSize] = entry{due, event}
	c.to++
	b.length++
}

// pushFirst adds an event before those that are due at the same time.
func (w *wheel) pushFirst(due time.Duration, event Event) {
	w.reach(due)
	b := w.open(due)
	if b.length == 0 {
		w.pushLast(due, event)
		return
	}
	if b.first.from == 0 {
		b.first = w.newChunk(chunkSize, b.first)
	}
	b.first.from--
	b.first.entries[b.first.from] = entry{due, event}
	b.length++
}

// newChunk returns an empty chunk that will fill from an entry.
func (w *wheel) newChunk(at uint, next *chunk) *chunk {
	c := w.free
	if c == nil {
		c = new(chunk)
	}
	w.free, c.next, c.from, c.to = c.next, next, at, at
	return c
}

func (w *wheel) release(c *chunk) (next *chunk) {
	next, c.next, w.free = c.next, w.free, c
	return next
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

// earliest returns the first bucket that has an event, if any does.
func (w *wheel) earliest() (p place, ok bool) {
	for level := range w.filled {
		if filled := w.filled[level]; filled != 0 {
			return place{uint(level), uint(bits.TrailingZeros64(filled))}, true
		}
	}
	return place{}, false
}

func (w *wheel) length(p place) int { return w.buckets[p.level][p.digit].length }

// start returns the first time that belongs in a bucket. On level 0 it is the only one.
func (w *wheel) start(p place) time.Duration {
	shift := p.level * digitBits
	return (w.base>>shift&^(digits-1) | time.Duration(p.digit)) << shift
}

// split spreads the earliest bucket over the levels below its own.
func (w *wheel) split(p place) {
	w.base = w.start(p)
	w.pushAll(w.empty(p))
}

// reach sees to it that a time has a bucket. It is before base only if the clock has looked ahead,
// since that otherwise moves to base, or beyond, as soon as a bucket has been split.
func (w *wheel) reach(due time.Duration) {
	if w.buckets == nil {
		w.buckets = new([levels][digits]bucket)
	}
	if due >= w.base {
		return
	}
	var lists []*chunk
	for p, ok := w.earliest(); ok && p.level < w.levelOf(due); p, ok = w.earliest() {
		lists = append(lists, w.empty(p))
	}
	w.base = due
	for _, list := range lists {
		w.pushAll(list)
	}
}

// empty takes the list out of a bucket.
func (w *wheel) empty(p place) (list *chunk) {
	b := &w.buckets[p.level][p.digit]
	list, b.length = b.first, 0
	w.filled[p.level] &^= 1 << p.digit
	return list
}

func (w *wheel) pushAll(list *chunk) {
	for c := list; c != nil; c = w.release(c) {
		for _, e := range c.entries[c.from:c.to] {
			w.pushLast(e.due, e.event)
		}
	}
}

// pop removes the first events in a bucket's list: at least one, and at most limit. They are good until the next push.
func (w *wheel) pop(p place, limit int) []entry {
	b := &w.buckets[p.level][p.digit]
	c := b.first
	popped := c.entries[c.from:min(c.to, c.from+uint(limit))]
	if c.from += uint(len(popped)); c.from == c.to {
		b.first = w.release(c)
	}
	if b.length -= len(popped); b.length == 0 {
		w.filled[p.level] &^= 1 << p.digit
	}
	return popped
}
