package noderuntime

import (
	"fmt"

	"github.com/cachebed/cachebed/protocols"
)

// Server is the runtime of a server or of the cache node. It implements
// [protocols.ServerHost].
type Server struct {
	Node
	storage

	disks ServerMachine // nil on the cache node
	// epoch grows with each crash. A restarted server is not accepting sessions
	// until the old ones have ended.
	epoch     uint32
	accepting bool
	sessions  []serverSession // by client, if there are faults
}

// Boot builds a server. The machine may be called at once, so it must be ready.
func (s *Server) Boot(system *System, config protocols.Config, machine ServerMachine) {
	s.disks = machine
	s.BootCache(system, config, machine)
}

// BootCache is Boot for the cache node, which has no disks.
func (s *Server) BootCache(system *System, config protocols.Config, machine Machine) {
	s.init(system, config, machine, s)
	s.epoch, s.accepting = 1, true
	if config.Faults {
		s.openFirstSessions()
	}
	s.build()
}

func (s *Server) build() {
	if s.disks == nil {
		s.attach(s.system.Protocol.NewCache(&s.Node, s.config))
	} else {
		s.attach(s.system.Protocol.NewServer(s, s.config))
	}
	if _, recovers := s.receiver.(protocols.RecoveringServer); s.config.Faults && !recovers {
		panic(fmt.Sprintf("the protocol has the ability Recovery, but its state machine on %v has no method EndSession(client protocols.NodeID)", s.config.Self))
	}
}

func (s *Server) crash() {
	s.epoch++
	s.accepting = false
	clear(s.sessions)
	if s.disks != nil {
		s.loseVolatile()
	}
}

func (s *Server) restart() {
	// No client trusts a session for longer than this after the crash.
	sessionsEnded := s.Now() + s.system.SessionTimeout
	start := func() {
		s.build()
		if protocol, waitsItself := s.receiver.(protocols.RestartingServer); waitsItself {
			protocol.Restarted()
			s.acceptSessions()
		} else {
			s.at(sessionsEnded, "grace timer", &s.epoch, s.acceptSessions)
		}
	}
	if s.disks == nil {
		start()
	} else {
		s.disks.ReplayLog(s.afterIO(protocols.Txn{}, start))
	}
}

// wake has nothing to do: a server that is late in ending a session does no harm.
func (s *Server) wake() {}
