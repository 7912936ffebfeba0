package emulation

import (
	"math"
	"time"
)

// agenda holds the events that are due, and is the simulator's innermost loop. Most
// new events are among the next few to run. So the earliest are kept in a short sorted
// list, where that takes a few moves, and only the rest go into a wheel.
type agenda struct {
	// After some padding, soon has count events from the latest to the next. Each is one word, which is
	// quick to move: a time, and below it a seat in events. The words after those name the free seats.
	soon  [2 * seats]uint64
	count uint
	// Events that are due before bound go into the list, and all of those come before any in later.
	bound  time.Duration
	last   time.Duration // the latest that any was due
	events [seats]Event
	later  wheel
}

const (
	seatBits = 5
	seats    = 1 << seatBits
	// near is how many of the next events a new one usually comes among.
	near = 12
	// The words of the padding are later than any, which ends a search.
	padding = near + 1
	// distant is the first time that the list does not take, since a word could not hold much more. It is some 9 years.
	distant = 1 << (63 - seatBits)
)

// word returns a place in the list, counting from 1. The remainder changes nothing, but spares a check of the index.
func (a *agenda) word(i uint) *uint64 { return &a.soon[(padding-1+i)%uint(len(a.soon))] }

func dueOf(word uint64) time.Duration { return time.Duration(word >> seatBits) }

func (a *agenda) next() (due time.Duration, ok bool) {
	if a.count == 0 {
		return a.refill()
	}
	return dueOf(*a.word(a.count)), true
}

// pop must follow a call of next that found an event.
func (a *agenda) pop() Event {
	if a.count == 0 {
		p, _ := a.later.earliest()
		return a.later.pop(p, 1)[0].event
	}
	return a.popSoon()
}

func (a *agenda) popSoon() Event {
	word := *a.word(a.count)
	a.count--
	return a.events[word%seats]
}

func (a *agenda) push(due time.Duration, event Event) {
	a.last = max(a.last, due)
	if due >= a.bound || a.count == seats {
		a.pushBeyond(due, event)
		return
	}
	i := a.count % seats
	a.count++
	seat := *a.word(i + 1) % seats
	a.events[seat] = event
	// The events that must run before this one have the words up to limit.
	word, limit := uint64(due)<<seatBits|seat, uint64(due)<<seatBits|(seats-1)
	switch {
	case *a.word(i) > limit:
	case *a.word(i - near) > limit:
		// A loop of fixed length, whose body has no branch, is quicker than one whose end is mispredicted.
		next := (*[near]uint64)(a.soon[padding+i-near:])
		for j := range next {
			other := next[j]
			stays := other
			if other <= limit {
				stays, word = word, other
			}
			next[j] = stays
		}
	default:
		for ; *a.word(i) <= limit; i-- {
			*a.word(i + 1) = *a.word(i)
		}
	}
	*a.word(i + 1) = word
}

// pushBeyond adds an event that the list cannot take as it is.
func (a *agenda) pushBeyond(due time.Duration, event Event) {
	switch {
	case a.soon[0] == 0:
		a.bound = distant
		for i := range padding {
			a.soon[i] = math.MaxUint64
		}
		for seat := range uint64(seats) {
			a.soon[padding+seat] = seat
		}
	case due < a.bound:
		a.spill()
	default:
		a.later.pushLast(due, event)
		return
	}
	a.push(due, event)
}

// spill moves the later half of a full list to the wheel.
func (a *agenda) spill() {
	latest, rest := a.soon[padding:][:seats/2], a.soon[padding+seats/2:][:seats/2]
	for i, word := range latest {
		a.bound = dueOf(word)
		a.later.pushFirst(a.bound, a.events[word%seats])
		latest[i], rest[i] = rest[i], word
	}
	a.count = seats / 2
}

// refill moves the wheel's earliest events to an empty list, and returns when the first is due.
func (a *agenda) refill() (due time.Duration, ok bool) {
	const few = seats * 3 / 4
	w := &a.later
	p, ok := w.earliest()
	for ; ok && p.level > 0 && (w.length(p) > few || w.start(p) >= distant); p, ok = w.earliest() {
		w.split(p)
	}
	if !ok || w.start(p) >= distant {
		return w.start(p), ok
	}
	// A bucket that is still too long is on level 0, so its events are in order. The others are close to that,
	// and each event moves only a little.
	list := a.soon[padding:][:min(w.length(p), few)]
	for i := len(list); i > 0; {
		for _, e := range w.pop(p, i) {
			i--
			seat, j := list[i]%seats, i
			for ; j+1 < len(list) && dueOf(list[j+1]) > e.due; j++ {
				list[j] = list[j+1]
			}
			list[j], a.events[seat] = uint64(e.due)<<seatBits|seat, e.event
		}
	}
	a.count, a.bound = uint(len(list)), distant
	if p, ok = w.earliest(); ok {
		a.bound = min(w.start(p), distant)
	}
	return dueOf(*a.word(a.count)), true
}
