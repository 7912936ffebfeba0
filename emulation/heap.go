package emulation

import (
	"math/bits"
	"time"
)

// heap is a binary heap of events. For speed it is not container/heap, its entries
// hold no pointers, and it compares without branching.
type heap struct {
	entries []entry
	events  []Event
	free    []uint32 // indexes into events
	pushed  uint64
}

type entry struct {
	due time.Duration
	// order settles ties. It counts away from middle, upwards or downwards.
	order uint64
	event uint32
}

const middle = 1 << 63

// before returns 1 if e comes first, and otherwise 0. No time is negative.
func (e *entry) before(f *entry) int {
	_, borrow := bits.Sub64(e.order, f.order, 0)
	_, borrow = bits.Sub64(uint64(e.due), uint64(f.due), borrow)
	return int(borrow)
}

// pushLast adds an event after those that are due at the same time.
func (h *heap) pushLast(due time.Duration, event Event) { h.push(due, middle+h.pushed, event) }

// pushFirst adds an event before those that are due at the same time.
func (h *heap) pushFirst(due time.Duration, event Event) { h.push(due, middle-h.pushed, event) }

func (h *heap) push(due time.Duration, order uint64, event Event) {
	h.pushed++
	e := entry{due, order, uint32(len(h.events))}
	if last := len(h.free) - 1; last >= 0 {
		e.event, h.free = h.free[last], h.free[:last]
		h.events[e.event] = event
	} else {
		h.events = append(h.events, event)
	}
	h.entries = append(h.entries, e)
	entries, i := h.entries, len(h.entries)-1
	for ; i > 0 && e.before(&entries[(i-1)/2]) == 1; i = (i - 1) / 2 {
		entries[i] = entries[(i-1)/2]
	}
	entries[i] = e
}

// next returns when the first event is due, or never.
func (h *heap) next() time.Duration {
	if len(h.entries) == 0 {
		return never
	}
	return h.entries[0].due
}

// pop removes the first event of a heap that is not empty.
func (h *heap) pop() (time.Duration, Event) {
	entries, last := h.entries, len(h.entries)-1
	first, e, i := entries[0], entries[last], 0
	for child := 1; child < last; child = 2*i + 1 {
		child += entries[child+1].before(&entries[child])
		if child == last || e.before(&entries[child]) == 1 {
			break
		}
		entries[i], i = entries[child], child
	}
	entries[i] = e
	h.entries, h.free = entries[:last], append(h.free, first.event)
	return first.due, h.events[first.event]
}
