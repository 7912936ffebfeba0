// Package lru is the least-recently-used list behind client caches and the
// server's buffer. Its order never depends on a map's.
package lru

import (
	"iter"

	"github.com/cachebed/cachebed/internal/base/flat"
)

// Cache holds up to a fixed number of values. It grows as it fills, and reuses
// its memory after that. Its keys are those of [flat.Map].
type Cache[K comparable, V any] struct {
	index    flat.Map[K, int32]
	capacity int
	nodes    []node[K, V]
	// links runs beside nodes, so that reordering touches little memory. The first
	// closes the ring: its next is the newest.
	links []link
	free  []int32
}

type node[K comparable, V any] struct {
	key   K
	value V
}

type link struct{ prev, next int32 }

// New returns an empty cache. The capacity must be at least 1.
func New[K comparable, V any](capacity int) *Cache[K, V] {
	return &Cache[K, V]{capacity: capacity, nodes: make([]node[K, V], 1), links: make([]link, 1)}
}

// Peek returns the value under key, or nil, and leaves the order alone. The
// pointer is good until the next Put or Remove.
func (c *Cache[K, V]) Peek(key K) *V {
	if i := c.index.Find(key); i != nil {
		return &c.nodes[*i].value
	}
	return nil
}

// Use is Peek, and also makes the key the most recently used.
func (c *Cache[K, V]) Use(key K) *V {
	i := c.index.Find(key)
	if i == nil {
		return nil
	}
	c.unlink(*i)
	c.link(*i)
	return &c.nodes[*i].value
}

// Put stores a value as the most recently used, and returns what it replaced
// to make room.
func (c *Cache[K, V]) Put(key K, value V) (victim K, victimValue V, evicted bool) {
	if present := c.Use(key); present != nil {
		*present = value
		return victim, victimValue, false
	}
	if evicted = c.index.Len() == c.capacity; evicted {
		oldest := &c.nodes[c.links[0].prev]
		victim, victimValue = oldest.key, oldest.value
		c.Remove(victim)
	}
	i := int32(len(c.nodes))
	if last := len(c.free) - 1; last >= 0 {
		i, c.free = c.free[last], c.free[:last]
	} else {
		c.nodes, c.links = append(c.nodes, node[K, V]{}), append(c.links, link{})
	}
	c.nodes[i].key, c.nodes[i].value = key, value
	c.index.Set(key, i)
	c.link(i)
	return victim, victimValue, evicted
}

// Remove deletes a key, and reports whether it was there.
func (c *Cache[K, V]) Remove(key K) bool {
	i, ok := c.index.Lookup(key)
	if ok {
		c.unlink(i)
		c.nodes[i] = node[K, V]{}
		c.free = append(c.free, i)
		c.index.Delete(key)
	}
	return ok
}

// Oldest returns the least recently used key of a cache that is not empty.
func (c *Cache[K, V]) Oldest() K { return c.nodes[c.links[0].prev].key }

// Keys yields the keys from the most to the least recently used. The loop may
// remove the key that it was given.
func (c *Cache[K, V]) Keys() iter.Seq[K] {
	return func(yield func(K) bool) {
		for i := c.links[0].next; i != 0; {
			key := c.nodes[i].key
			i = c.links[i].next
			if !yield(key) {
				return
			}
		}
	}
}

func (c *Cache[K, V]) link(i int32) {
	links := c.links
	newest := links[0].next
	links[i] = link{0, newest}
	links[newest].prev, links[0].next = i, i
}

func (c *Cache[K, V]) unlink(i int32) {
	links := c.links
	l := links[i]
	links[l.prev].next, links[l.next].prev = l.next, l.prev
}
