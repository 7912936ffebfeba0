package consistency

import (
	"slices"

	"github.com/cachebed/cachebed/protocols"
	"github.com/cachebed/cachebed/protocols/internal/base"
)

// Server keeps track of each client's latest attempt and what it is waiting for.
type Server struct {
	*base.Server

	attempts []*Attempt // by client
	blocked  blockedFetches
	unlock   func(*Attempt)
}

// Attempt is what the server knows of one attempt of a transaction.
type Attempt struct {
	Txn protocols.Txn
	// Ended is set when it commits or aborts. Its later requests are ignored.
	Ended bool
	// Claimed lists the keys that it has write-locked.
	Claimed []protocols.Key

	blocked    *Fetch
	unanswered []request
	// then continues the attempt once every request is answered. It is nil while
	// the client is not waiting for that.
	then func()
}

// request asks one client to give up one key.
type request struct {
	client protocols.NodeID
	key    protocols.Key
	// waits is set once the client has said that the key is in use.
	waits []protocols.Wait
	// resent means that the client has been sent the key again since.
	resent bool
}

// NewServer returns a server that calls unlock for each attempt that aborts.
func NewServer(host protocols.ServerHost, config protocols.Config, unlock func(*Attempt)) *Server {
	s := &Server{attempts: make([]*Attempt, config.Clients+1), unlock: unlock}
	s.blocked.byKey = map[protocols.Key][]*Fetch{}
	s.Server = base.NewServer(host, config, s.Abort)
	return s
}

// running returns an attempt that has not ended, or nil.
func (s *Server) running(txn protocols.Txn) *Attempt {
	if t := s.attempts[txn.Client]; t != nil && t.Txn == txn && !t.Ended {
		return t
	}
	return nil
}

// WillAnswer reports whether a client's transaction is running and waits for no
// other. The server then sends that client a reply, or finds that it must wait,
// whatever the other clients do.
func (s *Server) WillAnswer(client protocols.NodeID) bool {
	t := s.attempts[client]
	return t != nil && !t.Ended && t.blocked == nil && t.then == nil
}

// Accept handles the drop notices and answers in any message, which count even
// if its transaction has ended. It returns the message's attempt, or nil if so.
func (s *Server) Accept(m *protocols.Message) *Attempt {
	s.Server.Accept(m)
	for _, a := range m.Acks {
		s.acknowledged(m.From, a)
	}
	if t := s.attempts[m.From]; m.Txn.Client == m.From && (t == nil || t.Txn != m.Txn) {
		s.attempts[m.From] = &Attempt{Txn: m.Txn}
	}
	t := s.running(m.Txn)
	if t != nil && m.Kind == InUse {
		t.unanswered[t.find(m.From, m.Key)].waits = m.Waits
		s.advance(t)
	}
	return t
}

// AskHolders asks every other client that has one of the claimed keys to give it
// up, in one message of the given kind each.
func (s *Server) AskHolders(t *Attempt, claims []protocols.Claim, kind protocols.Kind) {
	s.Ask(t, claims, kind, func(key protocols.Key) []protocols.NodeID { return s.Copies.OthersWithObject(key, t.Txn.Client) })
}

// Ask is AskHolders for the clients that holders names for each key.
func (s *Server) Ask(t *Attempt, claims []protocols.Claim, kind protocols.Kind, holders func(protocols.Key) []protocols.NodeID) {
	var clients []protocols.NodeID
	theirs := map[protocols.NodeID][]protocols.Claim{}
	for _, claim := range claims {
		for _, client := range holders(claim.Key) {
			if theirs[client] == nil {
				clients = append(clients, client)
			}
			theirs[client] = append(theirs[client], protocols.Claim{Key: claim.Key, Call: claim.Call})
			t.unanswered = append(t.unanswered, request{client: client, key: claim.Key})
		}
	}
	for _, client := range clients {
		s.Host.Count(t.Txn, base.Callbacks)
		s.Host.Send(client, protocols.Message{Kind: kind, Txn: t.Txn, Claims: theirs[client]})
	}
	s.RetryFetches() // they may now be waiting for this transaction too
}

// SilentClients returns the clients that owe the attempt an answer and have not
// said that they are blocked.
func (t *Attempt) SilentClients() []protocols.NodeID {
	var clients []protocols.NodeID
	listed := map[protocols.NodeID]bool{}
	for _, r := range t.unanswered {
		if r.waits == nil && !listed[r.client] {
			clients, listed[r.client] = append(clients, r.client), true
		}
	}
	return clients
}

func (t *Attempt) find(client protocols.NodeID, key protocols.Key) int {
	return slices.IndexFunc(t.unanswered, func(r request) bool { return r.client == client && r.key == key })
}

// MarkResent records that a client is sent a key that writer has asked it to give
// up. Its answer, which may be under way, must not erase the new copy's record.
func (s *Server) MarkResent(writer protocols.Txn, client protocols.NodeID, key protocols.Key) {
	if t := s.running(writer); t != nil {
		for i, r := range t.unanswered {
			t.unanswered[i].resent = r.resent || r.client == client && r.key == key
		}
	}
}

// acknowledged ignores an answer to an attempt that has ended: the client may
// have been sent the key again since.
func (s *Server) acknowledged(client protocols.NodeID, a protocols.Ack) {
	t := s.running(a.Txn)
	if t == nil {
		return
	}
	i := t.find(client, a.Key)
	if !a.Kept && !t.unanswered[i].resent {
		s.Copies.DropObject(client, a.Key)
	}
	t.unanswered = slices.Delete(t.unanswered, i, i+1)
	s.advance(t)
}

// Await calls then once all of an attempt's requests are answered.
func (s *Server) Await(t *Attempt, then func()) {
	t.then = then
	s.advance(t)
}

// advance continues an attempt that is waiting for answers, if it has them all.
// An attempt that is not waiting cannot be in a deadlock, so it gets no edges.
func (s *Server) advance(t *Attempt) {
	if t.then == nil {
		return
	}
	var waits []protocols.Wait
	for _, r := range t.unanswered {
		waits = append(waits, r.waits...)
	}
	s.Locks.SetRemoteWaits(t.Txn, waits)
	if then := t.then; len(t.unanswered) == 0 && !t.Ended {
		t.then = nil
		then()
	}
}

// Abort ends an attempt, unless it has ended already.
func (s *Server) Abort(txn protocols.Txn, cause protocols.Cause) {
	if t := s.running(txn); t != nil {
		if cause == protocols.Deadlock && s.fetchWaitsFor(t, t, map[*Attempt]bool{}) {
			s.Host.Count(txn, fetchDeadlocks)
		}
		t.Ended, t.then = true, nil
		s.blocked.markDue(t.blocked)
		if cause == protocols.Deadlock { // the wait may have closed more cycles, which are broken from the oldest fetch on
			for _, fetches := range s.blocked.byKey {
				s.blocked.markDue(fetches...)
			}
		}
		s.Server.Abort(txn, cause)
		s.unlock(t)
	}
}

// EndSession counts the client as having answered, since its cache is empty.
func (s *Server) EndSession(client protocols.NodeID) {
	s.Server.EndSession(client)
	asked := func(r request) bool { return r.client == client }
	for _, t := range s.attempts {
		if t != nil && !t.Ended && slices.ContainsFunc(t.unanswered, asked) {
			t.unanswered = slices.DeleteFunc(t.unanswered, asked)
			s.advance(t)
		}
	}
}
