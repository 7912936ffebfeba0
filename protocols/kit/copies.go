package kit

import (
	"cmp"
	"slices"

	"github.com/cachebed/cachebed/internal/base/flat"
	"github.com/cachebed/cachebed/protocols"
)

// Copies is a server's record of which clients hold each page or object. It
// charges [protocols.Config.CopyCost] for each change and look-up.
type Copies struct {
	host    protocols.Host
	cost    int64
	holders *flat.Map[protocols.Key, []protocols.NodeID] // in ascending order
}

// NewCopies returns an empty table.
func NewCopies(host protocols.Host, config protocols.Config) *Copies {
	return &Copies{host, config.CopyCost, new(flat.Map[protocols.Key, []protocols.NodeID])}
}

// Has reports whether a copy is on record. It is free, since it goes with a
// change or a look-up that is paid for.
func (c *Copies) Has(client protocols.NodeID, key protocols.Key) bool {
	_, known := slices.BinarySearch(c.holders.Get(key), client)
	return known
}

// Add records a copy, unless it is known.
func (c *Copies) Add(client protocols.NodeID, key protocols.Key) {
	holders := c.holders.Get(key)
	if i, known := slices.BinarySearch(holders, client); !known {
		c.host.Charge(c.cost)
		c.holders.Set(key, slices.Insert(holders, i, client))
	}
}

// Drop forgets a copy, if it is known.
func (c *Copies) Drop(client protocols.NodeID, key protocols.Key) {
	holders := c.holders.Get(key)
	i, known := slices.BinarySearch(holders, client)
	if !known {
		return
	}
	c.host.Charge(c.cost)
	if len(holders) == 1 {
		c.holders.Delete(key)
	} else {
		c.holders.Set(key, slices.Delete(holders, i, i+1))
	}
}

// EndSession forgets every copy of a client.
func (c *Copies) EndSession(client protocols.NodeID) {
	var dropped int64
	c.holders.Transform(func(holders []protocols.NodeID) []protocols.NodeID {
		if i, known := slices.BinarySearch(holders, client); known {
			dropped++
			return slices.Delete(holders, i, i+1)
		}
		return holders
	})
	c.host.Charge(dropped * c.cost)
}

// Others returns the holders of a key but one, in ascending order.
func (c *Copies) Others(key protocols.Key, except protocols.NodeID) []protocols.NodeID {
	c.host.Charge(c.cost)
	var others []protocols.NodeID
	for _, client := range c.holders.Get(key) {
		if client != except {
			others = append(others, client)
		}
	}
	return others
}

// Share is the part of a commit that one other client has copies of.
type Share struct {
	Client protocols.NodeID
	Pages  []protocols.Page
}

// Keys returns the pages of the share without their contents.
func (s Share) Keys() []protocols.Key {
	keys := make([]protocols.Key, len(s.Pages))
	for i, page := range s.Pages {
		keys[i] = protocols.PageKey(page.ID)
	}
	return keys
}

// Shares groups a commit's pages by the other clients that hold them, in
// ascending order of client, so that each can be sent one message.
func (c *Copies) Shares(pages []protocols.Page, except protocols.NodeID) []Share {
	var shares []Share
	for _, page := range pages {
		for _, client := range c.Others(protocols.PageKey(page.ID), except) {
			i, known := slices.BinarySearchFunc(shares, client, func(s Share, n protocols.NodeID) int { return cmp.Compare(s.Client, n) })
			if !known {
				shares = slices.Insert(shares, i, Share{Client: client})
			}
			shares[i].Pages = append(shares[i].Pages, page)
		}
	}
	return shares
}
