// Package nowait registers nowait and nowait-notify: two-phase locking in which
// a client assumes that its cached pages are valid and its locks will be
// granted (Wang and Rowe 1991, sections 2.2 and 2.3).
//
//	first read of a cached page   lock   ->  nothing, or abort if the copy is stale
//	read of any other page        read   ->  data
//	first write of a page         write  ->  nothing
//	end of transaction            commit ->  committed
//
// The server works through a transaction's requests in order, so it reaches the
// commit only with every lock in hand. A deadlock aborts the youngest. With
// notification, each commit also sends notify to the clients that cache its
// pages. That only makes stale reads rarer. Histories are strictly serializable.
package nowait

import (
	"github.com/cachebed/cachebed/protocols"
	"github.com/cachebed/cachebed/protocols/internal/base"
	"github.com/cachebed/cachebed/protocols/kit"
)

const (
	lock   protocols.Kind = "lock"
	notify protocols.Kind = "notify"

	staleRead protocols.Cause = "staleRead"

	sendUpdate = "update"
	invalidate = "invalidate"
)

var notification = protocols.ChoiceOption("notification", []string{sendUpdate, invalidate},
	"Whether other clients are sent a committed page, or only told to drop it.")

const description = "A client assumes that its cached pages are current and that its locks will be granted. It sends each request " +
	"and goes on, and the server answers only to abort it. That hides the round trips of two-phase locking, at " +
	"the price of a restart for each stale page."

func init() {
	protocols.Register(protocols.Definition{
		Name: "nowait", Summary: "Locks are requested without waiting; a stale cached page aborts the transaction",
		Description: description, Source: "wang91", Guarantee: protocols.StrictSerializable,
		Abilities: []protocols.Ability{protocols.Recovery},
		Options:   []protocols.Setting{kit.CommitRounds},
		NewClient: newClient,
		NewServer: func(host protocols.ServerHost, config protocols.Config) protocols.Server {
			return newServer(host, config, "")
		},
	})
	protocols.Register(protocols.Definition{
		Name: "nowait-notify", Summary: "No-wait locking in which each commit updates or invalidates other copies",
		Description: description, Source: "wang91", Guarantee: protocols.StrictSerializable,
		Abilities: []protocols.Ability{protocols.Recovery},
		Options:   []protocols.Setting{kit.CommitRounds, notification},
		NewClient: newClient,
		NewServer: func(host protocols.ServerHost, config protocols.Config) protocols.Server {
			return newServer(host, config, notification.In(config))
		},
	})
}

type client struct{ *base.Client }

func newClient(host protocols.ClientHost, config protocols.Config) protocols.Client {
	c := &client{}
	c.Client = base.NewClient(host, config, c)
	return c
}

func (c *client) Admit(a base.Access) bool {
	page := a.Page()
	if !c.Cache.Has(a.Key) {
		c.Lock(page, kit.SharedLock)
		c.Fetch()
		return false
	}
	if c.Holds(page) == kit.NoLock {
		c.Lock(page, kit.SharedLock)
		c.Send(protocols.Message{Kind: lock, Txn: c.Txn, Key: a.Key, Stamps: c.Cache.Stamps(page)})
	}
	if c.Holds(page) < a.Mode() {
		c.Lock(page, kit.ExclusiveLock)
		c.Send(protocols.Message{Kind: base.Write, Txn: c.Txn, Key: a.Key})
	}
	return true
}

func (c *client) Receive(m protocols.Message) {
	switch m.Kind {
	case notify:
		c.notified(m)
	case base.Abort:
		c.purgeStale(m.Stamps)
		c.Handle(&m)
	default:
		c.Handle(&m)
	}
}

func (c *client) notified(m protocols.Message) {
	for _, page := range m.Pages {
		c.Propagate(m.Txn, page)
	}
	for _, key := range m.Keys {
		c.Cache.Remove(key)
	}
}

// purgeStale spares a page that a notification has brought up to date meanwhile.
func (c *client) purgeStale(stale []protocols.Stamp) {
	for _, stamp := range stale {
		page := protocols.PageKey(stamp.Page)
		if held := c.Cache.Peek(page); held != nil && held.Version == stamp.Version {
			c.Cache.Remove(page)
		}
	}
}

// CommitsLocally is false even without updates: no lock is known to be granted.
func (c *client) CommitsLocally() bool { return false }

func (c *client) Ended(protocols.Txn) {}
