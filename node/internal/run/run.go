// Package run is what a trial does in either mode: it sets up each
// replication, checks its history and pools the outcomes. It also holds the
// simulated mode, which needs nothing more.
package run

import (
	"io"
	"time"

	"github.com/cachebed/cachebed/emulation"
	"github.com/cachebed/cachebed/internal/pod/assignment"
	"github.com/cachebed/cachebed/internal/workload/tracefile"
	"github.com/cachebed/cachebed/node/internal/driver"
	"github.com/cachebed/cachebed/node/internal/host"
	"github.com/cachebed/cachebed/node/internal/model"
	"github.com/cachebed/cachebed/node/internal/probe"
	"github.com/cachebed/cachebed/node/internal/stats"
	"github.com/cachebed/cachebed/node/internal/telemetry"
)

// Job is a trial and what its caller wants from it.
type Job struct {
	assignment.Trial

	// ID is the same in every process of this execution, and in no other.
	ID         string
	Progress   func(done float64) // may be nil
	HistoryDir string
	Telemetry  *telemetry.Telemetry
	// KeepHistory, if set, is offered each replication's history once it is checked. Replications count from 0.
	KeepHistory func(replication int, violated bool, write func(io.Writer) error)
	// Trace is the one that the setup names, or nil.
	Trace *tracefile.Trace
}

// Outcome is what one process counted in one replication.
type Outcome struct {
	Counts *stats.Counts
	// Delay is the total, and MaxDelay the most, by which lateness of the host
	// delayed events in the measured time.
	Delay, MaxDelay time.Duration

	// These are set in the one process that checks the history.
	stream       *historyStream
	writeHistory func(io.Writer) error
	// saved says that the history went to its file during the run, or else failed to with saveErr.
	saved   bool
	saveErr error
	warning string // for the result, if it is not empty
}

// Add merges in another process's part.
func (o *Outcome) Add(part *Outcome) {
	o.Counts.Add(part.Counts)
	o.Delay, o.MaxDelay = o.Delay+part.Delay, max(o.MaxDelay, part.MaxDelay)
}

// Part is one process's part of a replication, ready for its nodes.
type Part struct {
	*host.Process
	Outcome

	// Log is the history that has not been passed on yet.
	Log *driver.Log
	// Watcher is nil without telemetry.
	Watcher *telemetry.Watcher

	job   *Job
	model *model.Model
	clock emulation.Clock
}

// NewPart prepares a replication on a clock.
func (j *Job) NewPart(m *model.Model, clock *emulation.Virtual) *Part {
	var observer probe.Probe
	watcher := j.Telemetry.Watch(j.describe(m, clock))
	if watcher != nil {
		observer = watcher.Probe
	}
	p := newPart(m, clock, observer)
	p.job, p.Watcher = j, watcher
	return p
}

// newPart tells observer, unless that is nil, of all that happens.
func newPart(m *model.Model, clock *emulation.Virtual, observer probe.Probe) *Part {
	recorder := stats.NewRecorder(m, clock)
	process := host.NewProcess(m, clock, recorder, observer)
	return &Part{Process: process, Outcome: Outcome{Counts: recorder.Counts}, Log: process.History(), model: m, clock: clock}
}

// describe tells telemetry about a replication.
func (j *Job) describe(m *model.Model, clock emulation.Clock) telemetry.Run {
	return telemetry.Run{
		ID: j.ID, Experiment: j.Experiment, Trial: j.Name, Namespace: j.Namespace,
		Mode: j.Setup.Mode, TimeDilation: *j.Setup.TimeDilation, Model: m, Clock: clock,
	}
}

// Delayed records that lateness of the host delayed an event.
func (p *Part) Delayed(by time.Duration) {
	p.Watcher.Delayed(by)
	if by = min(by, p.clock.Now()+by-p.model.Warmup); by > 0 {
		p.Delay, p.MaxDelay = p.Delay+by, max(p.MaxDelay, by)
	}
}

// ReportProgress tells the job's caller how far the trial has come.
func (p *Part) ReportProgress() {
	if p.job.Progress != nil {
		done := min(1, float64(p.clock.Now())/float64(p.model.End))
		p.job.Progress((float64(p.model.Replication) + done) / float64(p.job.Setup.Run.MostReplications()))
	}
}
