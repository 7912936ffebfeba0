package o2pl

import (
	"slices"

	"github.com/cachebed/cachebed/internal/base/lru"
	"github.com/cachebed/cachebed/internal/inplace"
	"github.com/cachebed/cachebed/protocols"
	"github.com/cachebed/cachebed/protocols/internal/base"
	"github.com/cachebed/cachebed/protocols/kit"
)

type client struct {
	*base.Client
	inplace.Handler
	variant

	// locks is shared by the local transaction and other clients' commits.
	locks   *kit.Locks
	updates []*update
	window  *lru.Cache[protocols.Key, struct{}] // nil unless the variant learns
}

// update is another client's commit, as far as it concerns the copies here.
type update struct {
	txn   protocols.Txn
	keys  []protocols.Key
	pages []protocols.Page
}

func (v variant) newClient(host protocols.ClientHost, config protocols.Config) protocols.Client {
	c := &client{variant: v}
	c.Client = base.NewClient(host, config, c)
	c.locks = kit.NewLocks(host, config, func(victim protocols.Txn) { c.abortVictim(victim, protocols.Deadlock) })
	if v.learns {
		c.window = lru.New[protocols.Key, struct{}](invalidateWindow.In(config))
	}
	return c
}

func (c *client) Admit(a base.Access) bool {
	switch {
	case c.Holds(a.Page()) < a.Mode():
		c.lock(a.Page(), a.Mode())
	case !c.Cache.Has(a.Key):
		c.Fetch()
	default:
		return true
	}
	return false
}

func (c *client) lock(page protocols.Key, mode kit.LockMode) {
	txn := c.Txn
	if mode == kit.ExclusiveLock {
		// The server lets only one commit at a time have a page.
		if i := slices.IndexFunc(c.updates, func(u *update) bool { return slices.Contains(u.keys, page) }); i >= 0 {
			c.settleWriteConflict(c.updates[i].txn)
		}
	}
	if c.Txn == txn {
		c.locks.Acquire(txn, page, mode, func() {
			c.Hold(page, mode)
			c.Continue()
		})
	}
}

func (c *client) CommitsLocally() bool { return !c.Cache.Txn.Updated() }

func (c *client) Ended(txn protocols.Txn) { c.locks.ReleaseAll(txn) }

func (c *client) Receive(m protocols.Message) { c.Handle(&m) }

func (c *client) Handle(m *protocols.Message) {
	switch m.Kind {
	case base.Data:
		c.Client.Handle(m)
		c.learn(protocols.PageKey(m.Key.Page))
	case updateCopy:
		c.prepare(*m)
	case propagate:
		c.install(m.Txn, m.Pages)
	case cancel:
		c.forget(m.Txn)
	case poll:
		c.Send(protocols.Message{Kind: waitsFor, Waits: c.locks.Waits()})
	case victim:
		if m.Txn == c.Txn && c.locks.Blocked(m.Txn) {
			c.Abort(globalDeadlock)
		}
	default:
		c.Client.Handle(m)
	}
}

// learn marks a fetched page if it is still in the invalidate window.
func (c *client) learn(page protocols.Key) {
	if held := c.Cache.Peek(page); held != nil && c.learns && c.window.Peek(page) != nil {
		held.Data.Missed = true
	}
}

// prepare takes update-copy locks for another client's commit. It ignores a
// page that is neither cached nor read by the local transaction.
func (c *client) prepare(m protocols.Message) {
	u := &update{txn: m.Txn, pages: m.Pages}
	for _, page := range m.Keys {
		if c.Cache.Peek(page) != nil || c.Cache.InUse(page) {
			u.keys = append(u.keys, page)
		}
	}
	c.updates = append(c.updates, u)
	// Once the local transaction has asked to commit, the server sees the conflict too.
	written := func(page protocols.Key) bool { return c.Holds(page) == kit.ExclusiveLock }
	if !c.Cache.Txn.Committing() && slices.ContainsFunc(u.keys, written) {
		c.settleWriteConflict(u.txn)
	}
	if !slices.Contains(c.updates, u) {
		return
	}
	c.locks.AcquireAll(u.txn, u.keys, kit.ExclusiveLock, func() { c.prepared(u) })
	if c.locks.Blocked(u.txn) {
		c.Host.Count(u.txn, base.CallbacksBlocked)
	}
}

// prepared takes the variant's action on pages that are all locked.
func (c *client) prepared(u *update) {
	var kept []protocols.Key
	for _, page := range u.keys {
		switch held := c.Cache.Peek(page); {
		case held == nil:
		case c.propagates != nil && c.propagates(held):
			kept = append(kept, page)
		default:
			c.Cache.Remove(page)
			if c.learns {
				c.window.Put(page, struct{}{})
			}
		}
	}
	c.Send(protocols.Message{Kind: updateCopyAck, Txn: u.txn, Keys: kept})
	if len(kept) == 0 {
		c.forget(u.txn)
	}
}

// install is the second phase of a propagation.
func (c *client) install(txn protocols.Txn, late []protocols.Page) {
	i := slices.IndexFunc(c.updates, func(u *update) bool { return u.txn == txn })
	for _, page := range slices.Concat(c.updates[i].pages, late) {
		c.Propagate(txn, page)
	}
	c.Send(protocols.Message{Kind: propagateAck, Txn: txn})
	c.forget(txn)
}

func (c *client) forget(txn protocols.Txn) {
	c.updates = slices.DeleteFunc(c.updates, func(u *update) bool { return u.txn == txn })
	c.locks.ReleaseAll(txn)
}

func (c *client) settleWriteConflict(committer protocols.Txn) {
	if younger(committer, c.Txn) {
		c.abortVictim(committer, writeConflict)
	} else {
		c.abortVictim(c.Txn, writeConflict)
	}
}

// abortVictim aborts the local transaction, or has the server abort a committer.
func (c *client) abortVictim(txn protocols.Txn, cause protocols.Cause) {
	if txn == c.Txn {
		c.Abort(cause)
		return
	}
	c.Send(protocols.Message{Kind: refuse, Txn: txn, Cause: cause})
	c.forget(txn)
}
