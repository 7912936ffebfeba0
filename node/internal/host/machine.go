package host

import (
	"time"

	"github.com/cachebed/cachebed/emulation"
	"github.com/cachebed/cachebed/internal/base/flat"
	"github.com/cachebed/cachebed/node/internal/noderuntime"
	"github.com/cachebed/cachebed/node/internal/probe"
	"github.com/cachebed/cachebed/node/internal/stats"
	"github.com/cachebed/cachebed/protocols"
)

// machine is the part of a host that clients and servers share: a CPU and a
// network interface. It implements [noderuntime.Machine].
type machine struct {
	*Process

	// What each incoming message needs comes first, since with many clients it is seldom in the processor's cache.
	down     link // from a switch
	cpu      *emulation.CPU
	busy     *stats.TotalTime // where that CPU's time is counted
	resource stats.Resource   // that it belongs to
	booted   bool
	id       protocols.NodeID
	node     *noderuntime.Node
	auditor  auditor // may be nil
	// mailbox, if set, takes the packets that would be delivered.
	mailbox func(*Packet)
	// With several CPUs a short message could pass a long one on its link.
	lastReceived, lastSent *inOrder

	serving protocols.Txn // whom the running handler works for
	charged time.Duration // when that handler's charges are paid

	network   *Network
	up        link  // to a switch
	internal  *link // to the node that shares its machine, or nil
	signalled func(Signal, protocols.Txn)
}

// auditor is the part of a watcher from package audit that clients and servers share.
type auditor interface {
	Sent(to protocols.NodeID, m *protocols.Message, now time.Duration)
	Received(m *protocols.Message)
}

// inOrder holds the last time on each link. It is nil for a single CPU.
type inOrder struct {
	last flat.Map[protocols.NodeID, time.Duration]
}

func (o *inOrder) after(peer protocols.NodeID, t time.Duration) time.Duration {
	if o == nil {
		return t
	}
	return o.advance(peer, t)
}

func (o *inOrder) advance(peer protocols.NodeID, t time.Duration) time.Duration {
	if last := o.last.Find(peer); last != nil {
		*last = max(*last, t)
		return *last
	}
	o.last.Set(peer, t)
	return t
}

func (m *machine) init(network *Network, node *noderuntime.Node, id protocols.NodeID, cpu emulation.CPUConfig) {
	p := network.Process
	*m = machine{Process: p, id: id, cpu: emulation.NewCPU(p.clock, cpu), network: network, node: node}
	m.busy, m.resource = p.recorder.CPUOf(id)
	p.nodes = append(p.nodes, node)
	if n := p.model.Network; n.Switched {
		idle, delays := *emulation.NewLink(n.BitsPerSecond), p.delaysAt(id)
		m.up, m.down = link{Link: idle, activity: probe.Uplink, random: delays}, link{Link: idle, activity: probe.Wire, random: delays}
	}
	if n := p.model.Network; n.Internal {
		m.internal = &link{Link: *emulation.NewLink(n.InternalBitsPerSecond), activity: probe.InternalLink}
	}
	network.routes[routeOf(id)] = route{local: m}
	if cpu.Count > 1 {
		m.lastSent, m.lastReceived = &inOrder{}, &inOrder{}
	}
}

func (m *machine) Time() time.Duration { return m.clock.Now() }

func (m *machine) At(t time.Duration, timer *noderuntime.Timer) { m.clock.At(t, timer) }

func (m *machine) Serve(txn protocols.Txn) { m.serving, m.charged = txn, m.clock.Now() }

// work reserves the CPU for a client's transaction. Its time at the CPU counts from when it was ready,
// or from its start if that is sooner.
func (m *machine) work(instructions int64, client protocols.NodeID, ready time.Duration) emulation.Slot {
	slot := m.cpu.System(instructions)
	*m.busy += stats.TotalTime(m.recorder.Within(slot))
	m.recorder.Visited(client, m.resource, slot.End-min(ready, slot.Start))
	return slot
}

// ready returns when the running handler's next work could start. It does not queue behind its own charges.
func (m *machine) ready() time.Duration { return max(m.clock.Now(), m.charged) }

// reportWork tells the probe, which must not be nil, of work of the running handler.
func (m *machine) reportWork(activity probe.Activity, txn *protocols.Txn, kind protocols.Kind, slot emulation.Slot) {
	m.report(m.id, activity, txn, kind, min(m.ready(), slot.Start), slot)
}

func (m *machine) Transmit(to protocols.NodeID, message *protocols.Message, session noderuntime.Session) {
	p := m.wrap(message)
	p.To, p.Step, p.Signal, p.Session = to, 0, NoSignal, session
	p.Bytes = m.model.MessageSize(&p.Message)
	if p.Body != nil {
		p.Bytes += max(0, p.Body.Size(m.node.Config()))
	}
	p.cost = m.model.MessageCost(p.Bytes)
	m.recorder.Sent(&p.Envelope)
	if m.auditor != nil && !p.Session.Control {
		m.auditor.Sent(p.To, &p.Message, m.clock.Now())
	}
	slot := m.work(p.cost, p.Txn.Client, m.ready())
	if m.probe != nil {
		m.probe.Sent(&p.Envelope)
		m.reportWork(probe.SendMessage, &p.Txn, p.Kind, slot)
	}
	p.Due = m.lastSent.after(p.To, max(slot.End, m.charged))
	if m.model.Network.Switched || m.internal != nil {
		m.firstHop(p)
	}
	if m.booted {
		m.network.Carry(p)
	} else { // a protocol's constructor has sent it, and the other nodes may not be attached yet
		p.at = m
		m.clock.At(0, (*launch)(p))
	}
}

// firstHop takes a packet over the link of the machine's own that it needs, if any.
func (m *machine) firstHop(p *Packet) {
	switch asked := p.Due; {
	case m.model.SharesMachine(m.id, p.To):
		end := m.transmit(p, m.internal, m.id).End
		m.recorder.Visited(p.Txn.Client, stats.Network, end-asked)
		p.Due = end + m.model.Network.InternalLatency
	case m.model.Network.Switched:
		// The switch passes on the first bit at once, so an idle switched network is as fast as a shared one.
		p.Due = m.transmit(p, &m.up, m.id).Start
		m.recorder.Visited(p.Txn.Client, stats.Network, p.Due-asked)
	}
}

func (e *arrival) Fire() {
	p, m := (*Packet)(e), e.at
	if p.cost == 0 {
		p.cost = m.model.MessageCost(p.Bytes)
	}
	slot := m.work(p.cost, p.Txn.Client, m.clock.Now())
	m.clock.At(m.lastReceived.after(p.From, slot.End), (*delivery)(p))
	m.recorder.Arrived(&p.Envelope)
	if m.probe != nil {
		m.probe.Arrived(&p.Envelope)
		m.report(m.id, probe.ReceiveMessage, &p.Txn, p.Kind, min(m.clock.Now(), slot.Start), slot)
	}
}

func (e *delivery) Fire() {
	if p, m := (*Packet)(e), e.at; m.mailbox != nil {
		m.mailbox(p)
	} else {
		m.deliver(p)
	}
}

func (m *machine) deliver(p *Packet) {
	if m.auditor != nil && !p.Session.Control {
		m.auditor.Received(&p.Message)
	}
	m.node.Deliver(&p.Message, p.Session)
	m.packets.recycle(p)
	m.betweenHandlers()
}

func (m *machine) Charge(instructions int64) {
	if instructions <= 0 {
		return
	}
	slot := m.work(instructions, m.serving.Client, m.ready())
	if m.probe != nil {
		m.reportWork(probe.ProtocolWork, &m.serving, "", slot)
	}
	m.charged = max(m.charged, slot.End)
}

// BeganWait reports nothing, because a wait is observed once its length is known.
func (*machine) BeganWait(protocols.Wait) {}

func (m *machine) EndedWait(w protocols.Wait, since time.Duration) {
	m.recorder.Waited(w, since)
	if m.probe != nil {
		m.probe.Waited(m.id, w, since)
	}
}

func (m *machine) Counted(txn protocols.Txn, event string) {
	m.recorder.Counted(txn, event)
	if m.probe != nil {
		m.probe.Counted(m.id, txn, event)
	}
}

func (m *machine) Measured(txn protocols.Txn, name string, value float64) {
	m.recorder.Measured(m.id, txn, name, value)
	if m.probe != nil {
		m.probe.Measured(m.id, txn, name, value)
	}
}

// Noticed counts nothing, because what a fault cost is taken from the history.
func (m *machine) Noticed(n noderuntime.Notice) {
	if m.probe != nil {
		m.probe.Noticed(m.id, n)
	}
}
