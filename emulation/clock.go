// Package emulation provides the clocks and the rate limiters that stand in
// for hardware: CPUs, disks and a network.
//
// A limiter is a reservation queue: work finishes at
// max(arrival, busyUntil) + cost. Unlike a token bucket, it gives a burst
// nothing for free. Times are model time since the start of a run. Limiters
// belong to the goroutine that runs their clock.
package emulation

import "time"

// Event is something that happens at a model time.
type Event interface{ Fire() }

// Func makes an Event of a function.
type Func func()

// Fire calls f.
func (f Func) Fire() { f() }

// Clock runs events one at a time, by time and then in the order scheduled.
type Clock interface {
	// Now returns the time of the running event. It never goes back.
	Now() time.Duration
	// At schedules e for time t, or for now if t has passed.
	At(t time.Duration, e Event)
}

// Virtual is a Clock that jumps from one event to the next. The zero value is
// ready at time zero.
type Virtual struct {
	now    time.Duration
	agenda agenda
}

// Now implements [Clock].
func (v *Virtual) Now() time.Duration { return v.now }

// At implements [Clock].
func (v *Virtual) At(t time.Duration, e Event) { v.agenda.push(max(t, v.now), e) }

// Step runs the next event if it is due by limit, and reports whether it did.
func (v *Virtual) Step(limit time.Duration) bool {
	a := &v.agenda
	if due := dueOf(*a.word(a.count)); a.count > 0 && due <= limit { // the usual case, which makes no other call
		v.now = due
		a.popSoon().Fire()
		return true
	}
	due, ok := a.next()
	if !ok || due > limit {
		return false
	}
	v.now = due
	a.pop().Fire()
	return true
}

// Last returns the time of the last event that is scheduled, if there is one.
func (v *Virtual) Last() (due time.Duration, ok bool) {
	_, ok = v.agenda.next()
	return v.agenda.last, ok
}
