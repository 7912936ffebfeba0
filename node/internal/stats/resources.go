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

// TxnState is a way in which a transaction spends time on its client.
type TxnState uint8

// The states.
const (
	// Fetching is waiting for the answer to a read.
	Fetching TxnState = iota
	// Validating is waiting for the answer to any later kind of operation.
	Validating
	// Pausing is a delay of the workload, or a wait for the turn to start.
	Pausing
	// Restarting is the time before a transaction's last attempt.
	Restarting
	// Queueing is the wait of an open-loop arrival for its worker.
	Queueing
	// TxnStates counts them.
	TxnStates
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
	if client != 0 && r.measuring() {
		r.groupOf(client).Visits[at%resources] += TotalTime(d)
	}
}
