package base

import (
	"maps"
	"slices"

	"github.com/cachebed/cachebed/protocols"
	"github.com/cachebed/cachebed/protocols/kit"
)

// Copies is the server's copy table. For the protocols that send pages and call
// back objects, it also records which objects of a cached page a client lacks.
//
// Clients report what they drop on their next message, so the table errs on the
// safe side: it may list a copy that is gone, but never misses one.
type Copies struct {
	*kit.Copies

	host    protocols.Host
	cost    int64
	lacking map[pageCopy][]protocols.Key
}

type pageCopy struct {
	client protocols.NodeID
	page   protocols.PageID
}

func newCopies(host protocols.Host, config protocols.Config) *Copies {
	return &Copies{kit.NewCopies(host, config), host, config.CopyCost, map[pageCopy][]protocols.Key{}}
}

// Drop forgets copies of a client.
func (c *Copies) Drop(client protocols.NodeID, keys ...protocols.Key) {
	for _, key := range keys {
		c.Copies.Drop(client, key)
		delete(c.lacking, pageCopy{client, key.Page})
	}
}

// EndSession forgets every copy of a client.
func (c *Copies) EndSession(client protocols.NodeID) {
	c.Copies.EndSession(client)
	maps.DeleteFunc(c.lacking, func(at pageCopy, _ []protocols.Key) bool { return at.client == client })
}

// AddObjects records a page and all its objects but the unavailable ones. One
// that the client had stays on record even if it is unavailable now, because the
// client's transaction may have read it and must hear from its next writer too.
func (c *Copies) AddObjects(client protocols.NodeID, page protocols.PageID, unavailable []protocols.Key) {
	at, lacking := pageCopy{client, page}, slices.Clone(unavailable)
	if c.Has(client, protocols.PageKey(page)) {
		lacking = slices.DeleteFunc(lacking, func(key protocols.Key) bool { return !slices.Contains(c.lacking[at], key) })
	}
	c.Add(client, protocols.PageKey(page))
	c.setLacking(at, lacking)
}

// AddObject records one object of a page that is on record.
func (c *Copies) AddObject(client protocols.NodeID, key protocols.Key) {
	c.host.Charge(c.cost)
	at := pageCopy{client, key.Page}
	c.setLacking(at, slices.DeleteFunc(c.lacking[at], func(k protocols.Key) bool { return k == key }))
}

// DropObject forgets one object of a page.
func (c *Copies) DropObject(client protocols.NodeID, key protocols.Key) {
	if c.Has(client, protocols.PageKey(key.Page)) {
		c.host.Charge(c.cost)
		at := pageCopy{client, key.Page}
		c.lacking[at] = append(c.lacking[at], key)
	}
}

// OthersWithObject returns the holders of a page, except one, that are not known
// to lack one of its objects.
func (c *Copies) OthersWithObject(key protocols.Key, except protocols.NodeID) []protocols.NodeID {
	return slices.DeleteFunc(c.Others(protocols.PageKey(key.Page), except), func(client protocols.NodeID) bool {
		return slices.Contains(c.lacking[pageCopy{client, key.Page}], key)
	})
}

func (c *Copies) setLacking(at pageCopy, keys []protocols.Key) {
	if len(keys) == 0 {
		delete(c.lacking, at)
	} else {
		c.lacking[at] = keys
	}
}
