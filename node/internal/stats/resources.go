package stats

import (
	"time"

	"github.com/cachebed/cachebed/emulation"
	"github.com/cachebed/cachebed/protocols"
)

// Resource is a kind of hardware that a transaction spends its time at.
type Resource uint8

// The resources.
const (
	ClientCPU Resource = iota
	ServerCPU
	Network
	Disk
	resources
)

// CPUOf returns the total for the busy time of a node's CPU, and the resource that it belongs to.
func (r *Recorder) CPUOf(node protocols.NodeID) (busy *TotalTime, kind Resource) {
	switch {
	case node.IsClient():
		return &r.groupOf(node).ClientCPU, ClientCPU
	case node == protocols.CacheNode:
		return &r.CacheNodeCPU, ServerCPU
	}
	return &r.ServerCPU, ServerCPU
}

// Within returns how much of a slot lies in the measured time.
func (r *Recorder) Within(slot emulation.Slot) time.Duration {
	return max(0, min(slot.End, r.end)-max(slot.Start, r.warmup))
}

// Visited adds to the time that a client's transactions have spent at a resource, queueing included.
// It leaves out the work for no transaction.
func (r *Recorder) Visited(client protocols.NodeID, at Resource, d time.Duration) {
	if i := uint(client - 1); i < uint(len(r.byClient)) && r.measuring() {
		r.byClient[i].Visits[at%resources] += TotalTime(d)
	}
}
