package noderuntime

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"time"

	"github.com/cachebed/cachebed/internal/base/sealed"
	"github.com/cachebed/cachebed/internal/inplace"
	"github.com/cachebed/cachebed/node/internal/fault"
	"github.com/cachebed/cachebed/protocols"
)

// Node is the part of the runtime that clients and servers share. It implements
// [protocols.Host].
type Node struct {
	sealed.Seal

	// receiver is the protocol's state machine. If it takes messages without a copy, inPlace is set to it too.
	receiver receiver
	inPlace  inplace.Receiver
	faults   bool // as in config, but beside the other fields that each message needs
	machine  Machine
	system   *System
	config   protocols.Config
	role     role
	clock    fault.Clock
	outages

	// incarnation grows whenever a state machine is discarded, so that its timers
	// and disk accesses never call it again.
	incarnation uint32
	waits       map[protocols.Txn]wait
}

type receiver interface{ Receive(protocols.Message) }

// role is what a client and a server do differently when there are faults.
type role interface {
	// send and receive pass a message through the sessions.
	send(to protocols.NodeID, m *protocols.Message)
	receive(m *protocols.Message, session Session)
	crash()
	restart()
	// wake comes before anything else that the node does after a pause.
	wake()
	disconnect(f *fault.Fault)
}

type wait struct {
	protocols.Wait

	since time.Duration
}

func (n *Node) init(system *System, config protocols.Config, machine Machine, role role) {
	n.system, n.config, n.machine, n.role = system, config, machine, role
	n.clock, n.faults = fault.ClockOf(config.Self, system.Drifts), config.Faults
	if system.Draft == nil {
		system.Draft = new(protocols.Message)
	}
}

// Config returns what the protocol on this node was told.
func (n *Node) Config() protocols.Config { return n.config }

// Deliver takes a message that has arrived.
func (n *Node) Deliver(m *protocols.Message, session Session) {
	if n.faults {
		n.deliverUnderFaults(m, session)
	} else {
		n.handle(m)
	}
}

func (n *Node) handle(m *protocols.Message) {
	n.machine.Serve(m.Txn)
	if n.inPlace != nil {
		n.inPlace.Handle(m)
	} else {
		n.receiver.Receive(*m)
	}
}

// attach sets the state machine, which may be nil.
func (n *Node) attach(r receiver) {
	n.receiver = r
	n.inPlace, _ = r.(inplace.Receiver)
}

// discard gives up the state machine, with its timers and waits.
func (n *Node) discard() {
	n.incarnation++
	n.attach(nil)
	for _, w := range n.Waits() {
		n.EndWait(w.Waiter)
	}
}

// Send implements [protocols.Host].
func (n *Node) Send(to protocols.NodeID, m protocols.Message) {
	*n.system.Draft = m
	n.SendDraft(to)
}

// Send implements [protocols.Host]. The promoted method would copy the message once more.
func (c *Client) Send(to protocols.NodeID, m protocols.Message) {
	*c.system.Draft = m
	c.SendDraft(to)
}

// Send is like [Client.Send].
func (s *Server) Send(to protocols.NodeID, m protocols.Message) {
	*s.system.Draft = m
	s.SendDraft(to)
}

// Draft implements [inplace.Sender].
func (n *Node) Draft() *protocols.Message {
	*n.system.Draft = protocols.Message{}
	return n.system.Draft
}

// SendDraft implements [inplace.Sender].
func (n *Node) SendDraft(to protocols.NodeID) {
	m := n.system.Draft
	if to == n.config.Self || !n.exists(to) {
		panic(fmt.Sprintf("the protocol on %v sent %q to %v, which is not another node of this trial", n.config.Self, m.Kind, to))
	}
	if m.Body != nil && BodyIndex(n.system.Protocol.Bodies, m.Body) < 0 {
		panic(fmt.Sprintf("the protocol on %v sent %q with a body of type %T; list a value of that type in Definition.Bodies",
			n.config.Self, m.Kind, m.Body))
	}
	m.From = n.config.Self
	if n.config.Faults && to.IsClient() != n.config.Self.IsClient() {
		n.role.send(to, m)
	} else {
		n.machine.Transmit(to, m, Session{})
	}
}

func (n *Node) exists(id protocols.NodeID) bool {
	return int(id) > -n.config.Servers && int(id) <= n.config.Clients || id == protocols.CacheNode && n.system.Protocol.NewCache != nil
}

// BodyIndex returns the place of a body's type among a protocol's, or -1.
func BodyIndex(bodies []protocols.Body, body protocols.Body) int {
	t := reflect.TypeOf(body)
	return slices.IndexFunc(bodies, func(b protocols.Body) bool { return reflect.TypeOf(b) == t })
}

// Charge implements [protocols.Host].
func (n *Node) Charge(instructions int64) { n.machine.Charge(instructions) }

// BeginWait implements [protocols.Host].
func (n *Node) BeginWait(w protocols.Wait) {
	n.machine.BeganWait(w)
	if _, waiting := n.waits[w.Waiter]; waiting {
		return
	}
	if n.waits == nil {
		n.waits = map[protocols.Txn]wait{}
	}
	n.waits[w.Waiter] = wait{w, n.machine.Time()}
}

// EndWait implements [protocols.Host].
func (n *Node) EndWait(waiter protocols.Txn) {
	if w, waiting := n.waits[waiter]; waiting {
		delete(n.waits, waiter)
		n.machine.EndedWait(w.Wait, w.since)
	}
}

// Waiting reports whether some transaction is blocked on this node.
func (n *Node) Waiting() bool { return len(n.waits) > 0 }

// Waits returns the waits on this node that have not ended, the oldest waiter's first.
func (n *Node) Waits() (waits []protocols.Wait) {
	for _, waiter := range slices.SortedFunc(maps.Keys(n.waits), protocols.Txn.Compare) {
		waits = append(waits, n.waits[waiter].Wait)
	}
	return waits
}

// Count implements [protocols.Host].
func (n *Node) Count(txn protocols.Txn, event string) { n.machine.Counted(txn, event) }

// Measure implements [protocols.Host].
func (n *Node) Measure(txn protocols.Txn, name string, value float64) {
	n.machine.Measured(txn, name, value)
}
