package world

import (
	"fmt"
	"slices"
	"time"

	"github.com/cachebed/cachebed/node/internal/driver"
	"github.com/cachebed/cachebed/node/internal/noderuntime"
	"github.com/cachebed/cachebed/protocols"
)

// client implements [noderuntime.ClientMachine].
type client struct {
	machine

	runtime noderuntime.Client
	workers []worker
	plans   []Plan // by transaction number, from 1
	// touched lists the keys that were asked for, the latest last.
	touched []protocols.Key
}

// worker runs transactions one after another, and restarts each until it commits.
type worker struct {
	*client

	driver *noderuntime.Worker
	plan   Plan // nil when it has none left
	cause  protocols.Cause
}

func (c *client) worker(txn protocols.Txn) *worker { return &c.workers[c.w.system.Log.Worker(txn)] }

// give hands an idle client its next transactions.
func (c *client) give(plans []Plan) {
	c.w.unfinished += len(plans)
	given := len(c.plans)
	c.plans = slices.Concat(c.plans, plans)
	for i := range min(len(plans), len(c.workers)) {
		txn := protocols.Txn{Client: c.id, Number: uint32(given + i + 1), Attempt: 1}
		c.worker(txn).driver.Next = txn
		c.worker(txn).begin()
	}
}

func (c *worker) begin() {
	c.w.progressed, c.plan = len(c.w.taken), nil
	if number := int(c.driver.Next.Number); number <= len(c.plans) {
		c.plan = c.plans[number-1]
		c.offer(0)
	}
}

func (c *worker) offer(step int) {
	op := c.plan[step]
	label := Label{Kind: Operation, Node: c.id, Name: op.Kind.String(), Txn: timeless(c.driver.Next), Key: op.Key}
	if op.Kind == driver.Call {
		label.Name += " " + op.Call.Path
	}
	c.w.offer(label, step)
}

func (c *worker) issue(step int) {
	switch op := c.plan[step]; op.Kind {
	case driver.Begin:
		if c.driver.Next.Attempt == 1 {
			c.driver.Next.Started = c.w.now()
		}
		c.driver.Start(c.driver.Next, c.plan, c.w.now())
	case driver.Read, driver.Write:
		if i := slices.Index(c.touched, op.Key); i >= 0 {
			c.touched = slices.Delete(c.touched, i, i+1)
		}
		c.touched = append(c.touched, op.Key)
	}
	c.driver.Issue()
}

func (c *worker) proceed() {
	_, step := c.driver.Op()
	c.offer(step)
}

func (c *client) HistoryTime() time.Duration { return c.w.now() }

func (c *client) Saw(txn protocols.Txn, op *driver.Op, value protocols.Value, from protocols.Source) {
	c.w.called('V', uint64(digest(value).with(uint64(from))))
	if t := c.w.trace; t != nil {
		t.effect(c.id, fmt.Sprintf("%v sees %s=%s", txn, t.Key(op.Key), valueName(value)))
	}
	c.Answered(txn, op)
}

func (c *client) Answered(txn protocols.Txn, op *driver.Op) {
	c.w.called('R', 0)
	if t := c.w.trace; t != nil {
		t.resumed(c.id, txn, *op)
	}
	if op.Kind != driver.Commit {
		c.worker(txn).proceed()
		return
	}
	c.w.totals.Commits++
	c.w.unfinished--
	c.w.effects.Committed = true
	c.worker(txn).begin()
}

func (c *client) Aborted(txn protocols.Txn, cause protocols.Cause, _ *driver.Op) {
	c.w.called('A', uint64(digest(0).withText(string(cause))))
	if t := c.w.trace; t != nil {
		t.effect(c.id, fmt.Sprintf("%v aborts (%s)", txn, cause))
	}
	worker := c.worker(txn)
	c.w.totals.Aborts++
	c.w.aborted, worker.cause = len(c.w.taken), cause
	ofAttempt := func(e Event) bool { return e.Kind == Operation && e.Txn == timeless(txn) }
	c.w.ready, c.w.withheld = slices.DeleteFunc(c.w.ready, ofAttempt), slices.DeleteFunc(c.w.withheld, ofAttempt)
	worker.offer(0)
}

// audit returns a plan that reads and writes keys. It starts with those touched
// last, or its own misses would evict the copies that it is there to test.
func (c *client) audit(keys []protocols.Key) Plan {
	plan := append(make(Plan, 0, 2*len(keys)+2), driver.Op{Kind: driver.Begin})
	add := func(key protocols.Key) {
		plan = append(plan, driver.Op{Kind: driver.Read, Key: key}, driver.Op{Kind: driver.Write, Key: key})
	}
	for _, key := range slices.Backward(c.touched) {
		if slices.Contains(keys, key) {
			add(key)
		}
	}
	for _, key := range keys {
		if !slices.Contains(c.touched, key) {
			add(key)
		}
	}
	return append(plan, driver.Op{Kind: driver.Commit})
}
