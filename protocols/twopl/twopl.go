// Package twopl registers b2pl and c2pl: strict two-phase locking with every
// lock at the server (Carey, Franklin, Livny and Shekita 1991, sections 2.2
// and 2.3).
//
//	first read of a page    read   ->  data, or valid if the cached copy is current
//	first write of a page   write  ->  granted
//	end of transaction      commit ->  committed
//
// B2PL empties its cache after each transaction. C2PL keeps it, and names the
// version that it holds in each lock request. The server looks for a deadlock
// whenever a request blocks, and answers the youngest transaction with abort.
// Histories are strictly serializable.
package twopl

import (
	"github.com/cachebed/cachebed/internal/inplace"
	"github.com/cachebed/cachebed/protocols"
	"github.com/cachebed/cachebed/protocols/internal/base"
	"github.com/cachebed/cachebed/protocols/kit"
)

const description = "The server keeps every lock until its transaction ends, so each first read and each first write of a page is " +
	"a round trip. Only a deadlock aborts a transaction. It sends many messages, and wastes little work when " +
	"conflicts are common."

func init() {
	register("b2pl", "Two-phase locking at the server; nothing is cached between transactions", false)
	register("c2pl", "Two-phase locking at the server; each lock request validates the cached copy", true)
}

func register(name, summary string, caching bool) {
	protocols.Register(protocols.Definition{
		Name: name, Summary: summary, Description: description, Source: "carey91", Guarantee: protocols.StrictSerializable,
		Abilities: []protocols.Ability{protocols.Recovery},
		Options:   []protocols.Setting{kit.CommitRounds, base.ReplacedUpdates},
		NewClient: func(host protocols.ClientHost, config protocols.Config) protocols.Client {
			c := &client{caching: caching}
			c.Client = base.NewClient(host, config, c)
			c.Cache.ReportsDrops = caching
			c.AllowSwapOut()
			return c
		},
		NewServer: func(host protocols.ServerHost, config protocols.Config) protocols.Server {
			s := &server{Server: base.NewServer(host, config, nil)}
			s.sentPage = func(txn protocols.Txn, key protocols.Key) {
				if caching { // the paper's server keeps versions only for cached pages, at this price
					s.Copies.Add(txn.Client, protocols.PageKey(key.Page))
				}
			}
			return s
		},
	})
}

type client struct {
	*base.Client
	inplace.Handler

	caching bool
}

func (c *client) Admit(a base.Access) bool {
	switch held := c.Holds(a.Page()); {
	case held == kit.NoLock || !c.Cache.Has(a.Key):
		c.Validate()
	case held < a.Mode():
		c.Request(base.Write)
	default:
		return true
	}
	return false
}

func (c *client) Receive(m protocols.Message) { c.Handle(&m) }

func (c *client) Handle(m *protocols.Message) {
	switch m.Kind {
	case base.Data, base.Valid:
		c.Lock(c.Pending.Page(), kit.SharedLock)
	case base.Granted:
		c.Lock(c.Pending.Page(), kit.ExclusiveLock)
	}
	c.Client.Handle(m)
}

// CommitsLocally is false even without updates: the server holds the read locks.
func (c *client) CommitsLocally() bool { return false }

func (c *client) Ended(protocols.Txn) {
	if !c.caching {
		c.Cache.Clear()
	}
}

type server struct {
	*base.Server
	inplace.Handler

	sentPage func(protocols.Txn, protocols.Key)
}

func (s *server) Receive(m protocols.Message) { s.Handle(&m) }

func (s *server) Handle(m *protocols.Message) {
	s.Accept(m)
	switch txn := m.Txn; m.Kind {
	case base.Read:
		s.read(txn, m.Key, m.Stamps)
	case base.Write:
		s.upgrade(txn, m.Key)
	case base.Commit:
		s.Host.Install(txn, s.Updates(txn, m.Pages), nil, func() { s.Finish(txn) })
	}
}

func (s *server) read(txn protocols.Txn, key protocols.Key, cached []protocols.Stamp) {
	if s.SwapIn(txn, key) {
		return
	}
	if page := protocols.PageKey(key.Page); s.Locks.Try(txn, page, kit.SharedLock) {
		s.answer(txn, key, cached)
	} else {
		s.Locks.Shared(txn, page, func() { s.answer(txn, key, cached) })
	}
}

func (s *server) answer(txn protocols.Txn, key protocols.Key, cached []protocols.Stamp) {
	if s.Current(cached) {
		s.Reply(base.Valid, txn, key)
	} else {
		s.SendPage(txn, key, s.sentPage)
	}
}

func (s *server) upgrade(txn protocols.Txn, key protocols.Key) {
	if page := protocols.PageKey(key.Page); s.Locks.Try(txn, page, kit.ExclusiveLock) {
		s.Reply(base.Granted, txn, key)
	} else {
		s.Locks.Exclusive(txn, page, func() { s.Reply(base.Granted, txn, key) })
	}
}
