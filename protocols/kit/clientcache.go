package kit

import (
	"math"
	"slices"

	"github.com/cachebed/cachebed/internal/base/lru"
	"github.com/cachebed/cachebed/protocols"
	"github.com/cachebed/cachebed/protocols/internal/slab"
)

// Copy is a cached page. The copy of a single object is a page of one slot: see
// [ClientCache.Slot].
type Copy[D any] struct {
	protocols.Page

	// Data is what the protocol knows about the copy, such as when its lease ends.
	Data D
	// GivenBack is set by [ClientCache.GiveBack]. Clear it once the server has
	// recorded the copy again.
	GivenBack bool
}

// ClientCache is a client's LRU cache, together with the transactions that are
// running on it. It holds units, which are either pages or objects. A method that
// takes a key acts on the unit that holds that key.
//
// A pointer to a cached copy is valid until the cache next gains or loses a unit.
type ClientCache[D any] struct {
	// ReportsDrops makes the cache queue a notice for each unit that it loses.
	// Set it if the server keeps [Copies], and send it the [ClientCache.Notices].
	ReportsDrops bool
	// Evicted, if set, is called for each unit that is replaced to make room.
	Evicted func(unit protocols.Key)

	ofObjects bool
	copies    lru.Cache[protocols.Key, Copy[D]]
	sizeOf    func(protocols.PageID) int
	free      int // in the units of sizeOf

	running      []*Transaction[D]
	spare        []useList[D] // left by ended transactions, to save allocations
	stamps       slab.Slab[protocols.Stamp]
	commitRounds int

	notices  []protocols.Key
	withheld []protocols.Key // dropped, but not yet safe to report
}

// NewPageCache returns an empty cache of [protocols.Config.CachePages] ordinary
// pages. Pages of other sizes take room in proportion.
func NewPageCache[D any](config protocols.Config) *ClientCache[D] {
	c := newClientCache[D](config, config.CachePages)
	if config.PageSizeOf != nil {
		c.sizeOf, c.free = config.PageSizeOf, config.CachePages*config.PageSize
	}
	return c
}

// NewObjectCache returns an empty cache of single objects. It holds as many as
// fit in [protocols.Config.CachePages] pages.
func NewObjectCache[D any](config protocols.Config) *ClientCache[D] {
	c := newClientCache[D](config, config.CachePages*config.SlotsPerPage())
	c.ofObjects = true
	return c
}

func newClientCache[D any](config protocols.Config, units int) *ClientCache[D] {
	return &ClientCache[D]{
		copies: *lru.New[protocols.Key, Copy[D]](math.MaxInt), commitRounds: CommitRounds.In(config),
		sizeOf: func(protocols.PageID) int { return 1 }, free: units,
	}
}

// Unit returns the unit that holds a key.
func (c *ClientCache[D]) Unit(key protocols.Key) protocols.Key {
	if c.ofObjects {
		return key
	}
	return protocols.PageKey(key.Page)
}

// Slot returns the slot of a copy that holds a key's value. In a cache of objects
// that is always the first.
func (c *ClientCache[D]) Slot(key protocols.Key) int32 {
	if c.ofObjects {
		return 0
	}
	return key.Slot
}

// Get returns a cached copy, or nil, and makes it the most recently used.
func (c *ClientCache[D]) Get(key protocols.Key) *Copy[D] { return c.copies.Use(c.Unit(key)) }

// Peek returns a cached copy, or nil, and leaves the LRU order alone.
func (c *ClientCache[D]) Peek(key protocols.Key) *Copy[D] { return c.copies.Peek(c.Unit(key)) }

// Stamps names the cached version of a page, for [protocols.Message.Stamps] in a read
// that the server need not answer with the page. It is nil if there is no copy.
func (c *ClientCache[D]) Stamps(key protocols.Key) []protocols.Stamp {
	if held := c.Peek(key); held != nil {
		return c.stamps.One(protocols.Stamp{Page: held.ID, Version: held.Version})
	}
	return nil
}

// SetData replaces the Data of a unit's cached copy, and of each running
// transaction's own copy. Any of them may be missing.
func (c *ClientCache[D]) SetData(key protocols.Key, data D) {
	if held := c.Peek(key); held != nil {
		held.Data = data
	}
	for _, t := range c.running {
		if u := t.Use(key); u != nil {
			u.Copy.Data = data
		}
	}
}

// Put stores a copy as the most recently used, and evicts others to make room.
// A page that is larger than the whole cache stays until the next one comes.
func (c *ClientCache[D]) Put(key protocols.Key, fresh Copy[D]) {
	unit := c.Unit(key)
	if held := c.copies.Use(unit); held != nil {
		*held = fresh
		return
	}
	c.copies.Put(unit, fresh)
	c.free -= c.sizeOf(unit.Page)
	for c.free < 0 && c.copies.Oldest() != unit {
		victim := c.copies.Oldest()
		c.Remove(victim)
		if c.Evicted != nil {
			c.Evicted(victim)
		}
	}
}

// Remove drops a copy if it is cached.
func (c *ClientCache[D]) Remove(key protocols.Key) {
	if unit := c.Unit(key); c.copies.Remove(unit) {
		c.free += c.sizeOf(unit.Page)
		c.report(unit)
	}
}

// Clear drops every copy. Running transactions keep their own.
func (c *ClientCache[D]) Clear() {
	for unit := range c.copies.Keys() {
		c.Remove(unit)
	}
}

// GiveBack reports a copy as dropped but keeps its contents, which the server
// may later confirm to be current.
func (c *ClientCache[D]) GiveBack(key protocols.Key) {
	if held := c.Peek(key); held != nil && !held.GivenBack {
		held.GivenBack = true
		c.report(c.Unit(key))
	}
}

// Decline queues a drop notice for a copy that the server sent and the client
// did not store, as happens when the transaction that asked for it has aborted.
func (c *ClientCache[D]) Decline(key protocols.Key) {
	if held := c.Peek(key); held == nil || held.GivenBack {
		c.report(c.Unit(key))
	}
}

// Notices returns the drop notices that are due, and forgets them. Put them in
// [protocols.Message.Dropped] of every message to the server, which must apply
// them before it handles the rest of the message.
//
// A notice is withheld while a running transaction has used the unit, so that the
// server still calls the client back for it. It is also withheld while one awaits
// the unit, because it could cross the new copy and erase the record of that.
func (c *ClientCache[D]) Notices() []protocols.Key {
	notices := c.notices
	c.notices = nil
	return notices
}

func (c *ClientCache[D]) report(unit protocols.Key) {
	switch {
	case !c.ReportsDrops:
	case slices.ContainsFunc(c.running, func(t *Transaction[D]) bool { return t.awaited == unit || t.Use(unit) != nil }):
		c.withheld = append(c.withheld, unit)
	default:
		c.notices = append(c.notices, unit)
	}
}

// reviewWithheld reports the withheld units that are still gone, if that is safe now.
func (c *ClientCache[D]) reviewWithheld() {
	withheld := c.withheld
	c.withheld = withheld[:0] // each unit adds at most one entry, so none is overwritten unread
	for _, unit := range withheld {
		c.Decline(unit)
	}
}

// Begin opens an attempt of a transaction. It runs until [Transaction.End].
func (c *ClientCache[D]) Begin(txn protocols.Txn) *Transaction[D] {
	t := &Transaction[D]{ID: txn, cache: c, roundsLeft: c.commitRounds}
	if last := len(c.spare) - 1; last >= 0 {
		t.used, c.spare = c.spare[last], c.spare[:last]
	}
	c.running = append(c.running, t)
	return t
}

// Transaction returns a running attempt, or nil. A reply can arrive after its
// attempt has ended, so check the result.
func (c *ClientCache[D]) Transaction(txn protocols.Txn) *Transaction[D] {
	for _, t := range c.running {
		if t.ID == txn {
			return t
		}
	}
	return nil
}

// Transactions returns the running attempts, in the order they began. The caller
// may end them while it walks the list.
func (c *ClientCache[D]) Transactions() []*Transaction[D] { return slices.Clone(c.running) }

// InUse reports whether any running attempt has read or written a unit.
func (c *ClientCache[D]) InUse(key protocols.Key) bool {
	return slices.ContainsFunc(c.running, func(t *Transaction[D]) bool { return t.Use(key) != nil })
}
