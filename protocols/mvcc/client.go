package mvcc

import (
	"github.com/cachebed/cachebed/protocols"
	"github.com/cachebed/cachebed/protocols/kit"
)

type client struct {
	kit.Client[validity]

	syncs, wholePages bool
	connected         bool
	// heard is the last commit whose invalidations have been applied.
	heard     position
	snapshots map[protocols.Txn]tid
}

func newClient(host protocols.ClientHost, config protocols.Config) protocols.Client {
	c := &client{
		Client: kit.NewClient[validity](host, config), snapshots: map[protocols.Txn]tid{}, heard: position{Flush: true},
		syncs: serverSync.In(config) == "on", wholePages: config.SlotsPerPage() == 1,
	}
	host.Send(protocols.FirstServer, protocols.Message{Kind: connect, Body: c.heard})
	return c
}

func (c *client) Begin(txn protocols.Txn) {
	c.Cache.Begin(txn)
	if c.connected {
		c.start(txn)
	}
}

func (c *client) start(txn protocols.Txn) {
	takeSnapshot := func(protocols.Message) {
		c.snapshots[txn] = c.heard.Commit
		c.Host.Resume(txn)
	}
	if c.syncs {
		c.Ask(protocols.FirstServer, protocols.Message{Kind: syncUp, Txn: txn}, takeSnapshot)
	} else {
		takeSnapshot(protocols.Message{})
	}
}

func (c *client) Read(txn protocols.Txn, key protocols.Key) {
	if c.ReadOwn(txn, key) {
		return
	}
	snapshot := c.snapshots[txn]
	if held := c.Cache.Get(key); held != nil && held.Data.covers(snapshot) {
		c.ReadCopy(txn, key, *held, protocols.FromCache)
		return
	}
	c.Ask(protocols.FirstServer, protocols.Message{Kind: load, Txn: txn, Key: key, Body: asOf{snapshot}}, func(m protocols.Message) {
		valid, loaded := m.Body.(validity)
		if !loaded {
			c.abort(m.Cause, txn)
			return
		}
		version := kit.Copy[validity]{Page: m.Pages[0], Data: valid}
		if held := c.Cache.Peek(key); held == nil || held.Data.From <= valid.From { // the cache holds a page's newest version
			c.Cache.Put(key, version)
		}
		c.ReadCopy(txn, key, version, protocols.FromServer)
	})
}

func (c *client) Commit(txn protocols.Txn) {
	t, snapshot := c.Cache.Transaction(txn), c.snapshots[txn]
	delete(c.snapshots, txn)
	if !t.Updated() {
		c.Committed(txn)
		return
	}
	c.AskToCommit(txn, func() protocols.Message {
		return protocols.Message{Kind: commit, Txn: txn, Items: t.UpdatedItems(), Body: asOf{snapshot}}
	}, func(m protocols.Message) {
		if m.Kind == abort {
			c.abort(m.Cause, txn)
			return
		}
		for _, u := range t.Uses() {
			if len(u.Written) > 0 && (!u.Blind || c.wholePages) {
				c.Cache.Put(u.Unit, kit.Copy[validity]{Page: u.Copy.Page, Data: validity{From: c.heard.Commit}})
			}
		}
		c.Committed(txn)
	})
}

func (c *client) abort(cause protocols.Cause, txn protocols.Txn) {
	delete(c.snapshots, txn)
	c.Abort(cause, txn)
}

func (c *client) Receive(m protocols.Message) {
	switch {
	case m.Kind == connected:
		c.catchUp(m)
	case !c.connected: // the answer to connect will cover it
	case m.Kind == invalidate:
		c.apply(m.Body)
	case m.Kind == committed:
		c.apply(m.Body)
		c.Client.Receive(m)
	default:
		c.Client.Receive(m)
	}
}

// apply ends the versions that a commit replaced. Older snapshots may still read them.
func (c *client) apply(body protocols.Body) {
	announced, _ := body.(announcement)
	for _, key := range announced.Pages {
		if held := c.Cache.Peek(key); held != nil && held.Data.Until == 0 {
			held.Data.Until = announced.Commit
		}
	}
	c.heard.Commit = announced.Commit
}

func (c *client) catchUp(m protocols.Message) {
	now, _ := m.Body.(position)
	if now.Flush {
		c.Cache.Clear()
	}
	for _, key := range m.Keys {
		c.Cache.Remove(key)
	}
	c.connected, c.heard = true, position{Restarts: now.Restarts, Commit: now.Commit}
	for _, t := range c.Cache.Transactions() {
		c.start(t.ID)
	}
}

// EndSession keeps the cache, and asks what has changed. Transactions wait for the answer.
func (c *client) EndSession(server protocols.NodeID) {
	c.connected = false
	for _, t := range c.Cache.Transactions() {
		c.abort(protocols.SessionLost, t.ID)
	}
	c.Host.Send(server, protocols.Message{Kind: connect, Body: c.heard})
}
