package callback

import (
	"maps"

	"github.com/cachebed/cachebed/protocols"
	"github.com/cachebed/cachebed/protocols/internal/base"
	"github.com/cachebed/cachebed/protocols/kit"
)

// CB-All (franklin97) lets a client keep a page's write lock after its commit, and
// update the page again without asking. Another client's read downgrades the lock.

type cbAllClient struct{ client }

func newCBAllClient(host protocols.ClientHost, config protocols.Config) protocols.Client {
	c := &cbAllClient{}
	c.init(host, config, c)
	return c
}

func (c *cbAllClient) Admit(a base.Access) bool {
	if held := c.Cache.Peek(a.Key); a.Write && held != nil && held.Data.Writable {
		c.Lock(a.Page(), kit.ExclusiveLock)
	}
	return c.client.Admit(a)
}

func (c *cbAllClient) Handle(m *protocols.Message) {
	switch m.Kind {
	case downgrade:
		c.downgrade(m.Txn, m.Key)
	case base.Granted:
		c.Cache.Peek(m.Key).Data.Writable = true
		c.client.Handle(m)
	default:
		c.client.Handle(m)
	}
}

// downgrade gives up the right to update a page, and keeps the page.
func (c *cbAllClient) downgrade(reader protocols.Txn, key protocols.Key) {
	c.Host.Charge(c.Config.LockCost)
	if c.Holds(c.lockOn(key)) == kit.ExclusiveLock {
		c.block(reader, key, func() { c.downgrade(reader, key) })
		return
	}
	if held := c.Cache.Peek(key); held != nil {
		held.Data.Writable = false
	}
	c.Send(protocols.Message{Kind: callbackAck, Txn: reader, Key: key})
}

type cbAllServer struct {
	server

	// owners has the client that keeps the write lock on each page.
	owners map[protocols.PageID]protocols.NodeID
}

func newCBAllServer(host protocols.ServerHost, config protocols.Config) protocols.Server {
	s := &cbAllServer{owners: map[protocols.PageID]protocols.NodeID{}}
	s.init(host, config, s)
	return s
}

func (s *cbAllServer) Handle(m *protocols.Message) {
	for _, key := range m.Dropped {
		s.disown(m.From, key)
	}
	s.server.Handle(m)
}

func (s *cbAllServer) serve(txn protocols.Txn, key protocols.Key, cached []protocols.Stamp, sent func()) {
	serve := func() { s.server.serve(txn, key, cached, sent) }
	owner, owned := s.owners[key.Page]
	if !owned || owner == txn.Client {
		serve()
		return
	}
	s.Host.Count(txn, downgrades)
	s.startRound(downgrade, &round{txn, key, []protocols.NodeID{owner}, s.disown, serve})
}

func (s *cbAllServer) grant(txn protocols.Txn, lock protocols.Key) {
	s.owners[lock.Page] = txn.Client
	s.server.grant(txn, lock)
}

func (s *cbAllServer) disown(client protocols.NodeID, key protocols.Key) {
	if s.owners[key.Page] == client {
		delete(s.owners, key.Page)
	}
}

// EndSession also frees the write locks that the client kept.
func (s *cbAllServer) EndSession(client protocols.NodeID) {
	maps.DeleteFunc(s.owners, func(_ protocols.PageID, owner protocols.NodeID) bool { return owner == client })
	s.server.EndSession(client)
}
