package host

import (
	"time"

	"github.com/cachebed/cachebed/node/internal/audit"
	"github.com/cachebed/cachebed/node/internal/driver"
	"github.com/cachebed/cachebed/node/internal/noderuntime"
	"github.com/cachebed/cachebed/node/internal/workload"
	"github.com/cachebed/cachebed/protocols"
)

// Client is a client machine. It implements [noderuntime.ClientMachine].
type Client struct {
	machine

	runtime noderuntime.Client
	workers []*Worker
	watcher *audit.Client // nil on most clients
	// pausing counts the workers that are in a pause of the workload. On a client that
	// does not receive meanwhile, unread waits for them.
	pausing int
	unread  []*Packet
}

// NewClient returns a client whose first transactions are scheduled.
func NewClient(network *Network, id protocols.NodeID) *Client {
	m, c := network.model, &Client{}
	c.init(network, &c.runtime.Node, id, m.Groups[m.GroupOf(id)].CPU)
	if c.watcher = audit.NewClient(m, id, &c.recorder.Audit); c.watcher != nil {
		c.auditor, c.audited = c.watcher, append(c.audited, c.watcher)
	}
	if !m.ReceivesWhilePaused {
		c.mailbox = c.putInMailbox
	}
	c.signalled = func(_ Signal, txn protocols.Txn) { c.worker(txn).begin() }
	c.runtime.Boot(&c.system, m.ProtocolConfig(id), c)
	c.booted = true
	for i := range m.Workers {
		w := &Worker{Client: c, driver: &c.runtime.Workers[i], source: workload.NewSource(m, id, i)}
		c.workers = append(c.workers, w)
		w.nextTransaction()
	}
	return c
}

func (c *Client) putInMailbox(p *Packet) {
	if p.Session.Control { // a user who thinks for long must not lose the session
		c.deliver(p)
		return
	}
	c.unread = append(c.unread, p)
	c.readMail()
}

func (c *Client) readMail() {
	for ; c.pausing == 0 && len(c.unread) > 0; c.unread = c.unread[1:] {
		c.deliver(c.unread[0])
	}
}

// LacksSession is [noderuntime.Client.LacksSession].
func (c *Client) LacksSession() bool { return c.runtime.LacksSession() }

// Workers returns the client's workers.
func (c *Client) Workers() []*Worker { return c.workers }

func (c *Client) worker(txn protocols.Txn) *Worker { return c.workers[c.system.Log.Worker(txn)] }

// HistoryTime implements [noderuntime.ClientMachine].
func (c *Client) HistoryTime() time.Duration { return c.clock.Now() }

// Saw implements [noderuntime.ClientMachine].
func (c *Client) Saw(txn protocols.Txn, op *driver.Op, value protocols.Value, from protocols.Source) {
	c.recorder.Read(txn.Client, from)
	if c.probe != nil {
		c.probe.Read(txn, from)
	}
	if c.watcher != nil {
		c.watcher.Read(txn, op.Key, value, from)
	}
	c.worker(txn).answered(op)
}

// Answered implements [noderuntime.ClientMachine].
func (c *Client) Answered(txn protocols.Txn, op *driver.Op) { c.worker(txn).answered(op) }

// Aborted implements [noderuntime.ClientMachine].
func (c *Client) Aborted(txn protocols.Txn, cause protocols.Cause, unanswered *driver.Op) {
	c.worker(txn).aborted(cause, unanswered)
}

// Stop records the attempts that are under way. The clock must not run after it.
func (c *Client) Stop() {
	for _, w := range c.workers {
		w.driver.Stop(c.clock.Now())
	}
}
