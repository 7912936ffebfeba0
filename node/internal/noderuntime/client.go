package noderuntime

import (
	"github.com/cachebed/cachebed/node/internal/driver"
	"github.com/cachebed/cachebed/protocols"
)

// Client is the runtime of a client. It implements [protocols.ClientHost].
type Client struct {
	Node

	// Workers share the protocol's state machine.
	Workers []Worker

	feeder   ClientMachine
	sessions []clientSession // one for each server, if there are faults
}

// Worker numbers the attempts of one transaction after another. Its machine says
// when each begins, and when each operation is issued.
type Worker struct {
	*driver.Driver

	// Next is the attempt that is running or due. The machine sets Started before a first attempt.
	Next protocols.Txn
}

// Boot builds a client. The machine may be called at once, so it must be ready.
func (c *Client) Boot(system *System, config protocols.Config, machine ClientMachine) {
	c.init(system, config, machine, c)
	c.feeder, c.Workers = machine, make([]Worker, system.Workers)
	for i := range c.Workers {
		c.Workers[i] = Worker{driver.New(system.Log), protocols.Txn{Client: config.Self, Number: uint32(i + 1), Attempt: 1}}
	}
	if config.Faults {
		c.openFirstSessions()
	}
	c.build()
}

func (c *Client) build() {
	protocol := c.system.Protocol.NewClient(c, c.config)
	c.attach(protocol)
	for _, w := range c.Workers {
		w.Attach(protocol)
	}
}

// KnowsMethods reports whether the protocol acts on method calls.
func (c *Client) KnowsMethods() bool {
	_, knows := c.receiver.(protocols.MethodClient)
	return knows
}

func (c *Client) worker(txn protocols.Txn) *Worker { return &c.Workers[c.system.Log.Worker(txn)] }

// Resume implements [protocols.ClientHost].
func (c *Client) Resume(txn protocols.Txn) {
	w := c.worker(txn)
	op := w.Resume(txn, c.feeder.HistoryTime())
	if op.Kind == driver.Commit {
		w.Next = protocols.Txn{Client: txn.Client, Number: txn.Number + uint32(len(c.Workers)), Attempt: 1}
	}
	c.feeder.Answered(txn, op)
}

// ResumeRead implements [protocols.ClientHost].
func (c *Client) ResumeRead(txn protocols.Txn, value protocols.Value, from protocols.Source) {
	c.feeder.Saw(txn, c.worker(txn).ResumeRead(txn, value), value, from)
}

// Abort implements [protocols.ClientHost].
func (c *Client) Abort(txn protocols.Txn, cause protocols.Cause) {
	w := c.worker(txn)
	var unanswered *driver.Op
	if w.Outstanding() {
		unanswered, _ = w.Op()
	}
	w.Abort(txn, cause, c.feeder.HistoryTime())
	w.Next.Attempt++
	c.feeder.Aborted(txn, cause, unanswered)
}

func (c *Client) abortAll(cause protocols.Cause) {
	for _, w := range c.Workers {
		if txn := w.Txn(); txn != (protocols.Txn{}) {
			c.Abort(txn, cause)
		}
	}
}

func (c *Client) crash() {
	for i := range c.sessions {
		c.sessions[i].close()
		c.sessions[i].outbox = nil
	}
	c.abortAll(protocols.Crash)
}

func (c *Client) restart() {
	for i := range c.sessions {
		c.requestSession(&c.sessions[i])
	}
	c.build()
}
