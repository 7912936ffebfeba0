package callback

import (
	"github.com/cachebed/cachebed/internal/inplace"
	"github.com/cachebed/cachebed/protocols"
	"github.com/cachebed/cachebed/protocols/internal/base"
	"github.com/cachebed/cachebed/protocols/kit"
)

// clientPolicy is the part of a client that an algorithm may override.
type clientPolicy interface {
	base.Policy
	inplace.Receiver
	// lockOn returns what must be locked to access a key.
	lockOn(key protocols.Key) protocols.Key
	// giveUp obeys a callback that no local lock stands in the way of.
	giveUp(key protocols.Key)
}

// client is the client of the page server, PS (carey94, section 3.2.1).
type client struct {
	*base.Client
	inplace.Handler

	// policy is the outermost type that embeds this client, or the client itself.
	policy clientPolicy
	// blocked retries the server's requests that wait for the transaction to end.
	blocked []func()
	// blocksSilently leaves out the in-use answer, for a server that assumes it.
	blocksSilently bool
}

func (c *client) init(host protocols.ClientHost, config protocols.Config, policy clientPolicy) {
	c.Client, c.policy = base.NewClient(host, config, policy), policy
}

func (c *client) lockOn(key protocols.Key) protocols.Key { return protocols.PageKey(key.Page) }

func (c *client) giveUp(key protocols.Key) { c.Cache.Remove(key) }

func (c *client) Admit(a base.Access) bool {
	switch lock := c.policy.lockOn(a.Key); {
	case !c.Cache.Has(a.Key):
		c.Fetch()
	case a.Write && c.Holds(lock) != kit.ExclusiveLock:
		c.Request(base.Write)
	default:
		c.Lock(lock, a.Mode())
		return true
	}
	return false
}

func (c *client) CommitsLocally() bool { return !c.Cache.Txn.Updated() }

func (c *client) Ended(protocols.Txn) {
	blocked := c.blocked
	c.blocked = nil
	for _, retry := range blocked {
		retry()
	}
}

func (c *client) Receive(m protocols.Message) { c.policy.Handle(&m) }

func (c *client) Handle(m *protocols.Message) {
	switch m.Kind {
	case base.Granted:
		c.Lock(c.policy.lockOn(c.Pending.Key), kit.ExclusiveLock)
		c.Continue()
	case callback:
		c.calledBack(m.Txn, m.Key)
	default:
		c.Client.Handle(m)
	}
}

// calledBack treats a callback as a request for an exclusive lock.
func (c *client) calledBack(writer protocols.Txn, key protocols.Key) {
	c.Host.Charge(c.Config.LockCost)
	if c.Holds(c.policy.lockOn(key)) != kit.NoLock {
		c.block(writer, key, func() { c.calledBack(writer, key) })
		return
	}
	c.policy.giveUp(key)
	c.Send(protocols.Message{Kind: callbackAck, Txn: writer, Key: key})
}

// block tells the server that another transaction must wait for the local one.
func (c *client) block(waiter protocols.Txn, key protocols.Key, retry func()) {
	c.blocked = append(c.blocked, retry)
	c.Host.Count(waiter, base.CallbacksBlocked)
	if c.blocksSilently {
		return
	}
	wait := protocols.Wait{Waiter: waiter, Holder: c.Txn, Page: key.Page}
	c.Send(protocols.Message{Kind: inUse, Txn: waiter, Key: key, Waits: []protocols.Wait{wait}})
}
