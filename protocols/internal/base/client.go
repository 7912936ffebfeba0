package base

import (
	"github.com/cachebed/cachebed/internal/base/flat"
	"github.com/cachebed/cachebed/internal/inplace"
	"github.com/cachebed/cachebed/protocols"
	"github.com/cachebed/cachebed/protocols/kit"
)

// Access is a read or a write that a transaction is waiting to make.
type Access struct {
	Key   protocols.Key
	Write bool

	value   protocols.Value
	fetched bool
}

// Mode returns the lock that the access needs.
func (a Access) Mode() kit.LockMode {
	if a.Write {
		return kit.ExclusiveLock
	}
	return kit.SharedLock
}

// Page returns the key of the whole page that is accessed.
func (a Access) Page() protocols.Key { return protocols.PageKey(a.Key.Page) }

// Policy is the part of a client that makes it one protocol and not another.
type Policy interface {
	// Admit reports whether an access can be made now. If not, it asks for what
	// is missing, and is called again when that has arrived.
	Admit(a Access) bool
	// Written answers a write that has been made.
	Written(key protocols.Key)
	// CommitsLocally reports whether the transaction can commit without the server.
	CommitsLocally() bool
	// CommitRequest returns the message that asks the server to commit.
	CommitRequest() protocols.Message
	// Ended is called when an attempt has committed or aborted.
	Ended(txn protocols.Txn)
}

// Client implements [protocols.Client] for a Policy, apart from Receive. A family embeds
// it, and passes Handle the messages that it does not handle itself.
type Client struct {
	Host   protocols.ClientHost
	Config protocols.Config
	Cache  *Cache
	// Txn is the running attempt, or zero.
	Txn protocols.Txn
	// Pending is its latest access.
	Pending Access
	// Piggyback, if set, may add to each message for the server.
	Piggyback func(protocols.Message) protocols.Message

	policy Policy
	sender inplace.Sender
	held   flat.Map[protocols.Key, kit.LockMode]
}

// NewClient returns a client that caches pages.
func NewClient(host protocols.ClientHost, config protocols.Config, policy Policy) *Client {
	return &Client{Host: host, Config: config, Cache: newCache(kit.NewPageCache[Marks](config)), policy: policy, sender: inplace.SenderOf(host)}
}

// CacheObjects makes a new client cache single objects instead of pages.
func (c *Client) CacheObjects() { c.Cache = newCache(kit.NewObjectCache[Marks](c.Config)) }

// AllowSwapOut applies the option [ReplacedUpdates].
func (c *Client) AllowSwapOut() {
	if ReplacedUpdates.In(c.Config) == "send" {
		c.Cache.swapOutWith(func(page protocols.Page) {
			c.Send(protocols.Message{Kind: SwapOut, Txn: c.Txn, Pages: []protocols.Page{page}})
		})
	}
}

// Begin implements [protocols.Client].
func (c *Client) Begin(txn protocols.Txn) {
	c.Open(txn)
	c.Host.Resume(txn)
}

// Open starts an attempt without answering the host.
func (c *Client) Open(txn protocols.Txn) { c.Txn, c.Cache.Txn = txn, c.Cache.Begin(txn) }

// Written is the default for [Policy]: the transaction goes on.
func (c *Client) Written(protocols.Key) { c.Host.Resume(c.Txn) }

// Read implements [protocols.Client].
func (c *Client) Read(_ protocols.Txn, key protocols.Key) { c.start(Access{Key: key}) }

// Write implements [protocols.Client].
func (c *Client) Write(_ protocols.Txn, key protocols.Key, value protocols.Value) {
	c.start(Access{Key: key, Write: true, value: value})
}

func (c *Client) start(a Access) {
	c.Pending = a
	c.Cache.Txn.Await(a.Key)
	c.Continue()
}

// Continue makes the pending access if the policy admits it.
func (c *Client) Continue() {
	if !c.policy.Admit(c.Pending) {
		return
	}
	a := &c.Pending
	if a.Write {
		c.Cache.write(a.Key, a.value)
		c.policy.Written(a.Key)
		return
	}
	value, propagated := c.Cache.read(a.Key)
	if propagated {
		c.Host.Count(c.Txn, propagationsUsed)
	}
	from := protocols.FromCache
	if a.fetched {
		from = protocols.FromServer
	}
	c.Host.ResumeRead(c.Txn, value, from)
}

// Holds returns the mode in which the transaction may use a page or an object.
func (c *Client) Holds(key protocols.Key) kit.LockMode { return c.held.Get(key) }

// Hold records that the transaction may use a page or an object in a mode.
func (c *Client) Hold(key protocols.Key, mode kit.LockMode) {
	if c.held.Get(key) < mode {
		c.held.Set(key, mode)
	}
}

// Lock is like Hold, and charges for a local lock.
func (c *Client) Lock(key protocols.Key, mode kit.LockMode) {
	if c.held.Get(key) < mode {
		c.held.Set(key, mode)
		c.Host.Charge(c.Config.LockCost)
	}
}

// Send sends a message to the server, with the drop notices that are due.
func (c *Client) Send(m protocols.Message) {
	m.Dropped = c.Cache.Notices()
	if c.Piggyback != nil {
		m = c.Piggyback(m)
	}
	c.Host.Send(protocols.FirstServer, m)
}

// Request sends the server a message about the pending access. It is quicker than Send, since it composes that in place.
func (c *Client) Request(kind protocols.Kind) { c.request(kind, nil) }

func (c *Client) request(kind protocols.Kind, cached []protocols.Stamp) {
	if c.Piggyback != nil {
		c.Send(protocols.Message{Kind: kind, Txn: c.Txn, Key: c.Pending.Key, Stamps: cached})
		return
	}
	m := c.sender.Draft()
	m.Kind, m.Txn, m.Key, m.Stamps, m.Dropped = kind, c.Txn, c.Pending.Key, cached, c.Cache.Notices()
	c.sender.SendDraft(protocols.FirstServer)
}

// Fetch asks the server for the pending access's page or object.
func (c *Client) Fetch() { c.request(Read, nil) }

// Validate is Fetch, except that the server sends nothing back if the cached
// copy is current.
func (c *Client) Validate() { c.request(Read, c.Cache.Stamps(c.Pending.Key)) }

// Propagate replaces a page, if it is cached, with a version that txn
// committed. The page keeps its place in the LRU order.
func (c *Client) Propagate(txn protocols.Txn, page protocols.Page) {
	if held := c.Cache.Peek(protocols.PageKey(page.ID)); held != nil {
		held.Page, held.Data.Propagated = page, true
		c.Host.Count(txn, propagations)
	}
}

// Commit implements [protocols.Client].
func (c *Client) Commit(protocols.Txn) {
	if c.policy.CommitsLocally() {
		c.committed()
	} else {
		c.nextRound()
	}
}

// CommitRequest is the default for [Policy]: it ships the updated pages.
func (c *Client) CommitRequest() protocols.Message {
	return protocols.Message{Kind: Commit, Txn: c.Txn, Pages: c.Cache.drafts()}
}

func (c *Client) nextRound() { c.Send(c.Cache.Txn.NextRound(c.policy.CommitRequest)) }

// Handle takes the replies that mean the same in every family.
func (c *Client) Handle(m *protocols.Message) {
	if m.Txn != c.Txn { // a reply to an attempt that has since aborted here
		if m.Kind == Data {
			c.Cache.Decline(m.Key)
		}
		return
	}
	switch m.Kind {
	case Data:
		c.Install(m)
		c.Continue()
	case Valid:
		c.Cache.Peek(m.Key).GivenBack = false
		c.Continue()
	case Granted:
		c.Continue()
	case kit.Prepared:
		c.nextRound()
	case Committed:
		c.committed()
	case Abort:
		c.Abort(m.Cause)
	}
}

// Install caches what a Data message carries.
func (c *Client) Install(m *protocols.Message) {
	c.Pending.fetched = true
	var fresh Copy
	switch {
	case len(m.Pages) > 0:
		fresh = copyIn(m)
	case c.Cache.Unit(m.Key) == m.Key:
		fresh.Page = protocols.Page{ID: m.Key.Page}.With(c.Cache.Slot(m.Key), m.Items[0].Value)
	default: // a part of a page that is cached
		c.Cache.patch(m.Items[0])
		return
	}
	if merged := c.Cache.install(m.Key, fresh); merged > 0 {
		c.Host.Charge(int64(merged) * c.Config.MergeCost)
		c.Host.Count(c.Txn, Merges)
	}
}

// Replace is Install for a page that already has the transaction's own updates.
func (c *Client) Replace(m *protocols.Message) {
	c.Pending.fetched = true
	fresh := copyIn(m)
	c.Cache.Put(m.Key, fresh)
	if draft := draftOf(c.Cache.Txn.Use(m.Key)); draft != nil {
		*draft = fresh
	}
}

// copyIn returns the page that a message carries, with its unavailable slots.
func copyIn(m *protocols.Message) Copy {
	fresh := Copy{Page: m.Pages[0]}
	for _, key := range m.Keys {
		fresh.Data.Unavailable = append(fresh.Data.Unavailable, key.Slot)
	}
	return fresh
}

func (c *Client) committed() {
	c.Cache.Txn.UpdateCache()
	c.Host.Resume(c.Txn)
	c.end()
}

// Abort ends the attempt on this client, and purges what it updated.
func (c *Client) Abort(cause protocols.Cause) {
	if !c.Cache.Undoes {
		c.Cache.purgeUpdates()
	}
	c.Host.Abort(c.Txn, cause)
	c.end()
}

func (c *Client) end() {
	txn := c.Txn
	c.Txn = protocols.Txn{}
	c.Cache.Txn.End()
	c.held.Clear()
	c.policy.Ended(txn)
}
