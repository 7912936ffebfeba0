// Package aocc registers aocc: adaptive optimistic concurrency control (Adya,
// Gruber, Liskov and Maheshwari 1995), on one server.
//
//	miss                 read   ->  data
//	end of transaction   commit ->  committed, or abort
//
// Clients cache pages and take no locks. A commit names the objects that were
// read and carries those that were updated. For each client the server keeps an
// invalid set: the objects on its pages that others have committed since it last
// heard. A commit whose reads meet that set is refused. The set goes to the
// client with the next page or outcome. The client drops the pages that it is not
// using, marks the objects on the others, and aborts at once if it has read one.
// Histories are strictly serializable.
package aocc

import (
	"slices"

	"github.com/cachebed/cachebed/protocols"
	"github.com/cachebed/cachebed/protocols/internal/base"
	"github.com/cachebed/cachebed/protocols/kit"
)

const (
	failedValidation protocols.Cause = "validation"
	invalidated      protocols.Cause = "invalidated"

	invalidations = "invalidations"
)

const description = "Clients cache pages and take no locks. For each client, the server lists the cached objects that others have " +
	"since updated, and refuses a commit that read one. The list travels on other replies, so there are few " +
	"messages, but a conflict is found late."

func init() {
	protocols.Register(protocols.Definition{
		Name: "aocc", Summary: "Optimistic; commits are checked against each client's set of invalid objects",
		Description: description,
		Source:      "dwiartanto06", Guarantee: protocols.StrictSerializable, Options: []protocols.Setting{kit.CommitRounds},
		Abilities: []protocols.Ability{protocols.Recovery},
		NewClient: func(host protocols.ClientHost, config protocols.Config) protocols.Client {
			c := &client{}
			c.Client = base.NewClient(host, config, c)
			c.Cache.Undoes = true
			return c
		},
		NewServer: func(host protocols.ServerHost, config protocols.Config) protocols.Server {
			return &server{base.NewServer(host, config, nil), make([]invalidSet, config.Clients+1)}
		},
	})
}

type client struct {
	*base.Client

	readSet []protocols.Key
}

func (c *client) Admit(a base.Access) bool {
	if !c.Cache.Has(a.Key) {
		c.Fetch()
		return false
	}
	if c.Holds(a.Key) == kit.NoLock {
		c.Lock(a.Key, kit.SharedLock) // no lock, but the same bookkeeping
		c.readSet = append(c.readSet, a.Key)
	}
	return true
}

// CommitsLocally is false even without updates: the reads need validating.
func (c *client) CommitsLocally() bool { return false }

func (c *client) CommitRequest() protocols.Message {
	return protocols.Message{Kind: base.Commit, Txn: c.Txn, Keys: c.readSet, Items: c.Cache.Txn.UpdatedItems()}
}

func (c *client) Ended(protocols.Txn) { c.readSet = nil }

func (c *client) Receive(m protocols.Message) {
	if m.Kind != base.Data { // invalidations that come with an outcome are newer than the transaction's updates
		c.Handle(&m)
		c.invalidate(m.Notices)
		return
	}
	doomed := c.invalidate(m.Notices) // those that come with a page are older than that page
	c.Install(&m)
	if doomed {
		c.Abort(invalidated)
	} else {
		c.Continue()
	}
}

// invalidate reports whether the transaction has read one of the objects.
func (c *client) invalidate(objects []protocols.Key) (doomed bool) {
	for _, key := range objects {
		doomed = doomed || c.Holds(key) != kit.NoLock
		if c.Cache.InUse(key) {
			c.Cache.MarkUnavailable(key)
		} else {
			c.Cache.Remove(key)
		}
	}
	return doomed
}

type server struct {
	*base.Server

	invalid []invalidSet // by client
}

// invalidSet needs no acknowledgements. A client has one request outstanding, so
// its next one shows that it has dealt with the last reply.
type invalidSet struct {
	order []protocols.Key
	has   map[protocols.Key]bool
}

func (s *server) Receive(m protocols.Message) {
	s.Accept(&m)
	switch txn, key := m.Txn, m.Key; m.Kind {
	case base.Read:
		s.Host.Read(txn, key.Page, func(page protocols.Page) {
			s.Copies.Add(txn.Client, protocols.PageKey(key.Page))
			s.reply(protocols.Message{Kind: base.Data, Txn: txn, Key: key, Pages: []protocols.Page{page}})
		})
	case base.Commit:
		s.commit(txn, m.Keys, m.Items)
	}
}

func (s *server) commit(txn protocols.Txn, read []protocols.Key, updated []protocols.Item) {
	invalid := s.invalid[txn.Client]
	s.Host.Charge(int64(min(len(read), len(invalid.order))) * s.Config.LockCost)
	if slices.ContainsFunc(read, func(key protocols.Key) bool { return invalid.has[key] }) {
		s.reply(protocols.Message{Kind: base.Abort, Txn: txn, Cause: failedValidation})
		return
	}
	for _, item := range updated {
		for _, other := range s.Copies.Others(protocols.PageKey(item.Key.Page), txn.Client) {
			if s.invalid[other].add(item.Key) {
				s.Host.Count(txn, invalidations)
			}
		}
	}
	s.Host.Install(txn, nil, updated, func() { s.reply(protocols.Message{Kind: base.Committed, Txn: txn}) })
}

// EndSession also empties the client's invalid set, since its cache is empty.
func (s *server) EndSession(client protocols.NodeID) {
	s.Server.EndSession(client)
	s.invalid[client] = invalidSet{}
}

func (s *server) reply(m protocols.Message) {
	m.Notices, s.invalid[m.Txn.Client] = s.invalid[m.Txn.Client].order, invalidSet{}
	s.Host.Send(m.Txn.Client, m)
}

func (set *invalidSet) add(key protocols.Key) bool {
	if set.has[key] {
		return false
	}
	if set.has == nil {
		set.has = map[protocols.Key]bool{}
	}
	set.has[key], set.order = true, append(set.order, key)
	return true
}
