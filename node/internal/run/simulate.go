package run

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/cachebed/cachebed/analysis/history"
	"github.com/cachebed/cachebed/api/v1alpha1"
	"github.com/cachebed/cachebed/emulation"
	"github.com/cachebed/cachebed/node/internal/host"
	"github.com/cachebed/cachebed/node/internal/model"
	"github.com/cachebed/cachebed/protocols"
)

// eventsPerPart is how many events run before the history so far is passed on.
const eventsPerPart = 1 << 14

// Simulate runs a trial in virtual time.
func (j *Job) Simulate(ctx context.Context) (*v1alpha1.Result, error) {
	return j.simulateUnder(ctx, newWatchdog())
}

func (j *Job) simulateUnder(ctx context.Context, dog *watchdog) (*v1alpha1.Result, error) {
	ctx, stop := GuardMemory(ctx)
	defer stop()
	return dog.run(ctx, j.Setup.Protocol, func(ctx context.Context) (*v1alpha1.Result, error) {
		return j.Pool(ctx, func(m *model.Model) (*Outcome, error) { return j.replicate(ctx, m, dog) })
	})
}

// replicate keeps no history unless it must. A simulation repeats exactly, so it can be
// run again for a check that reached too far back, or for a history that is wanted after all.
func (j *Job) replicate(ctx context.Context, m *model.Model, dog *watchdog) (o *Outcome, err error) {
	saveErr := j.saveHistory(m, func(file io.Writer) error {
		if o, err = j.simulate(ctx, m, dog, asItComes, file); err != nil {
			return err
		}
		return o.stream.file.Close()
	})
	if o == nil && err == nil { // there is no file
		o, err = j.simulate(ctx, m, dog, asItComes, nil)
	}
	again := *j
	again.Telemetry, again.Progress = nil, nil // they have seen the run
	if err == nil && !o.stream.finish() {
		if o, err = again.simulate(ctx, m, dog, atTheEnd, nil); err == nil {
			o.stream.finish()
		}
	}
	if err != nil {
		return nil, err
	}
	o.saved, o.saveErr = true, saveErr
	o.writeHistory = func(w io.Writer) error {
		repeated, err := again.simulate(ctx, m, dog, notAgain, w)
		if err != nil {
			return err
		}
		return repeated.stream.file.Close()
	}
	return o, nil
}

func (j *Job) simulate(ctx context.Context, m *model.Model, dog *watchdog, when checking, file io.Writer) (*Outcome, error) {
	s := simulation{ctx: ctx, watchdog: dog}
	s.Part = j.NewPart(m, &s.clock)
	s.stream = newHistoryStream(m, s.Counts, 0, when, file)
	if err := s.run(); err != nil {
		return nil, err
	}
	s.stream.take(s.Log, s.clock.Now())
	outcome := s.Outcome // a copy lets the nodes be freed
	return &outcome, nil
}

// startAllNodes puts the whole system in one process, and returns its workers.
func (p *Part) startAllNodes() (workers []*host.Worker) {
	m, network := p.model, host.NewNetwork(p.Process, true)
	for i := range m.Services() {
		host.StartService(network, m.Service(i))
	}
	for i := range m.Clients {
		workers = append(workers, host.NewClient(network, protocols.NodeID(i+1)).Workers()...)
	}
	return workers
}

type simulation struct {
	*Part

	ctx      context.Context //nolint:containedctx // lives for one call
	watchdog *watchdog
	clock    emulation.Virtual
	workers  []*host.Worker

	// mostEvents is zero until the measured time is over.
	events, mostEvents int
	// movedAt is how many events had run when the clock was first seen at movedTo.
	movedAt int
	movedTo time.Duration
}

func (s *simulation) run() error {
	s.Watcher.Start(time.Now())
	defer s.Watcher.Stop()
	s.workers = s.startAllNodes()
	s.watchdog.inEventLoop.Store(true)
	defer s.watchdog.inEventLoop.Store(false)
	if err := s.runUntil(s.model.End); err != nil {
		return err
	}
	defer s.Finish()
	return s.drain()
}

func (s *simulation) runUntil(t time.Duration) error {
	for s.runSome(t) {
		if s.watchdog.called.Swap(false) && s.ctx.Err() != nil {
			return context.Cause(s.ctx)
		}
		if s.events%eventsPerPart != 0 {
			continue
		}
		if err := cmp.Or(context.Cause(s.ctx), s.checkTimeMoves()); err != nil {
			return err
		}
		if err := s.passOnHistory(); err != nil {
			return err
		}
		s.ReportProgress()
		if s.mostEvents > 0 && s.events >= s.mostEvents {
			return nil
		}
	}
	return nil
}

// runSome runs events until a part is complete or the watchdog calls. It returns false once none is due by t.
func (s *simulation) runSome(t time.Duration) bool {
	clock, called, events := &s.clock, &s.watchdog.called, uint(s.events)
	for clock.Step(t) {
		if events++; events%eventsPerPart == 0 || called.Load() {
			s.events = int(events)
			return true
		}
	}
	s.events = int(events)
	return false
}

func (s *simulation) passOnHistory() error {
	s.watchdog.inEventLoop.Store(false)
	defer s.watchdog.inEventLoop.Store(true)
	s.stream.take(s.Log, s.clock.Now())
	return s.stream.advance(func() time.Duration { return oldestStart(s.workers, s.clock.Now()) })
}

// checkTimeMoves fails a run that has had more events at one moment than even a
// message to every worker, and all that follows from it, could explain.
func (s *simulation) checkTimeMoves() error {
	if now := s.clock.Now(); now != s.movedTo {
		s.movedTo, s.movedAt = now, s.events
	}
	m, stuck := s.model, s.events-s.movedAt
	if stuck < s.watchdog.manyEvents+100*m.Clients*m.Workers {
		return nil
	}
	if aborted := slices.IndexFunc(s.Log.Attempts, func(a history.Txn) bool { return a.Outcome == history.Aborted }); aborted >= 0 {
		return fmt.Errorf("model time stands still at %v: transactions such as %v abort and restart without taking any time; "+
			"set workload.restart.delay, or give messages a price with costs.message or network.latency", s.movedTo, s.Log.IDs[aborted])
	}
	return fmt.Errorf("model time stands still at %v, where %d events have followed each other without taking any time; "+
		"give work and messages a price with workload.readInstructions, costs.message or network.latency, and give timers a length", s.movedTo, stuck)
}
