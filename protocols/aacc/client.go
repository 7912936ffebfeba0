package aacc

import (
	"github.com/cachebed/cachebed/protocols"
	"github.com/cachebed/cachebed/protocols/internal/base"
	"github.com/cachebed/cachebed/protocols/internal/consistency"
	"github.com/cachebed/cachebed/protocols/kit"
)

type client struct {
	consistency.Client

	// unsent has the write locks that the transaction has not asked for yet.
	unsent []protocols.Claim
}

func newClient(host protocols.ClientHost, config protocols.Config) protocols.Client {
	if lockGranularity.In(config) == adaptive {
		return newAdaptiveClient(host, config)
	}
	c := &client{}
	c.Client.Client = base.NewClient(host, config, c)
	c.Piggyback = c.piggyback
	return c
}

func (c *client) piggyback(m protocols.Message) protocols.Message {
	m.Acks = c.TakeAcks()
	if m.Kind == consistency.Validate || m.Kind == base.Read || m.Kind == base.Commit || m.Kind == objectLocks {
		m.Claims, c.unsent = c.unsent, nil
	}
	return m
}

func (c *client) Admit(a base.Access) bool {
	if !c.Cache.Has(a.Key) {
		c.Fetch()
		return false
	}
	if a.Write && c.Holds(a.Key) != kit.ExclusiveLock {
		c.unsent = append(c.unsent, protocols.Claim{Key: a.Key})
	}
	c.Lock(a.Key, a.Mode())
	return true
}

func (c *client) Written(key protocols.Key) {
	if held := c.Cache.Peek(key); held != nil && held.Data.Shared {
		c.requestLocks()
	}
	c.Host.Resume(c.Txn)
}

func (c *client) requestLocks() {
	if len(c.unsent) > 0 {
		c.Send(protocols.Message{Kind: consistency.Validate, Txn: c.Txn})
	}
}

func (c *client) CommitsLocally() bool { return !c.Cache.Txn.Updated() }

func (c *client) CommitRequest() protocols.Message {
	return protocols.Message{Kind: base.Commit, Txn: c.Txn, Items: c.Cache.Txn.UpdatedItems()}
}

func (c *client) Ended(protocols.Txn) {
	c.unsent = nil
	postponed := c.TakePostponed()
	for _, request := range postponed {
		c.giveUp(request)
	}
	if len(postponed) > 0 {
		c.Flush()
	}
}

func (c *client) Receive(m protocols.Message) {
	switch current := m.Txn == c.Txn; {
	case m.Kind == callback || m.Kind == consistency.Request:
		c.calledBack(m)
	case m.Kind == remind:
		c.Flush()
	case current && m.Kind == base.Data:
		c.Install(&m)
		c.markShared(m.Notices)
		c.Continue()
	case current && m.Kind == base.Committed:
		// The callbacks made the updated pages private, except those that the reply lists.
		for _, u := range c.Cache.Txn.Uses() {
			if held := c.Cache.Peek(u.Unit); held != nil && len(u.Written) > 0 {
				held.Data.Shared = false
			}
		}
		c.markShared(m.Notices)
		c.Handle(&m)
	default:
		c.Handle(&m)
	}
}

func (c *client) markShared(pages []protocols.Key) {
	for _, page := range pages {
		if held := c.Cache.Peek(page); held != nil {
			held.Data.Shared = true
		}
	}
}

func (c *client) calledBack(request protocols.Message) {
	held, page := c.StrongestConflict(request, func(claim protocols.Claim) kit.LockMode { return c.Holds(claim.Key) })
	if held != kit.NoLock {
		c.requestLocks() // the server must see a conflict between two writers
		c.Postpone(request, page)
		return
	}
	c.giveUp(request)
	if request.Kind == consistency.Request { // the writer is waiting to commit
		c.Flush()
	}
}

// giveUp drops the whole page of each object, unless the transaction is using it.
func (c *client) giveUp(request protocols.Message) {
	for _, claim := range request.Claims {
		if c.Cache.InUse(claim.Key) {
			c.Cache.MarkUnavailable(claim.Key)
		} else {
			c.Cache.Remove(claim.Key)
		}
		c.Acknowledge(protocols.Ack{Txn: request.Txn, Key: claim.Key})
	}
}
