package nowait

import (
	"github.com/cachebed/cachebed/protocols"
	"github.com/cachebed/cachebed/protocols/internal/base"
	"github.com/cachebed/cachebed/protocols/kit"
)

type server struct {
	*base.Server

	notification string     // empty for none
	attempts     []*attempt // the latest of each client
}

// attempt is what the server knows of one attempt of a transaction.
type attempt struct {
	txn      protocols.Txn
	aborted  bool                // its requests are still arriving, and are ignored
	requests []protocols.Message // the first is being served
}

func newServer(host protocols.ServerHost, config protocols.Config, notification string) *server {
	s := &server{notification: notification, attempts: make([]*attempt, config.Clients+1)}
	s.Server = base.NewServer(host, config, func(txn protocols.Txn, cause protocols.Cause) { s.abort(txn, cause, nil) })
	return s
}

func (s *server) Receive(m protocols.Message) {
	s.Accept(&m)
	a := s.attempts[m.From]
	if a == nil || a.txn != m.Txn {
		a = &attempt{txn: m.Txn}
		s.attempts[m.From] = a
	}
	if a.aborted || m.Kind == kit.Prepare {
		return
	}
	if a.requests = append(a.requests, m); len(a.requests) == 1 {
		s.serve(a)
	}
}

// serve handles an attempt's first request, and then any that have queued behind it.
func (s *server) serve(a *attempt) {
	m := &a.requests[0]
	txn, key, page, stamps := m.Txn, m.Key, protocols.PageKey(m.Key.Page), m.Stamps
	next := func() {
		if a.requests = a.requests[1:]; len(a.requests) > 0 {
			s.serve(a)
		}
	}
	switch m.Kind {
	case base.Read:
		s.Locks.Shared(txn, page, func() {
			s.SendPage(txn, key, func(txn protocols.Txn, key protocols.Key) {
				s.register(txn.Client, page)
				next()
			})
		})
	case lock:
		s.Locks.Shared(txn, page, func() {
			if s.Current(stamps) {
				next()
			} else {
				s.abort(txn, staleRead, stamps)
			}
		})
	case base.Write:
		s.Locks.Exclusive(txn, page, next)
	case base.Commit:
		s.commit(txn, m.Pages, next)
	}
}

func (s *server) register(client protocols.NodeID, page protocols.Key) {
	if s.notification != "" {
		s.Copies.Add(client, page)
	}
}

func (s *server) commit(txn protocols.Txn, pages []protocols.Page, next func()) {
	s.Host.Install(txn, pages, nil, func() {
		s.Reply(base.Committed, txn, protocols.Key{})
		if s.notification != "" {
			s.notifyOthers(txn, pages) // under the locks, so that no later version overtakes
		}
		s.Locks.ReleaseAll(txn)
		next()
	})
}

func (s *server) notifyOthers(txn protocols.Txn, pages []protocols.Page) {
	for _, share := range s.Copies.Shares(pages, txn.Client) {
		m := protocols.Message{Kind: notify, Txn: txn}
		if s.notification == sendUpdate {
			m.Pages = share.Pages
		} else {
			m.Keys = share.Keys()
			s.Copies.Drop(share.Client, m.Keys...)
		}
		s.Host.Count(txn, base.Callbacks)
		s.Host.Send(share.Client, m)
	}
}

// abort names the stale page, if there is one, or the restart would read it again.
func (s *server) abort(txn protocols.Txn, cause protocols.Cause, stale []protocols.Stamp) {
	s.attempts[txn.Client].aborted = true
	s.AbortWith(protocols.Message{Kind: base.Abort, Txn: txn, Cause: cause, Stamps: stale})
}
