package noderuntime

import (
	"time"

	"github.com/cachebed/cachebed/protocols"
)

// Session is the header that a message has when there are faults.
//
// A client opens a session, and renews it, with a keep-alive. The server keeps
// the session for the timeout from when it got the last one. The client trusts it
// for a little less, from when it sent the last one that was answered. So the
// client always stops using a session before the server gives its locks away.
//
// All sessions are open at the start of a run, so that a run with faults begins
// like one without.
type Session struct {
	// Number counts the sessions of one client with one server.
	Number uint32
	// Epoch counts the starts of the server. It is zero in a request to open a session.
	Epoch uint32
	// Control marks the runtime's own messages, which the protocol never sees.
	Control bool
	// Sent is the client's clock in a keep-alive, and again in its answer.
	Sent time.Duration
}

// The control messages.
const (
	keepAlive    protocols.Kind = "keep-alive"
	keepAliveAck protocols.Kind = "keep-alive-ack"
	// noSession answers a message of a session that the server does not have.
	noSession protocols.Kind = "no-session"
)

// keepAlivesPerTimeout lets a session survive one keep-alive that is very late.
const keepAlivesPerTimeout = 3

func (n *Node) control(to protocols.NodeID, kind protocols.Kind, session Session) {
	session.Control = true
	*n.system.Draft = protocols.Message{Kind: kind, From: n.config.Self}
	n.machine.Transmit(to, n.system.Draft, session)
}
