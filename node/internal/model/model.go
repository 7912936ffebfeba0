// Package model turns a resolved spec into the plain numbers that a run needs.
package model

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"time"

	"k8s.io/utils/ptr"

	"github.com/cachebed/cachebed/api/v1alpha1"
	"github.com/cachebed/cachebed/emulation"
	"github.com/cachebed/cachebed/internal/workload/layout"
	"github.com/cachebed/cachebed/internal/workload/tracefile"
	"github.com/cachebed/cachebed/node/internal/driver"
	"github.com/cachebed/cachebed/node/internal/fault"
	"github.com/cachebed/cachebed/protocols"
	"github.com/cachebed/cachebed/protocols/kit"
)

// defaultTimelineSteps is for a setup that was resolved and stored before the field existed.
const defaultTimelineSteps = 100

// Model is one replication of a trial.
type Model struct {
	Database
	layout.System

	Protocol    protocols.Definition
	Replication int // from 0
	Seed        int64
	Warmup, End time.Duration
	// SteadyUntil is when the first fault or phase begins, or else End.
	SteadyUntil time.Duration
	// TimelineSteps divide the time from Warmup to End.
	TimelineSteps int

	Workers             int
	ReceivesWhilePaused bool
	// ActiveLimit is the multiprogramming limit, or zero if it cannot bind.
	ActiveLimit int

	ServerCPU       emulation.CPUConfig
	BufferPages     int
	WriteThrough    bool
	ObjectUpdates   v1alpha1.ObjectUpdates
	Disks, LogDisks int
	DisksByClass    bool
	Disk            emulation.DiskConfig
	CacheNode       CacheNode
	Network         Network
	Costs           Costs

	Workload v1alpha1.Workload
	Groups   []Group
	// Phases starts with the workload as it is at time zero.
	Phases []Phase
	// Trace, if it is set, supplies the transactions.
	Trace *tracefile.Trace

	// Faults has every occurrence of a fault, in order of their starts.
	Faults         []fault.Fault
	SessionTimeout time.Duration
	MaxClockDrift  float64

	// CommitRounds is the option that sets the round trips in a commit, or zero.
	CommitRounds int

	options map[string]string
	// oneLatency says that no group has a latency of its own.
	oneLatency bool
}

// CacheNode is the hardware of the cache that all clients share.
type CacheNode struct {
	CPU   emulation.CPUConfig
	Pages int
}

// Costs holds instruction counts.
type Costs struct{ Message, MessagePer4KB, Packet, Lock, Copy, DiskIO, ServerPage, Merge int64 }

// Group is a group of the workload, with the clients that it got and their hardware.
type Group struct {
	v1alpha1.Group

	First      protocols.NodeID
	Size       int
	CPU        emulation.CPUConfig
	CachePages int

	latency time.Duration
}

// New returns a replication of a setup that has been resolved and validated.
func New(s v1alpha1.Setup, replication int) (*Model, error) {
	protocol, ok := protocols.Lookup(s.Protocol)
	if !ok {
		return nil, fmt.Errorf("protocol %q is not built into this binary", s.Protocol)
	}
	disks, c := s.Server.Disks, s.Costs
	buffer, _ := layout.Pages(*s.Server.Buffer, int(*s.Database.Pages)) // validated
	m := &Model{
		Database: newDatabase(s.Database), Protocol: protocol, Replication: replication, Seed: *s.Seed,
		Warmup: s.Run.Warmup.Value(), End: s.Run.Warmup.Value() + s.Run.Duration.Value(),
		TimelineSteps: int(ptr.Deref(s.Run.TimelineSteps, defaultTimelineSteps)),
		System:        layout.SystemOf(&s), Workers: int(*s.Client.Workers),
		ReceivesWhilePaused: *s.Client.ReceivesWhilePaused,
		ServerCPU:           cpu(s.Server.Processor), BufferPages: buffer, WriteThrough: *s.Server.WriteThrough,
		ObjectUpdates: s.Server.ObjectUpdates,
		Disks:         int(*disks.Count), LogDisks: int(*disks.LogDisks), DisksByClass: disks.Placement == v1alpha1.ByClass,
		Disk: emulation.DiskConfig{
			MinSeek: disks.MinSeek.Value(), MaxSeek: disks.MaxSeek.Value(),
			Transfer: disks.Transfer.Value(), WritePenalty: disks.WritePenalty.Value(),
		},
		Network: newNetwork(s.Network), CacheNode: cacheNode(s),
		Costs:    Costs{*c.Message, *c.MessagePer4KB, *c.Packet, *c.Lock, *c.Copy, *c.DiskIO, *c.ServerPage, *c.Merge},
		Workload: s.Workload, Groups: groups(s), Phases: phases(s), options: options(s),
	}
	m.SessionTimeout, m.MaxClockDrift = s.Recovery.SessionTimeout.Value(), ptr.Deref(s.Recovery.MaxClockDrift, 0)
	m.Faults = m.occurrences(s.Faults)
	m.oneLatency = !slices.ContainsFunc(m.Groups, func(g Group) bool { return g.latency != m.Network.latency })
	m.SteadyUntil = m.firstChange()
	m.CommitRounds, _ = strconv.Atoi(m.options[kit.CommitRounds.Name()])
	if limit := int(*s.Server.MultiprogrammingLimit); limit < m.Clients*m.Workers {
		m.ActiveLimit = limit
	}
	return m, nil
}

func cpu(p v1alpha1.Processor) emulation.CPUConfig {
	return emulation.CPUConfig{MIPS: *p.MIPS, Count: int(*p.CPUs), FCFS: p.Scheduling == v1alpha1.FCFS}
}

func cacheNode(s v1alpha1.Setup) CacheNode {
	given, p := ptr.Deref(s.CacheNode, v1alpha1.CacheNode{}), s.Server.Processor
	p.MIPS, p.CPUs = cmp.Or(given.MIPS, p.MIPS), cmp.Or(given.CPUs, p.CPUs)
	pages, _ := layout.Pages(*cmp.Or(given.Cache, s.Server.Buffer), int(*s.Database.Pages)) // validated
	return CacheNode{cpu(p), pages}
}

func groups(s v1alpha1.Setup) []Group {
	var groups []Group
	first := protocols.NodeID(1)
	for i, size := range layout.GroupSizes(s.Workload.Groups, int(*s.Clients)) {
		if size == 0 {
			continue
		}
		g := Group{Group: s.Workload.Groups[i], First: first, Size: size, CPU: cpu(s.Client.Processor)}
		g.CPU.MIPS = ptr.Deref(g.MIPS, g.CPU.MIPS)
		g.CachePages, _ = layout.Pages(*cmp.Or(g.Cache, s.Client.Cache), int(*s.Database.Pages)) // validated
		g.latency = cmp.Or(g.Latency, s.Network.Latency).Value()
		groups = append(groups, g)
		first += protocols.NodeID(size)
	}
	return groups
}

func options(s v1alpha1.Setup) map[string]string {
	options := make(map[string]string, len(s.Options))
	for name, value := range s.Options {
		var text string
		if json.Unmarshal(value.Raw, &text) != nil {
			text = string(value.Raw) // a number or a Boolean
		}
		options[name] = text
	}
	return options
}

// ProtocolConfig returns what the protocol on a node is told.
func (m *Model) ProtocolConfig(self protocols.NodeID) protocols.Config {
	cachePages := m.Groups[m.GroupOf(self)].CachePages
	if self == protocols.CacheNode {
		cachePages = m.CacheNode.Pages
	}
	return protocols.Config{
		Self: self, Clients: m.Clients, Servers: m.Servers,
		ObjectsPerPage: m.ObjectsPerPage, AttributesPerObject: m.AttributesPerObject,
		CachePages: cachePages, PageSize: m.PageSize, PageSizeOf: m.PageSizeOf, Commute: m.Commute,
		LockCost: m.Costs.Lock, CopyCost: m.Costs.Copy, MergeCost: m.Costs.Merge, Options: m.options,
		KeySize: m.Network.KeySize, VersionSize: m.Network.VersionSize,
		Faults: len(m.Faults) > 0, MaxClockDrift: m.MaxClockDrift,
	}
}

// NewLog returns an empty history.
func (m *Model) NewLog() *driver.Log {
	return driver.LogFor(m.Protocol, m.ProtocolConfig(protocols.FirstServer), m.Workers)
}

// GroupOf returns the index in Groups of a client's group.
func (m *Model) GroupOf(client protocols.NodeID) int {
	i := len(m.Groups) - 1
	for i > 0 && client < m.Groups[i].First {
		i--
	}
	return i
}

// Stream names what a source of randomness is used for. Streams are separate so
// that what one protocol draws never shifts the transactions of another.
type Stream uint8

// The streams. Their numbers are part of every simulated result.
const (
	Transactions Stream = iota
	DiskTimes
	PacketDelays
	Restarts
	Clustering
)

// Random returns a node's source of randomness for one use.
func (m *Model) Random(node protocols.NodeID, stream Stream) *rand.Rand {
	return m.RandomFor(node, 0, stream)
}

// RandomFor is Random for one of many things on a node, such as a worker.
func (m *Model) RandomFor(node protocols.NodeID, index int, stream Stream) *rand.Rand {
	state := mix(mix(uint64(m.Seed)) + uint64(m.Replication)<<40 + uint64(stream)<<32 + uint64(uint32(node)))
	return rand.New(rand.NewPCG(state, mix(state+uint64(index))))
}

// mix is the SplitMix64 step. Generators seeded alike would be correlated.
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
