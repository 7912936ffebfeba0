package base

import (
	"slices"

	"github.com/cachebed/cachebed/internal/inplace"
	"github.com/cachebed/cachebed/protocols"
	"github.com/cachebed/cachebed/protocols/internal/slab"
	"github.com/cachebed/cachebed/protocols/kit"
)

// Server is the state and the replies that every family's server has.
type Server struct {
	Host   protocols.ServerHost
	Config protocols.Config
	Locks  *kit.Locks
	Copies *Copies

	sender  inplace.Sender
	abort   func(protocols.Txn, protocols.Cause)
	latest  []protocols.Txn // each client's latest attempt
	swapped map[protocols.Txn][]protocols.Page
	pages   slab.Slab[protocols.Page]
	replies []*pageReply // that are free
}

// NewServer returns a server that calls abort for the victim of a deadlock, and
// for each transaction of a session that ends. A family's abort frees its own
// state and calls [Server.Abort]. A family without such state passes nil.
func NewServer(host protocols.ServerHost, config protocols.Config, abort func(protocols.Txn, protocols.Cause)) *Server {
	s := &Server{
		Host: host, Config: config, Copies: newCopies(host, config),
		sender: inplace.SenderOf(host), abort: abort, latest: make([]protocols.Txn, config.Clients+1), swapped: map[protocols.Txn][]protocols.Page{},
	}
	if abort == nil {
		s.abort = s.Abort
	}
	s.Locks = kit.NewLocks(host, config, func(victim protocols.Txn) { s.abort(victim, protocols.Deadlock) })
	return s
}

// Accept does what any message calls for, and must come before a family's own
// handling: a drop notice is older than the request that it rides on.
func (s *Server) Accept(m *protocols.Message) {
	s.Copies.Drop(m.From, m.Dropped...)
	if m.Txn.Client == m.From {
		s.latest[m.From] = m.Txn
	}
	switch m.Kind {
	case kit.Prepare:
		s.Reply(kit.Prepared, m.Txn, protocols.Key{})
	case SwapOut:
		s.swapped[m.Txn] = append(s.swapped[m.Txn], m.Pages...)
	}
}

// EndSession forgets a client's copies and aborts its transactions. A family whose
// server waits for answers from clients calls this first, and then stops waiting
// for this client's.
func (s *Server) EndSession(client protocols.NodeID) {
	s.Copies.EndSession(client)
	s.Locks.EndSession(client, func(txn protocols.Txn) { s.abort(txn, protocols.SessionLost) })
	if latest := s.latest[client]; latest != (protocols.Txn{}) { // it may have no lock here
		s.abort(latest, protocols.SessionLost)
	}
}

// SwapIn answers a Read of a page that the transaction swapped out, and reports
// whether it was one.
func (s *Server) SwapIn(txn protocols.Txn, key protocols.Key) bool {
	if len(s.swapped) == 0 {
		return false
	}
	pages := s.swapped[txn]
	i := slices.IndexFunc(pages, func(p protocols.Page) bool { return p.ID == key.Page })
	if i >= 0 {
		s.Host.Send(txn.Client, protocols.Message{Kind: Data, Txn: txn, Key: key, Pages: []protocols.Page{pages[i]}})
		s.swapped[txn] = slices.Delete(pages, i, i+1)
	}
	return i >= 0
}

// Updates returns the pages of a commit, with those that were swapped out before it.
func (s *Server) Updates(txn protocols.Txn, pages []protocols.Page) []protocols.Page {
	if swapped, ok := s.swapped[txn]; ok {
		delete(s.swapped, txn)
		return append(swapped, pages...)
	}
	return pages
}

// Reply sends a message without contents to a transaction's client.
func (s *Server) Reply(kind protocols.Kind, txn protocols.Txn, key protocols.Key) {
	s.reply(kind, txn, key, nil)
}

func (s *Server) reply(kind protocols.Kind, txn protocols.Txn, key protocols.Key, pages []protocols.Page) {
	m := s.sender.Draft()
	m.Kind, m.Txn, m.Key, m.Pages = kind, txn, key, pages
	s.sender.SendDraft(txn.Client)
}

// Current reports whether a Read names the current version of its page.
func (s *Server) Current(stamps []protocols.Stamp) bool {
	return len(stamps) == 1 && stamps[0].Version == s.Host.Version(stamps[0].Page)
}

// SendPage answers a Read with the page, and calls sent straight after.
func (s *Server) SendPage(txn protocols.Txn, key protocols.Key, sent func(protocols.Txn, protocols.Key)) {
	var r *pageReply
	if last := len(s.replies) - 1; last >= 0 {
		r, s.replies = s.replies[last], s.replies[:last]
	} else {
		r = &pageReply{server: s}
		r.loaded = r.send
	}
	r.txn, r.key, r.sent = txn, key, sent
	s.Host.Read(txn, key.Page, r.loaded)
}

// pageReply waits for a page. It is used again and again, where a closure would be allocated each time.
type pageReply struct {
	server *Server
	txn    protocols.Txn
	key    protocols.Key
	sent   func(protocols.Txn, protocols.Key)
	loaded func(protocols.Page) // its own send
}

func (r *pageReply) send(page protocols.Page) {
	s := r.server
	s.reply(Data, r.txn, r.key, s.pages.One(page))
	r.sent(r.txn, r.key)
	s.replies = append(s.replies, r)
}

// Finish answers a Commit whose updates are installed, and releases the locks.
// The answer goes first, so it precedes whatever the next holder sends there.
func (s *Server) Finish(txn protocols.Txn) {
	s.Reply(Committed, txn, protocols.Key{})
	s.Locks.ReleaseAll(txn)
}

// Abort ends a transaction, tells its client, and releases its locks.
func (s *Server) Abort(txn protocols.Txn, cause protocols.Cause) {
	s.AbortWith(protocols.Message{Kind: Abort, Txn: txn, Cause: cause})
}

// AbortWith is Abort for a message that says more than the cause.
func (s *Server) AbortWith(m protocols.Message) {
	delete(s.swapped, m.Txn)
	if s.Host.Connected(m.Txn.Client) {
		s.Host.Send(m.Txn.Client, m)
	}
	s.Locks.ReleaseAll(m.Txn)
}

// Without removes a client from a list, in place. Clients mostly answer in the
// order they were asked, so it moves the entries before that one and not those after.
func Without(clients []protocols.NodeID, client protocols.NodeID) []protocols.NodeID {
	i := slices.Index(clients, client)
	if i < 0 {
		return clients
	}
	copy(clients[1:], clients[:i])
	return clients[1:]
}
