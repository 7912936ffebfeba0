package aacc

import (
	"slices"

	"github.com/cachebed/cachebed/protocols"
	"github.com/cachebed/cachebed/protocols/internal/base"
	"github.com/cachebed/cachebed/protocols/internal/consistency"
)

type server struct {
	*consistency.Server

	// writers has the holder of each object's write lock.
	writers map[protocols.Key]*consistency.Attempt
	// pageLocks is empty unless the clients lock adaptively.
	pageLocks map[protocols.PageID]*pageLock
	// newlyShared has the pages that each client is yet to hear are shared.
	newlyShared map[protocols.NodeID][]protocols.Key
}

func newServer(host protocols.ServerHost, config protocols.Config) protocols.Server {
	s := &server{
		writers: map[protocols.Key]*consistency.Attempt{}, pageLocks: map[protocols.PageID]*pageLock{},
		newlyShared: map[protocols.NodeID][]protocols.Key{},
	}
	s.Server = consistency.NewServer(host, config, s.unlock)
	return s
}

func (s *server) Receive(m protocols.Message) {
	t := s.Accept(&m)
	s.noteAnswers(m)
	switch {
	case t == nil || t.Ended:
	case m.Kind == consistency.Validate || m.Kind == objectLocks:
		s.request(t, m)
	case m.Kind == base.Read:
		if s.request(t, m) {
			s.read(t, m.Key)
		}
	case m.Kind == base.Commit:
		s.commit(t, m.Claims, m.Items)
	}
}

// lock takes write locks for a commit, and asks the other copies to answer at once.
// It reports whether the attempt survived.
func (s *server) lock(t *consistency.Attempt, claims []protocols.Claim) bool {
	if s.lockObjects(t, claims) {
		s.AskHolders(t, claims, consistency.Request)
	}
	return !t.Ended
}

// lockObjects takes write locks, and reports whether the attempt survived. Of two
// writers the younger aborts, unless it has committed.
func (s *server) lockObjects(t *consistency.Attempt, claims []protocols.Claim) bool {
	for _, claim := range claims {
		if rival := s.writers[claim.Key]; rival != nil && rival.Txn.Compare(t.Txn) > 0 {
			s.Abort(rival.Txn, writeConflict)
		}
		if t.Ended {
			return false
		}
		s.Host.Charge(s.Config.LockCost)
		if s.writers[claim.Key] != nil {
			s.Abort(t.Txn, writeConflict)
			return false
		}
		s.grant(t, claim.Key)
	}
	return true
}

func (s *server) grant(t *consistency.Attempt, key protocols.Key) {
	s.writers[key], t.Claimed = t, append(t.Claimed, key)
	s.WritersChanged(key)
}

func (s *server) unlock(t *consistency.Attempt) {
	for _, key := range t.Claimed {
		delete(s.writers, key)
		s.WritersChanged(key)
	}
	s.RetryFetches()
	for _, l := range s.pageLocksOf(t) {
		s.unlockPage(l)
	}
}

func (s *server) read(t *consistency.Attempt, key protocols.Key) {
	if s.waitForPage(t, key) {
		return
	}
	locked := func(key protocols.Key) bool { return s.writers[key] != nil && s.writers[key] != t }
	s.Fetch(&consistency.Fetch{
		Attempt: t, Key: key,
		Writers: func() []protocols.Txn {
			if locked(key) {
				return []protocols.Txn{s.writers[key].Txn}
			}
			return nil
		},
		Send: func(page protocols.Page) {
			if s.waitForPage(t, key) { // it was locked during the wait for a writer or the disk
				return
			}
			m := s.PageFor(t.Txn, key, page, locked)
			s.noteNewCopy(t.Txn.Client, protocols.PageKey(page.ID))
			s.reply(m)
		},
	})
}

// noteNewCopy tells a page's new holder if it is shared, and the old holder if it
// was private until now.
func (s *server) noteNewCopy(client protocols.NodeID, page protocols.Key) {
	others := s.Copies.Others(page, client)
	if len(others) > 0 {
		s.newlyShared[client] = append(s.newlyShared[client], page)
	}
	if len(others) == 1 {
		s.noteShared(others[0], page)
	}
}

func (s *server) noteShared(client protocols.NodeID, page protocols.Key) {
	if !slices.Contains(s.newlyShared[client], page) {
		s.newlyShared[client] = append(s.newlyShared[client], page)
	}
}

func (s *server) commit(t *consistency.Attempt, claims []protocols.Claim, items []protocols.Item) {
	silent := t.SilentClients() // they may have an answer that is waiting for a message to ride on
	claims, contested := s.coverCommit(t, claims)
	if !s.lock(t, claims) {
		return
	}
	for _, l := range contested {
		s.deescalated(l)
	}
	for _, client := range silent {
		s.Host.Send(client, protocols.Message{Kind: remind, Txn: t.Txn})
	}
	s.awaitCopies(t, func() {
		t.Ended = true
		// The pages are read in the order in which they were locked, after those under page locks.
		slices.SortFunc(items, func(a, b protocols.Item) int { return slices.Index(t.Claimed, a.Key) - slices.Index(t.Claimed, b.Key) })
		s.setInstalling(t, true)
		s.Host.Install(t.Txn, nil, items, func() { s.finish(t) })
		s.RetryFetches()
	})
}

// finish answers a commit, and lists its pages that other clients still cache.
func (s *server) finish(t *consistency.Attempt) {
	s.setInstalling(t, false)
	client := t.Txn.Client
	for _, key := range t.Claimed {
		page := protocols.PageKey(key.Page)
		if !slices.Contains(s.newlyShared[client], page) && len(s.Copies.Others(page, client)) > 0 {
			s.newlyShared[client] = append(s.newlyShared[client], page)
		}
	}
	s.reply(protocols.Message{Kind: base.Committed, Txn: t.Txn})
	s.unlock(t)
}

func (s *server) reply(m protocols.Message) {
	m.Notices = s.newlyShared[m.Txn.Client]
	delete(s.newlyShared, m.Txn.Client)
	s.Host.Send(m.Txn.Client, m)
}

// EndSession also forgets what the client was yet to hear about its pages.
func (s *server) EndSession(client protocols.NodeID) {
	s.Server.EndSession(client)
	delete(s.newlyShared, client)
}
