package host

import (
	"cmp"
	"math"
	"math/rand/v2"
	"time"

	"github.com/cachebed/cachebed/emulation"
	"github.com/cachebed/cachebed/node/internal/model"
	"github.com/cachebed/cachebed/node/internal/probe"
	"github.com/cachebed/cachebed/node/internal/stats"
	"github.com/cachebed/cachebed/protocols"
)

// Network routes the packets of one process. A shared medium has one queue,
// which the first server's process owns, so every packet passes through there.
// The queues of a switched network belong to the machines at its ends.
type Network struct {
	*Process

	routes []route // by node, from the cache node
	medium *link   // nil unless this process has a shared one
}

// route leads to a node. At most one of its fields is set.
type route struct {
	local  *machine
	remote Port
}

// link is one queue of the network.
type link struct {
	emulation.Link

	activity probe.Activity
	random   *rand.Rand    // for the delays of packets, or nil if there are none
	busy     time.Duration // within the measured time
}

// NewNetwork returns a network without nodes. Local nodes attach themselves.
func NewNetwork(p *Process, hasFirstServer bool) *Network {
	n := &Network{Process: p, routes: make([]route, routeOf(protocols.NodeID(p.model.Clients))+1)}
	if hasFirstServer && !p.model.Network.Switched {
		n.medium = &link{Link: *emulation.NewLink(p.model.Network.BitsPerSecond), activity: probe.Wire, random: p.delaysAt(protocols.FirstServer)}
	}
	return n
}

// delaysAt returns the source of the packet delays on a node's links, or nil if there are none.
func (p *Process) delaysAt(node protocols.NodeID) *rand.Rand {
	if p.model.Network.PacketDelay == 0 {
		return nil
	}
	return p.model.Random(node, model.PacketDelays)
}

func routeOf(node protocols.NodeID) protocols.NodeID { return node - protocols.CacheNode }

// Attach says where the packets for a node of another process go. Those for a node
// that is not attached go by way of the first server.
func (n *Network) Attach(node protocols.NodeID, port Port) {
	n.routes[routeOf(node)] = route{remote: port}
}

// Carry takes a packet from its sender.
func (n *Network) Carry(p *Packet) {
	switch {
	case n.model.Network.Switched || p.Signal != NoSignal || n.model.SharesMachine(p.From, p.To):
		n.Deliver(p)
	case n.medium != nil:
		p.at = n.routes[routeOf(protocols.FirstServer)].local
		n.clock.At(p.Due, (*crossing)(p))
	default:
		n.routes[routeOf(protocols.FirstServer)].remote.Carry(p)
	}
}

// Deliver hands a packet that needs no shared medium, or has crossed it, to its receiver.
func (n *Network) Deliver(p *Packet) {
	m := n.routes[routeOf(p.To)].local
	if m == nil {
		n.sendAway(p)
		return
	}
	var next emulation.Event = (*arrival)(p)
	if p.Signal != NoSignal {
		next = (*signalling)(p)
	} else if n.model.Network.Switched && !n.model.SharesMachine(p.From, p.To) {
		next = (*descent)(p)
	}
	p.at = m
	n.clock.At(p.Due, next)
}

func (n *Network) sendAway(p *Packet) {
	cmp.Or(n.routes[routeOf(p.To)].remote, n.routes[routeOf(protocols.FirstServer)].remote).Carry(p)
}

func (e *launch) Fire() { e.at.network.Carry((*Packet)(e)) }

func (e *crossing) Fire() {
	p, n := (*Packet)(e), e.at.network
	n.lastHop(p, n.medium)
	n.Deliver(p)
}

func (e *descent) Fire() {
	p, m := (*Packet)(e), e.at
	m.lastHop(p, &m.down)
	m.clock.At(p.Due, (*arrival)(p))
}

// lastHop takes a packet over the link that leads to its receiver, and sets when it is due there.
func (p *Process) lastHop(packet *Packet, l *link) {
	now := p.clock.Now()
	packet.Due = now
	end := p.transmit(packet, l, packet.To).End
	p.recorder.Visited(packet.Txn.Client, stats.Network, end-now+p.model.Latency(packet.Txn.Client, packet.To))
	packet.Due = end + p.model.Latency(packet.From, packet.To)
}

// transmit reserves a link for a packet that reaches it when it is due.
func (p *Process) transmit(packet *Packet, l *link, node protocols.NodeID) emulation.Slot {
	var delay time.Duration
	if l.random != nil {
		delay = packetDelays(l.random, p.model.Network.Packets(packet.Bytes), p.model.Network.PacketDelay)
	}
	slot := l.Transmit(packet.Due, packet.Bytes, delay)
	if l.activity != probe.InternalLink {
		l.busy += p.recorder.Within(slot)
		p.recorder.BusiestLink = max(p.recorder.BusiestLink, l.busy)
	}
	if p.probe != nil {
		p.report(node, l.activity, &packet.Txn, packet.Kind, packet.Due, slot)
	}
	return slot
}

// packetDelays draws the sum of some exponential delays.
func packetDelays(random *rand.Rand, packets int, mean time.Duration) (sum time.Duration) {
	// Beyond this many the sum is all but normal, and drawing each could take minutes.
	const many, longest = 1 << 16, math.MaxInt64 / 4
	if n := float64(packets); packets > many {
		return time.Duration(min((n+float64(math.Sqrt(n)*random.NormFloat64()))*float64(mean), longest))
	}
	for range packets {
		sum += time.Duration(random.ExpFloat64() * float64(mean))
	}
	return sum
}
