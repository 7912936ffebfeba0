package o2pl

import (
	"maps"
	"slices"
	"time"

	"github.com/cachebed/cachebed/internal/inplace"
	"github.com/cachebed/cachebed/protocols"
	"github.com/cachebed/cachebed/protocols/internal/base"
	"github.com/cachebed/cachebed/protocols/kit"
)

type server struct {
	*base.Server
	inplace.Handler
	variant
	detector

	commits map[protocols.Txn]*commit
	// writers has the one undecided commit that updates a page.
	writers map[protocols.PageID]protocols.Txn
}

// commit is a transaction in its commit phase.
type commit struct {
	txn     protocols.Txn
	pages   []protocols.Page
	arrived time.Duration
	decided bool
	// asked lists the clients that have not answered the current round.
	asked []protocols.NodeID
	// propagating lists those that keep their locks for the second round, and
	// wanted has the pages that are sent to them only then.
	propagating []protocols.NodeID
	wanted      map[protocols.NodeID][]protocols.Page
	installed   bool
}

func (v variant) newServer(host protocols.ServerHost, config protocols.Config) protocols.Server {
	s := &server{variant: v, commits: map[protocols.Txn]*commit{}, writers: map[protocols.PageID]protocols.Txn{}}
	s.Server = base.NewServer(host, config, s.abort)
	s.schedulePoll()
	return s
}

func (s *server) Receive(m protocols.Message) { s.Handle(&m) }

func (s *server) Handle(m *protocols.Message) {
	s.Accept(m)
	switch c := s.commits[m.Txn]; {
	case m.Kind == base.Read:
		s.read(m.Txn, m.Key)
	case m.Kind == base.Commit:
		s.begin(&commit{txn: m.Txn, pages: m.Pages, arrived: s.Host.Now(), wanted: map[protocols.NodeID][]protocols.Page{}})
	case m.Kind == waitsFor:
		s.collect(m.From, m.Waits)
	case c == nil: // an answer about a commit that has aborted
	case m.Kind == updateCopyAck:
		s.acknowledged(c, m.From, m.Keys)
	case m.Kind == propagateAck:
		s.propagated(c, m.From)
	case m.Kind == refuse:
		c.asked = base.Without(c.asked, m.From)
		s.abort(m.Txn, m.Cause)
	}
}

// read holds a read lock only for as long as it takes to send a stable copy.
func (s *server) read(txn protocols.Txn, key protocols.Key) {
	page := protocols.PageKey(key.Page)
	s.Locks.Shared(txn, page, func() {
		s.SendPage(txn, key, func(txn protocols.Txn, key protocols.Key) {
			s.Copies.Add(txn.Client, page)
			s.Locks.Release(txn, page)
		})
	})
}

// begin takes the server's update-copy locks for a commit.
func (s *server) begin(c *commit) {
	keys := make([]protocols.Key, len(c.pages))
	for i, page := range c.pages {
		keys[i] = protocols.PageKey(page.ID)
		if rival, ok := s.writers[page.ID]; ok && younger(c.txn, rival) {
			s.Abort(c.txn, writeConflict)
			return
		}
	}
	for _, page := range c.pages {
		if rival, ok := s.writers[page.ID]; ok {
			s.abort(rival, writeConflict)
		}
		s.writers[page.ID] = c.txn
	}
	s.commits[c.txn] = c
	s.Locks.AcquireAll(c.txn, keys, kit.ExclusiveLock, func() { s.prepareCopies(c) })
}

func (s *server) prepareCopies(c *commit) {
	for _, share := range s.Copies.Shares(c.pages, c.txn.Client) {
		m := protocols.Message{Kind: updateCopy, Txn: c.txn, Keys: share.Keys()}
		if s.propagates != nil && !s.learns {
			m.Pages = share.Pages
		}
		c.asked = append(c.asked, share.Client)
		s.Host.Count(c.txn, base.Callbacks)
		s.Host.Send(share.Client, m)
	}
	s.decideIfPrepared(c)
}

func (s *server) acknowledged(c *commit, client protocols.NodeID, kept []protocols.Key) {
	c.asked = base.Without(c.asked, client)
	if len(kept) > 0 {
		c.propagating = append(c.propagating, client)
	}
	for _, page := range c.pages {
		if s.learns && slices.Contains(kept, protocols.PageKey(page.ID)) {
			c.wanted[client] = append(c.wanted[client], page)
		}
	}
	s.decideIfPrepared(c)
}

func (s *server) decideIfPrepared(c *commit) {
	if len(c.asked) > 0 {
		return
	}
	c.decided = true
	s.unclaim(c)
	// The paper propagates during the disk access. If the server can crash, that
	// would show clients an update that may yet be undone.
	if !s.Config.Faults {
		s.propagate(c)
	}
	s.Host.Install(c.txn, c.pages, nil, func() {
		c.installed = true
		if s.Config.Faults {
			s.propagate(c)
		}
		s.finishIfDone(c)
	})
}

func (s *server) propagate(c *commit) {
	c.asked, c.propagating = c.propagating, nil
	for _, client := range c.asked {
		s.Host.Send(client, protocols.Message{Kind: propagate, Txn: c.txn, Pages: c.wanted[client]})
	}
}

func (s *server) propagated(c *commit, client protocols.NodeID) {
	c.asked = base.Without(c.asked, client)
	s.finishIfDone(c)
}

func (s *server) finishIfDone(c *commit) {
	if c.installed && len(c.asked) == 0 {
		delete(s.commits, c.txn)
		s.Finish(c.txn)
	}
}

// abort ends a transaction that is waiting here, for a read or in its commit.
func (s *server) abort(txn protocols.Txn, cause protocols.Cause) {
	if c := s.commits[txn]; c != nil {
		if c.decided { // its updates are installed, so it can only finish
			return
		}
		delete(s.commits, txn)
		s.unclaim(c)
		for _, client := range slices.Concat(c.asked, c.propagating) {
			s.Host.Send(client, protocols.Message{Kind: cancel, Txn: txn})
		}
	}
	s.Abort(txn, cause)
}

func (s *server) unclaim(c *commit) {
	for _, page := range c.pages {
		delete(s.writers, page.ID)
	}
}

// EndSession stops every commit and the deadlock detector waiting for the client.
func (s *server) EndSession(client protocols.NodeID) {
	s.Server.EndSession(client)
	for _, txn := range slices.SortedFunc(maps.Keys(s.commits), protocols.Txn.Compare) {
		c := s.commits[txn]
		if c == nil { // an earlier turn of this loop ended it
			continue
		}
		switch c.propagating = base.Without(c.propagating, client); {
		case !slices.Contains(c.asked, client):
		case c.decided:
			s.propagated(c, client)
		default:
			s.acknowledged(c, client, nil)
		}
	}
	s.stopPolling(client)
}
