package world

import (
	"fmt"
	"slices"
)

// These count the steps since the last commit.
const (
	// patience is how long a scheduler may be unfair. No protocol can make
	// progress while the event that it needs is withheld.
	patience = 300
	// stallLimit is how long a run may go on before it counts as stalled.
	stallLimit = 10_000
	// restartLimit replaces it while a long timer is running, or transactions keep aborting.
	// Where age does not settle conflicts, two may abort each other hundreds of times before luck does.
	restartLimit = 100_000
)

// Finish runs until the world is at rest, audits it and checks the history
// against the protocol's guarantee. It returns nil if all is well.
func (w *World) Finish() *Failure {
	w.Settle()
	w.restedAt, w.scheduler = len(w.taken), Orderly{}
	for _, id := range w.c.Auditors {
		if c := &w.clients[id-1]; w.failure == nil {
			c.give([]Plan{c.audit(w.c.AuditKeys)})
			w.Settle()
		}
	}
	for i := 0; i < len(w.network.packets) && w.failure == nil; i++ {
		w.intact(&w.network.packets[i])
	}
	if w.failure == nil {
		w.checkHistory()
	}
	if w.failure != nil {
		w.failure.RestedAt = w.restedAt
	}
	return w.failure
}

// Settle runs until every transaction has committed, every fault has ended, nobody
// waits and only timers are left, or until the run fails.
func (w *World) Settle() {
	w.progressed = len(w.taken)
	for w.failure == nil {
		idle := w.idle()
		switch quiet := w.sinceProgress(); {
		case idle && w.unfinished == 0 && !w.waiting():
			return
		case idle && !w.expectsTimer():
			w.stalled(false)
		case quiet >= restartLimit || quiet >= stallLimit && (w.c.FailFast || !w.restarting() && !w.hasLongTimer()):
			w.stalled(true)
		case quiet < patience:
			w.Step(w.scheduler.Choose(w.ready))
		default:
			w.Step(w.chooseFairly())
		}
	}
}

func (w *World) sinceProgress() int { return len(w.taken) - w.progressed }

func (w *World) restarting() bool {
	return w.unfinished > 0 && len(w.taken)-w.aborted < stallLimit/2
}

// idle reports whether nothing can happen unless time passes.
func (w *World) idle() bool {
	for i := range w.ready {
		if w.ready[i].Kind < Timer {
			return false
		}
	}
	return true
}

// Busy reports whether work is left that could go on.
func (w *World) Busy() bool { return w.failure == nil && (!w.idle() || w.unfinished > 0) }

// expectsTimer reports whether a timer may yet change something. Those of the sessions
// go on for ever, and have done all that they can after a few timeouts of routine.
func (w *World) expectsTimer() bool {
	if slices.ContainsFunc(w.clock.timers, timer.ofProtocol) {
		return true
	}
	const timeouts = 3
	slowest := 1.0
	for i := range w.c.Faults {
		slowest = min(slowest, 1+w.c.Faults[i].Drift)
	}
	return len(w.clock.timers) > 0 && float64(w.clock.now-w.lastActive)*slowest < float64(timeouts*w.c.SessionTimeout)
}

// hasLongTimer reports whether a timer is waiting behind thousands of shorter ones.
func (w *World) hasLongTimer() bool {
	return slices.ContainsFunc(w.clock.timers, func(t timer) bool { return len(w.taken)-t.setAt > stallLimit/10 && !t.Cancelled() })
}

func (w *World) waiting() bool {
	return slices.ContainsFunc(w.machines, func(m *machine) bool { return m.node.Waiting() })
}

// chooseFairly gets the faults over with, and then gives every event its turn. It keeps
// timers from sending more than the links carry, and from keeping a finished world busy.
func (w *World) chooseFairly() int {
	if i := slices.IndexFunc(w.ready, func(e Event) bool { return e.Kind == FaultBegins || e.Kind == FaultEnds }); i >= 0 {
		return i
	}
	const timerOdds = 16
	i := int(w.fair.Uint64() % uint64(len(w.ready)))
	if !w.ready[i].Kind.IsWork() && (w.unfinished == 0 || w.fair.Uint64()%timerOdds != 0) {
		return Orderly{}.Choose(w.ready)
	}
	return i
}

// stalled fails a run that has stopped, or that goes on without end.
func (w *World) stalled(endless bool) {
	n := NotationOf(w.c.Config)
	var proof []string
	for i := range w.clients {
		for _, worker := range w.clients[i].workers {
			if worker.plan != nil {
				proof = append(proof, worker.describe(n))
			}
		}
	}
	for _, m := range w.machines {
		for _, wait := range m.node.Waits() {
			proof = append(proof, fmt.Sprintf("On %s, %v began to wait for %v, and the wait has not ended.", n.Node(m.id), wait.Waiter, wait.Holder))
		}
	}
	switch {
	case endless:
		proof = append(proof, fmt.Sprintf("%d steps have passed since the last commit, all but %d of them in a fair order.", w.sinceProgress(), patience))
	case w.c.Config.Faults:
		proof = append(proof, "Every fault has ended, and nothing but keep-alives has happened for three session timeouts.")
	default:
		proof = append(proof, "No message, disk access or timer is outstanding.")
	}
	switch {
	case endless && w.restarting():
		w.fail(EndlessRestart, proof...)
	case w.unfinished > 0:
		w.fail(Hang, proof...)
	case w.waiting():
		w.fail(WaiterLeft, proof...)
	default:
		w.fail(EndlessMessages, proof...)
	}
	if endless {
		w.failure.Steps, w.failure.Endless = untilRepetitive(w.taken), true
	}
}

func (c *worker) describe(n Notation) string {
	const many = 20
	txn := c.driver.Next
	switch {
	case txn.Attempt > many:
		return fmt.Sprintf("T%d.%d has aborted %d times, last for %s.", c.id, txn.Number, txn.Attempt-1, c.cause)
	case c.driver.Outstanding():
		op, _ := c.driver.Op()
		return fmt.Sprintf("%v has had no answer to %q.", txn, n.Op(*op))
	default:
		return fmt.Sprintf("%v has not ended.", txn)
	}
}

// untilRepetitive returns how many steps of an endless run are worth reading:
// those up to the last of a new sort, and a few more to show the loop.
func untilRepetitive(taken []Label) int {
	const encore = 8
	seen, last := map[Label]bool{}, 0
	for i, l := range taken {
		if l.Txn.Attempt = 0; !seen[l] {
			seen[l], last = true, i+1
		}
	}
	return min(last+encore, len(taken))
}
