package callback

import (
	"slices"

	"github.com/cachebed/cachebed/protocols"
)

// assumingServer counts retained locks in its waits-for graph (wang91, section 6), so it
// needs no in-use answer. It takes a writer to wait for the transaction of every client
// that has yet to answer its callback. That finds each real deadlock, and also cycles
// that an answer on its way would have broken.
type assumingServer struct {
	server

	// running has the attempt that each client last sent a request for.
	running []protocols.Txn
}

func newAssumingServer(host protocols.ServerHost, config protocols.Config) protocols.Server {
	s := &assumingServer{running: make([]protocols.Txn, config.Clients+1)}
	s.init(host, config, s)
	return s
}

// Handle first moves the waits for a client to its new attempt, which may have used
// a retained lock before the callback arrived.
func (s *assumingServer) Handle(m *protocols.Message) {
	if m.Txn.Client == m.From && m.Txn != s.running[m.From] {
		s.running[m.From] = m.Txn
		for _, r := range s.rounds {
			if r != nil && slices.Contains(r.unanswered, m.From) {
				s.assumeWaits(r)
			}
		}
	}
	s.server.Handle(m)
}

func (s *assumingServer) startRound(kind protocols.Kind, r *round) {
	s.server.startRound(kind, r)
	s.assumeWaits(r)
}

func (s *assumingServer) assumeWaits(r *round) {
	waits := make([]protocols.Wait, len(r.unanswered))
	for i, client := range r.unanswered {
		waits[i] = protocols.Wait{Waiter: r.txn, Holder: s.running[client], Page: r.key.Page}
	}
	s.Locks.SetRemoteWaits(r.txn, waits)
}
