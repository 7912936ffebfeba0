package model

import (
	"math"
	"time"

	"k8s.io/utils/ptr"

	"github.com/cachebed/cachebed/api/v1alpha1"
	"github.com/cachebed/cachebed/protocols"
)

// Network describes the network.
type Network struct {
	Switched                       bool
	BitsPerSecond                  float64
	ControlMessageSize, PacketSize int
	PageMessageHeaderSize          int
	KeySize, VersionSize           int
	PacketDelay                    time.Duration

	Internal              bool
	InternalBitsPerSecond float64
	InternalLatency       time.Duration

	latency time.Duration
}

func newNetwork(n v1alpha1.Network) Network {
	return Network{
		Switched: n.Medium == v1alpha1.Switched, BitsPerSecond: n.Bandwidth.AsApproximateFloat64(), latency: n.Latency.Value(),
		ControlMessageSize: int(*n.ControlMessageSize), PacketSize: int(*n.PacketSize), PacketDelay: n.PacketDelay.Value(),
		PageMessageHeaderSize: int(ptr.Deref(n.PageMessageHeaderSize, *n.ControlMessageSize)),
		KeySize:               int(ptr.Deref(n.KeySize, 0)), VersionSize: int(ptr.Deref(n.VersionSize, 0)),
		Internal: *n.Internal.Enabled, InternalBitsPerSecond: n.Internal.Bandwidth.AsApproximateFloat64(),
		InternalLatency: n.Internal.Latency.Value(),
	}
}

// Packets returns how many packets a message takes.
func (n *Network) Packets(bytes int) int { return max(1, (bytes+n.PacketSize-1)/n.PacketSize) }

// MessageSize returns the bytes in a message, apart from its body.
func (m *Model) MessageSize(message *protocols.Message) int {
	pages, items := message.Pages, message.Items
	bytes := m.Network.ControlMessageSize
	if len(pages) > 0 {
		bytes = m.Network.PageMessageHeaderSize
	}
	if n := &m.Network; n.KeySize+n.VersionSize > 0 {
		keys, versions := listed(message)
		bytes += keys*n.KeySize + versions*n.VersionSize
	}
	for i := range pages {
		bytes += m.PageSizeOf(pages[i].ID)
	}
	if len(items) > 0 {
		pageBytes := 0
		for _, item := range items {
			pageBytes += m.PageSizeOf(item.Key.Page)
		}
		bytes += pageBytes / m.SlotsPerPage()
	}
	return bytes
}

// listed counts the keys and the versions in a message's lists. The name of a transaction
// is as long as a version. The message's own Key and Txn are part of every control message.
func listed(m *protocols.Message) (keys, versions int) {
	versioned := len(m.Pages) + len(m.Stamps) + len(m.Claims) + len(m.Acks)
	return len(m.Keys) + len(m.Dropped) + len(m.Notices) + len(m.Items) + len(m.Waits) + versioned, 2*len(m.Waits) + versioned
}

// MessageCost returns the instructions that each end pays for a message.
func (m *Model) MessageCost(bytes int) int64 {
	if bytes > 1<<22 {
		return m.hugeMessageCost(bytes)
	}
	cost := m.Costs.Message + m.Costs.MessagePer4KB*int64(bytes)/4096
	if m.Costs.Packet > 0 {
		cost += m.Costs.Packet * int64(m.Network.Packets(bytes))
	}
	return cost
}

// hugeMessageCost is for a message whose bytes times the highest price would overflow.
func (m *Model) hugeMessageCost(bytes int) int64 {
	const most = 1 << 62
	c := &m.Costs
	forBytes := math.Floor(float64(c.MessagePer4KB) * float64(bytes) / 4096)
	return c.Message + int64(min(forBytes+float64(float64(c.Packet)*float64(m.Network.Packets(bytes))), most))
}

// Latency returns how long a message travels between two nodes: the longer of
// the times for its ends that are clients.
func (m *Model) Latency(a, b protocols.NodeID) time.Duration {
	if m.oneLatency {
		return m.Network.latency
	}
	return m.latencyAmongGroups(a, b)
}

func (m *Model) latencyAmongGroups(a, b protocols.NodeID) time.Duration {
	a, b = max(a, b), min(a, b)
	switch {
	case !a.IsClient():
		return m.Network.latency
	case !b.IsClient():
		return m.Groups[m.GroupOf(a)].latency
	default:
		return max(m.Groups[m.GroupOf(a)].latency, m.Groups[m.GroupOf(b)].latency)
	}
}

// SharesMachine reports whether two nodes are client-n and server-n on an
// internal link.
func (m *Model) SharesMachine(a, b protocols.NodeID) bool {
	return m.Network.Internal && a+b == 1 && min(a, b) != protocols.CacheNode
}
