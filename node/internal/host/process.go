// Package host is the emulated hardware under the node runtime, and the workload
// on top of it. It is the same in both modes, which differ only in what drives the clock and
// in the ports that packets are handed to.
package host

import (
	"time"

	"github.com/cachebed/cachebed/emulation"
	"github.com/cachebed/cachebed/node/internal/audit"
	"github.com/cachebed/cachebed/node/internal/driver"
	"github.com/cachebed/cachebed/node/internal/fault"
	"github.com/cachebed/cachebed/node/internal/model"
	"github.com/cachebed/cachebed/node/internal/noderuntime"
	"github.com/cachebed/cachebed/node/internal/probe"
	"github.com/cachebed/cachebed/node/internal/stats"
	"github.com/cachebed/cachebed/protocols"
)

// Process is what the nodes on one clock have in common.
type Process struct {
	// BetweenHandlers, if set, is called after each message and before each attempt.
	BetweenHandlers func()

	clock    *emulation.Virtual
	model    *model.Model
	recorder *stats.Recorder
	probe    probe.Probe // nil unless the run is watched
	system   noderuntime.System
	nodes    []*noderuntime.Node
	// audited lists the clients that have a watcher from package audit.
	audited []*audit.Client
	packets packets
	use     probe.Use // lent to the probe, which saves an allocation per use
}

// NewProcess returns a process without nodes. All that happens is counted in recorder,
// and told to watcher unless that is nil.
func NewProcess(m *model.Model, clock *emulation.Virtual, recorder *stats.Recorder, watcher probe.Probe) *Process {
	process := &Process{model: m, clock: clock, recorder: recorder, probe: watcher, system: noderuntime.System{
		Protocol: m.Protocol, Log: m.NewLog(),
		Workers: m.Workers, SessionTimeout: m.SessionTimeout, Drifts: m.Faults,
	}}
	process.newDraft()
	for i := range m.Faults {
		f := &m.Faults[i]
		process.schedule(f.Start, f, (*noderuntime.Node).BeginFault)
		process.schedule(f.End, f, (*noderuntime.Node).EndFault)
	}
	return process
}

// schedule tells the process's nodes that a fault begins or ends. Every process
// has the same list of faults, so they need no message to agree.
func (p *Process) schedule(t time.Duration, f *fault.Fault, tell func(*noderuntime.Node, *fault.Fault)) {
	p.clock.At(t, emulation.Func(func() {
		for _, node := range p.nodes {
			tell(node, f)
		}
	}))
}

// Finish completes the audit. The clock must not run after it.
func (p *Process) Finish() {
	for _, client := range p.audited {
		client.Finish()
	}
}

func (p *Process) betweenHandlers() {
	if p.BetweenHandlers != nil {
		p.BetweenHandlers()
	}
}

// History returns the attempts that the process's clients have ended.
func (p *Process) History() *driver.Log { return p.system.Log }

// report tells the probe, which must not be nil, of a use of a resource.
func (p *Process) report(node protocols.NodeID, activity probe.Activity, txn *protocols.Txn, kind protocols.Kind, asked time.Duration, slot emulation.Slot) {
	u := &p.use
	u.Node, u.Activity, u.Txn, u.Kind, u.Now, u.Asked, u.Slot = node, activity, *txn, kind, p.clock.Now(), asked, slot
	p.probe.Used(u)
	u.Page = 0
}
