package callback

import (
	"slices"

	"github.com/cachebed/cachebed/internal/inplace"
	"github.com/cachebed/cachebed/protocols"
	"github.com/cachebed/cachebed/protocols/internal/base"
)

// serverPolicy is the part of a server that an algorithm may override.
type serverPolicy interface {
	inplace.Receiver

	// lockOn returns what must be locked to access a key.
	lockOn(key protocols.Key) protocols.Key

	// serve answers a read that has its lock, and then calls sent.
	serve(txn protocols.Txn, key protocols.Key, cached []protocols.Stamp, sent func())
	// ship records a new copy, and returns the message that carries it.
	ship(txn protocols.Txn, key protocols.Key, page protocols.Page) protocols.Message

	// holders returns the other clients that a write must call back.
	holders(writer protocols.NodeID, key protocols.Key) []protocols.NodeID
	// startRound sends them the callback.
	startRound(kind protocols.Kind, r *round)
	// calledBack is called when one of them has acknowledged.
	calledBack(client protocols.NodeID, key protocols.Key)
	// grant answers a write once all of them have.
	grant(txn protocols.Txn, lock protocols.Key)

	// updates returns what a commit installs.
	updates(commit protocols.Message) ([]protocols.Page, []protocols.Item)
	// Finish and abort end a transaction and release its locks.
	Finish(txn protocols.Txn)
	abort(txn protocols.Txn, cause protocols.Cause)
}

// server is the page server, PS (carey94, section 3.2.1).
type server struct {
	*base.Server
	inplace.Handler

	// policy is the outermost type that embeds this server, or the server itself.
	policy serverPolicy
	// rounds has, for each client, the round that its transaction is waiting for.
	rounds []*round
}

// round is a callback or a downgrade that was sent to some clients.
type round struct {
	txn          protocols.Txn
	key          protocols.Key
	unanswered   []protocols.NodeID
	acknowledged func(protocols.NodeID, protocols.Key) // called for each answer
	done         func()                                // called after the last
}

func newPSServer(host protocols.ServerHost, config protocols.Config) protocols.Server {
	s := &server{}
	s.init(host, config, s)
	return s
}

func (s *server) init(host protocols.ServerHost, config protocols.Config, policy serverPolicy) {
	s.Server, s.policy, s.rounds = base.NewServer(host, config, policy.abort), policy, make([]*round, config.Clients+1)
}

func (s *server) lockOn(key protocols.Key) protocols.Key { return protocols.PageKey(key.Page) }

func (s *server) Receive(m protocols.Message) { s.policy.Handle(&m) }

func (s *server) Handle(m *protocols.Message) {
	s.Accept(m)
	switch txn := m.Txn; m.Kind {
	case base.Read:
		s.read(txn, m.Key, m.Stamps)
	case base.Write:
		s.write(txn, m.Key)
	case inUse:
		if s.roundOf(txn) != nil {
			s.Locks.WaitRemotely(m.Waits[0])
		}
	case callbackAck:
		// The answer to an aborted transaction is ignored. Its lock is gone, so the
		// client may have been given the copy or the right to write again since.
		if r := s.roundOf(txn); r != nil {
			s.answered(r, m.From)
		}
	case base.Commit:
		pages, items := s.policy.updates(*m)
		s.Host.Install(txn, pages, items, func() { s.policy.Finish(txn) })
	}
}

// read waits for any writer, and holds a read lock until the copy is on its way
// and registered. From then on the client manages the lock.
func (s *server) read(txn protocols.Txn, key protocols.Key, cached []protocols.Stamp) {
	if s.SwapIn(txn, key) {
		return
	}
	lock := s.policy.lockOn(key)
	s.Locks.Shared(txn, lock, func() {
		s.policy.serve(txn, key, cached, func() { s.Locks.Release(txn, lock) })
	})
}

func (s *server) serve(txn protocols.Txn, key protocols.Key, cached []protocols.Stamp, sent func()) {
	if s.Current(cached) {
		s.Copies.Add(txn.Client, protocols.PageKey(key.Page))
		s.Reply(base.Valid, txn, key)
		sent()
		return
	}
	s.Host.Read(txn, key.Page, func(page protocols.Page) {
		s.Host.Send(txn.Client, s.policy.ship(txn, key, page))
		sent()
	})
}

func (s *server) ship(txn protocols.Txn, key protocols.Key, page protocols.Page) protocols.Message {
	s.Copies.Add(txn.Client, protocols.PageKey(key.Page))
	return protocols.Message{Kind: base.Data, Txn: txn, Key: key, Pages: []protocols.Page{page}}
}

// write takes the write lock, calls back every other copy, and grants the lock.
func (s *server) write(txn protocols.Txn, key protocols.Key) {
	lock := s.policy.lockOn(key)
	s.Locks.Exclusive(txn, lock, func() {
		holders, grant := s.policy.holders(txn.Client, key), func() { s.policy.grant(txn, lock) }
		if len(holders) == 0 {
			grant()
			return
		}
		for range holders {
			s.Host.Count(txn, base.Callbacks)
		}
		s.policy.startRound(callback, &round{txn, key, holders, s.policy.calledBack, grant})
	})
}

func (s *server) holders(writer protocols.NodeID, key protocols.Key) []protocols.NodeID {
	return s.Copies.Others(protocols.PageKey(key.Page), writer)
}

// calledBack has nothing to do: the answer brings a drop notice if the copy is gone.
func (s *server) calledBack(protocols.NodeID, protocols.Key) {}

func (s *server) grant(txn protocols.Txn, lock protocols.Key) {
	s.Host.Send(txn.Client, s.granted(txn, lock))
}

// granted counts a write lock, and returns the message that grants it.
func (s *server) granted(txn protocols.Txn, lock protocols.Key) protocols.Message {
	if lock.Slot == protocols.WholePage {
		s.Host.Count(txn, pageWriteLocks)
	} else {
		s.Host.Count(txn, objectWriteLocks)
	}
	return protocols.Message{Kind: base.Granted, Txn: txn, Key: lock}
}

func (s *server) startRound(kind protocols.Kind, r *round) {
	s.rounds[r.txn.Client] = r
	for _, client := range r.unanswered {
		s.Host.Send(client, protocols.Message{Kind: kind, Txn: r.txn, Key: r.key})
	}
}

// roundOf returns the round that a transaction is waiting for, or nil.
func (s *server) roundOf(txn protocols.Txn) *round {
	if r := s.rounds[txn.Client]; r != nil && r.txn == txn {
		return r
	}
	return nil
}

// answered stops a round waiting for a client.
func (s *server) answered(r *round, client protocols.NodeID) {
	s.Locks.EndRemoteWait(r.txn, client, r.key.Page)
	r.acknowledged(client, r.key)
	if r.unanswered = base.Without(r.unanswered, client); len(r.unanswered) == 0 {
		s.rounds[r.txn.Client] = nil
		r.done()
	}
}

func (s *server) updates(commit protocols.Message) ([]protocols.Page, []protocols.Item) {
	return s.Updates(commit.Txn, commit.Pages), commit.Items
}

func (s *server) abort(txn protocols.Txn, cause protocols.Cause) {
	if s.roundOf(txn) != nil {
		s.rounds[txn.Client] = nil
	}
	s.Abort(txn, cause)
}

// EndSession counts the client as having answered, since its cache is empty.
func (s *server) EndSession(client protocols.NodeID) {
	s.Server.EndSession(client)
	for _, r := range s.rounds {
		if r != nil && slices.Contains(r.unanswered, client) {
			s.answered(r, client)
		}
	}
}
