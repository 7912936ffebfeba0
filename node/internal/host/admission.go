package host

import "github.com/cachebed/cachebed/protocols"

// Signal is a word between hosts about the multiprogramming limit. Signals take
// no model time and are not counted, so every protocol pays the same for it.
type Signal uint8

// The signals.
const (
	NoSignal Signal = iota
	askToStart
	mayStart
	ended
)

func (m *machine) signal(to protocols.NodeID, s Signal, txn protocols.Txn) {
	p := &Packet{Signal: s, Due: m.clock.Now()}
	p.From, p.To, p.Txn = m.id, to, txn
	m.network.Carry(p)
}

func (e *signalling) Fire() { e.at.signalled(e.Signal, e.Txn) }

// admission is the first server's queue of attempts that are ready to start.
type admission struct {
	server *machine
	active int
	ready  []protocols.Txn
}

func (a *admission) signalled(s Signal, txn protocols.Txn) {
	if s == askToStart {
		a.ready = append(a.ready, txn)
	} else {
		a.active--
	}
	for ; len(a.ready) > 0 && a.active < a.server.model.ActiveLimit; a.ready = a.ready[1:] {
		a.active++
		a.server.signal(a.ready[0].Client, mayStart, a.ready[0])
	}
}
