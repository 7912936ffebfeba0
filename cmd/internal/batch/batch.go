// Package batch runs the trials of a file side by side on this machine.
package batch

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/cachebed/cachebed/api"
	"github.com/cachebed/cachebed/api/v1alpha1"
	"github.com/cachebed/cachebed/cmd/internal/progress"
	"github.com/cachebed/cachebed/internal/base/memory"
	"github.com/cachebed/cachebed/internal/results"
)

// Runner runs one trial, and tells advance what share of it is done.
type Runner func(ctx context.Context, experiment string, point api.Point, advance func(done float64)) (*v1alpha1.Result, error)

// Plan returns the trials of the experiments, none of them run.
func Plan(experiments []api.Experiment) []results.Experiment {
	plan := make([]results.Experiment, len(experiments))
	for i, e := range experiments {
		plan[i].Name = e.Name
		for _, p := range e.Points {
			plan[i].Trials = append(plan[i].Trials, results.Trial{Name: p.Name, Parameters: p.Parameters, Spec: p.Setup})
		}
	}
	return plan
}

// Run returns the trials that finished, in their planned order, and the number
// that ctx kept from finishing. Parallel, unless it is 0, says how many run at once.
func Run(ctx context.Context, experiments []api.Experiment, run Runner, parallel int, stderr io.Writer) (finished []results.Experiment, unfinished int) {
	finished = Plan(experiments)
	stages, total := newStages(experiments, finished)
	meter := progress.New(stderr, total)
	defer meter.Close()
	for _, s := range stages {
		ballast := newBallast(s.headroom)
		var running errgroup.Group
		running.SetLimit(cmp.Or(parallel, s.width))
		for _, j := range s.jobs {
			running.Go(func() error {
				j.run(ctx, run, meter)
				return nil
			})
		}
		_ = running.Wait() // a job keeps its error in its trial
		runtime.KeepAlive(ballast)
	}
	for i, e := range finished {
		finished[i].Trials = slices.DeleteFunc(e.Trials, func(t results.Trial) bool { return t.Result == nil && t.Error == "" })
		total -= len(finished[i].Trials)
	}
	return finished, total
}

// newBallast allocates in pieces, because Go zeroes all of an allocation if any of its memory was used before.
// It allocates nothing where memory is short, since ballast counts as used.
func newBallast(bytes int) (pieces [][]byte) {
	const piece, plenty = 1 << 20, 8
	if limit, _ := memory.Limit(); limit < plenty*float64(bytes) {
		return nil
	}
	for range bytes / piece {
		pieces = append(pieces, make([]byte, piece))
	}
	return pieces
}

// stage is jobs that may share the machine.
type stage struct {
	width int
	// headroom is held, untouched, to keep the collector from running all the time on a
	// small heap. A higher GOGC would do that too, but would multiply a large one.
	headroom int
	jobs     []job
}

// newStages runs the simulations first. They keep every core busy, which would
// make an emulation beside them fall behind its clock.
func newStages(experiments []api.Experiment, finished []results.Experiment) (stages []stage, jobs int) {
	cores := runtime.GOMAXPROCS(0)
	stages = []stage{{width: cores}}
	for i, e := range experiments {
		stages = append(stages, stage{width: cmp.Or(e.Parallelism, max(1, cores/2))})
		for k, point := range e.Points {
			s := &stages[0]
			if point.Setup.Mode == v1alpha1.Emulated {
				s = &stages[len(stages)-1]
			}
			s.jobs = append(s.jobs, job{jobs, e.Name, point, &finished[i].Trials[k]})
			jobs++
		}
	}
	const headroomPerCore = 48 << 20
	stages[0].headroom = headroomPerCore * min(cores, len(stages[0].jobs))
	return stages, jobs
}

type job struct {
	number     int
	experiment string
	point      api.Point
	outcome    *results.Trial
}

func (j job) run(ctx context.Context, run Runner, meter *progress.Meter) {
	if ctx.Err() != nil {
		return
	}
	result, err := run(ctx, j.experiment, j.point, func(done float64) { meter.Advance(j.number, done) })
	switch {
	case err == nil:
		j.outcome.Result = result
		meter.Finish(j.number, fmt.Sprintf("%s: %.2f commits/s, %s", j.point.Name, result.Metrics.Throughput, result.History.Verdict))
	case ctx.Err() == nil: // otherwise it was interrupted, and did not fail
		j.outcome.Error = err.Error()
		cause, _, _ := strings.Cut(j.outcome.Error, "\n")
		meter.Finish(j.number, fmt.Sprintf("%s: failed: %s", j.point.Name, cause))
	}
}
