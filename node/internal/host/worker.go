package host

import (
	"fmt"
	"time"

	"github.com/cachebed/cachebed/emulation"
	"github.com/cachebed/cachebed/node/internal/driver"
	"github.com/cachebed/cachebed/node/internal/noderuntime"
	"github.com/cachebed/cachebed/node/internal/probe"
	"github.com/cachebed/cachebed/node/internal/stats"
	"github.com/cachebed/cachebed/node/internal/workload"
	"github.com/cachebed/cachebed/protocols"
)

// Worker runs one transaction after another until the end of the run.
type Worker struct {
	*Client

	driver  *noderuntime.Worker
	source  *workload.Source
	plan    []driver.Op
	txn     protocols.Txn // the latest attempt
	current *attempt      // nil between attempts
	issued  time.Duration // when the latest operation was
	queued  time.Duration // how long the transaction had waited when the worker took it
}

// attempt is the event that moves an attempt from one operation to the next.
// Each attempt has its own, so the events of an aborted one are easy to ignore.
type attempt struct {
	worker *Worker
	began  time.Duration
	paused time.Duration // in all

	work    int64 // the user work, and then the pause, that follow the last operation
	pause   time.Duration
	working bool
	asleep  bool          // in a pause
	since   time.Duration // when the work began
}

func (w *Worker) nextTransaction() {
	next := &w.driver.Next
	w.plan, next.Started = w.source.Next(w.charged)
	w.queued = max(0, w.charged-next.Started)
	w.clock.At(max(next.Started, w.charged), (*turn)(w))
}

// turn is the event at which a worker's next attempt is due.
type turn Worker

func (e *turn) Fire() { (*Worker)(e).nextAttempt() }

func (w *Worker) nextAttempt() {
	w.betweenHandlers()
	if w.node.Stopped() {
		w.node.Postpone(w.nextAttempt)
		return
	}
	w.txn = w.driver.Next
	if w.model.ActiveLimit > 0 {
		w.signal(protocols.FirstServer, askToStart, w.txn)
	} else {
		w.begin()
	}
}

func (w *Worker) begin() {
	if w.node.Stopped() { // since it asked to start, so it must not keep the place
		w.end()
		w.node.Postpone(w.nextAttempt)
	} else if now := w.clock.Now(); now < w.model.End {
		w.current = &attempt{worker: w, began: now}
		w.driver.Start(w.txn, w.plan, now)
		w.issue()
	}
}

func (w *Worker) issue() {
	w.issued = w.clock.Now()
	if w.probe != nil {
		op, step := w.driver.Op()
		w.probe.Issued(w.txn, *op, step)
	}
	if w.watcher != nil {
		op, step := w.driver.Op()
		w.watcher.Issued(w.txn, *op, step)
	}
	w.Serve(w.txn)
	w.driver.Issue()
}

func (w *Worker) answered(op *driver.Op) {
	w.reportWait(op)
	if op.Kind == driver.Commit {
		w.committed()
		return
	}
	w.current.work, w.current.pause = op.Work, op.Pause
	w.clock.At(w.charged, w.current)
}

func (w *Worker) reportWait(op *driver.Op) {
	switch waited := w.clock.Now() - w.issued; {
	case waited == 0 || op.Kind == driver.Begin:
	case op.Kind == driver.Read:
		w.recorder.Spent(w.id, stats.Fetching, waited)
	default:
		w.recorder.Spent(w.id, stats.Validating, waited)
	}
}

func (w *Worker) committed() {
	a, before := w.current, stats.Restarting
	if w.txn.Attempt == 1 {
		before = stats.Pausing
	}
	w.recorder.Spent(w.id, stats.Queueing, w.queued)
	w.recorder.Spent(w.id, before, a.began-w.txn.Started-w.queued)
	w.recorder.Spent(w.id, stats.Pausing, a.paused)
	w.end()
	w.recorder.Committed(w.txn)
	if w.probe != nil {
		w.probe.Committed(w.txn)
	}
	if w.watcher != nil {
		w.watcher.Committed(w.txn)
	}
	w.source.Committed(w.clock.Now() - w.txn.Started)
	w.nextTransaction()
}

func (w *Worker) aborted(cause protocols.Cause, unanswered *driver.Op) {
	if unanswered != nil {
		w.reportWait(unanswered)
	}
	if a := w.current; a.working {
		a.reportWork(w.cpu.Cancel(a))
	}
	// A fault can end an attempt in its pause. The next must not wait for that, nor must the messages.
	if w.current.endPause(); len(w.unread) > 0 && w.pausing == 0 {
		w.clock.At(w.clock.Now(), emulation.Func(w.readMail))
	}
	w.end()
	w.recorder.Aborted(w.txn, cause)
	if w.probe != nil {
		w.probe.Aborted(w.txn, cause)
	}
	var pause time.Duration
	w.plan, pause = w.source.Restart(w.plan, w.clock.Now()-w.txn.Started)
	w.clock.At(w.charged+pause, (*turn)(w))
}

func (w *Worker) end() {
	w.current = nil
	if w.model.ActiveLimit > 0 {
		w.signal(protocols.FirstServer, ended, w.txn)
	}
}

// Fire takes the next of these steps that is due: user work, a pause, and the
// next operation.
func (a *attempt) Fire() {
	w := a.worker
	if a != w.current {
		return
	}
	if a.working {
		a.reportWork(0)
	}
	switch now := w.clock.Now(); {
	case w.node.Stopped():
		w.node.Postpone(a.Fire)
	case a.work > 0:
		a.working, a.since = true, now
		w.cpu.User(a.work, a)
	case a.pause > 0:
		w.pausing++
		a.asleep = true
		w.clock.At(now+a.pause, emulation.Func(a.wake))
		a.paused, a.pause = a.paused+a.pause, 0
	default:
		w.issue()
	}
}

func (a *attempt) wake() {
	a.endPause()
	a.worker.readMail()
	a.Fire()
}

func (a *attempt) endPause() {
	if a.asleep {
		a.asleep = false
		a.worker.pausing--
	}
}

func (a *attempt) reportWork(saved time.Duration) {
	w, now := a.worker, a.worker.clock.Now()
	slot := emulation.Slot{Start: now - (w.cpu.Cost(a.work) - saved), End: now}
	a.working, a.work = false, 0
	*w.busy += stats.TotalTime(w.recorder.Within(slot))
	w.recorder.Visited(w.id, stats.ClientCPU, now-a.since)
	if w.probe != nil {
		w.report(w.id, probe.UserWork, &w.txn, "", a.since, slot)
	}
}

// Running reports whether an attempt is under way.
func (w *Worker) Running() bool { return w.current != nil }

// Began returns when the running attempt began.
func (w *Worker) Began() time.Duration { return w.current.began }

// Blocked describes the operation that the protocol has not answered, and says
// since when. The description is empty if there is none.
func (w *Worker) Blocked() (what string, since time.Duration) {
	if !w.driver.Outstanding() {
		return "", 0
	}
	op, _ := w.driver.Op()
	if op.Key.Page == 0 {
		return fmt.Sprintf("the %v of %v", op.Kind, w.txn), w.issued
	}
	return fmt.Sprintf("the %v of page %d by %v", op.Kind, op.Key.Page, w.txn), w.issued
}
