package host

import (
	"time"

	"github.com/cachebed/cachebed/node/internal/noderuntime"
	"github.com/cachebed/cachebed/node/internal/probe"
	"github.com/cachebed/cachebed/protocols"
)

// Packet is a message on its way.
type Packet struct {
	// Due is when the packet reaches the port that it is being handed to.
	Due time.Duration
	// at is the machine that takes its next step.
	at *machine
	// cost is the instructions that each end pays. It is zero in a packet from another process.
	cost int64
	// Signal is set if the packet is not the protocol's but the host's own.
	Signal Signal
	// Session is zero in a run without faults.
	Session noderuntime.Session

	probe.Envelope
}

// Each step on a packet's way is an event of its own type, so that one jump leads from the clock to its code.
type (
	// launch follows the start of the run, for what a protocol's constructor has sent.
	launch Packet
	// crossing is the packet reaching the shared medium, and descent the switch.
	crossing Packet
	descent  Packet
	// arrival is the packet reaching its receiver's CPU, and delivery that CPU having paid for it.
	arrival  Packet
	delivery Packet
	// signalling is the arrival of a Signal.
	signalling Packet
)

// Port takes the packets for the nodes of another process. A packet is handed over as soon
// as its Due time is known, which gives a real socket a head start on model time.
type Port interface {
	Carry(p *Packet)
}

// packets saves an allocation and a copy for each message.
type packets struct {
	// draft holds the message that a node is composing.
	draft *Packet
	spare []*Packet
	made  int
}

func (s *packets) get() *Packet {
	last := len(s.spare) - 1
	if last < 0 {
		s.made++
		return new(Packet)
	}
	packet := s.spare[last]
	s.spare = s.spare[:last]
	return packet
}

// recycle keeps a packet that has been delivered. The bound matters in a
// process that receives more packets than it sends.
func (s *packets) recycle(packet *Packet) {
	if len(s.spare) < s.made {
		s.spare = append(s.spare, packet)
	}
}

func (p *Process) newDraft() {
	p.packets.draft = p.packets.get()
	p.system.Draft = &p.packets.draft.Message
}

// wrap returns a packet that holds a message.
func (p *Process) wrap(message *protocols.Message) *Packet {
	packet := p.packets.draft
	if message == &packet.Message {
		p.newDraft()
		return packet
	}
	packet = p.packets.get()
	packet.Message = *message
	return packet
}
