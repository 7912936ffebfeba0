package emulated

import (
	"context"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/cachebed/cachebed/emulation"
	"github.com/cachebed/cachebed/node/internal/host"
	"github.com/cachebed/cachebed/node/internal/model"
	"github.com/cachebed/cachebed/node/internal/run"
	"github.com/cachebed/cachebed/node/internal/wire"
	"github.com/cachebed/cachebed/node/internal/wire/nodepb"
	"github.com/cachebed/cachebed/protocols"
)

const (
	// slack is the lateness that a node absorbs, in wall time or in model time,
	// whichever is longer.
	slack = 100 * time.Millisecond
	// serverHold, in model time, lets clients run a little ahead of the servers,
	// where the order of events matters most.
	serverHold = 2 * time.Millisecond
)

// process hosts some nodes, one replication after another.
type process struct {
	job   *run.Job
	nodes Nodes
	// latest is set before the barrier, so before any of its packets can come.
	latest atomic.Pointer[replication]
}

// replication is a process's nodes on their clock.
type replication struct {
	*run.Part

	model   *model.Model
	clock   *emulation.Wall
	network *host.Network
	clients []*host.Client
}

func (p *process) prepare(m *model.Model) *replication {
	r, dilation := &replication{model: m}, *p.job.Setup.TimeDilation
	config := emulation.WallConfig{
		Dilation: dilation, Slack: time.Duration(float64(slack) * max(1, dilation)),
		Delayed: func(by time.Duration) { r.Delayed(by) },
	}
	if !p.nodes.First.IsClient() {
		config.Hold = time.Duration(float64(serverHold) * dilation)
	}
	r.clock = emulation.NewWall(config)
	r.Part = p.job.NewPart(m, r.clock.Paced())
	r.network = host.NewNetwork(r.Process, p.nodes.has(protocols.FirstServer))
	for node := p.nodes.First; node <= p.nodes.last(); node++ {
		if node.IsClient() {
			r.clients = append(r.clients, host.NewClient(r.network, node))
		} else {
			host.StartService(r.network, node)
		}
	}
	p.latest.Store(r)
	return r
}

// post schedules a packet that came over a stream.
func (p *process) post(in *nodepb.Packet) error {
	r := p.latest.Load()
	if r == nil || int(in.GetReplication()) > r.model.Replication {
		return errOutOfTurn
	}
	packet, err := wire.Decode(in, r.model.Protocol.Bodies)
	if err != nil {
		return err
	}
	relays := p.nodes.has(protocols.FirstServer)
	beyond := func(i protocols.Item) bool { return int(i.Key.Slot) >= r.model.SlotsPerPage() } // a page would grow to hold it
	if beyond(protocols.Item{Key: packet.Key}) || slices.ContainsFunc(packet.Items, beyond) ||
		!r.model.Has(packet.From) || !r.model.Has(packet.To) || !relays && !p.nodes.has(packet.To) || packet.Bytes < 0 || packet.Due < 0 {
		return fmt.Errorf("sent an impossible packet from %v to %v", packet.From, packet.To)
	}
	take := r.network.Deliver
	if relays {
		take = r.network.Carry
	}
	if int(in.GetReplication()) == r.model.Replication {
		r.clock.Post(packet.Due, emulation.Func(func() { take(packet) }))
	}
	return nil
}

// route sends the packets for some nodes down a stream.
func (r *replication) route(nodes Nodes, send func(*nodepb.Packet)) {
	for node := nodes.First; node <= nodes.last(); node++ {
		r.network.Attach(node, remote{send, r.model})
	}
}

type remote struct {
	send  func(*nodepb.Packet)
	model *model.Model
}

// Carry implements [host.Port].
func (r remote) Carry(packet *host.Packet) {
	r.send(wire.Encode(packet, r.model.Replication, r.model.Protocol.Bodies))
}

func (r *replication) run(ctx context.Context, zero time.Time, sendHistory func(encoded []byte)) error {
	var workers []*host.Worker
	for _, client := range r.clients {
		workers = append(workers, client.Workers()...)
	}
	sendRest := r.SendHistory(workers, sendHistory)
	r.Watcher.Start(zero)
	defer r.Watcher.Stop()
	if err := r.clock.Run(ctx, zero, r.model.End); err != nil {
		return err
	}
	for _, client := range r.clients {
		client.Stop()
	}
	r.Finish()
	sendRest()
	return nil
}
