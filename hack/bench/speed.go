//go:build linux

package main

import (
	"log"
	"math"
	"os"

	"github.com/cachebed/cachebed/protocols"
	_ "github.com/cachebed/cachebed/protocols/all"
)

const (
	reference = "protocol: c2pl, clients: 25, run: {warmup: 0s, duration: %ds}"
	// spread has no hot ranges, so it fits any number of clients and pages.
	spread = "preset: franklin97/uniform, protocol: c2pl, clients: %d, database: {pages: %d}, client: {cache: 300}, run: {warmup: 0s, duration: %ds}"
	// crowd has thousands of clients queue for a few pages.
	crowd = "protocol: %s, preset: ycsb/a, clients: %d, run: {warmup: 0s, duration: 100ms}"
	// throng is longer, since the server takes over 100 ms to answer that many first requests.
	throng = "protocol: %s, preset: ycsb/a, clients: 100000, run: {warmup: 0s, duration: 500ms}"
)

// speed runs the simulator and its baselines in turns, so that a slow spell of the machine hits them alike.
func (b *bench) speed() {
	const duration, turns = 10_000, 3
	dir := must(os.MkdirTemp("", "bench"))
	defer os.RemoveAll(dir) //nolint:errcheck // it is temporary
	runReference := func(b *bench) func() pace {
		return func() pace {
			o := b.run(reference, duration)
			return pace{duration / o.cpu.Seconds(), o.Metrics.Throughput}
		}
	}
	simulators := []struct {
		name   string
		target float64
		run    func() pace
		best   pace
	}{
		{run: runReference(b)},
		{name: "commit " + release, target: 1.6, run: runReference(b.buildRelease(dir))},
		{name: "SimPy", target: 50, run: b.simpy},
		{name: "SimGrid", target: 1, run: b.buildSimGrid(dir)},
	}
	for range turns {
		for i := range simulators {
			if p := simulators[i].run(); p.speed > simulators[i].best.speed {
				simulators[i].best = p
			}
		}
	}
	ours := simulators[0].best
	for _, s := range simulators[1:] {
		row("Model seconds per CPU second, against "+s.name, times(s.target), ours.speed >= s.target*s.best.speed,
			"%.0f against %.0f: %.2f×, at %.1f and %.1f commits/s", ours.speed, s.best.speed, ours.speed/s.best.speed, ours.throughput, s.best.throughput)
	}
	b.parallelSweep()
}

func (b *bench) parallelSweep() {
	sweep := "protocol: c2pl, clients: 25, run: {duration: 900s}, sweep: {seed: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]}"
	one, two := math.Inf(1), math.Inf(1)
	for range 3 {
		one = min(one, b.invoke(invocation{spec: sweep, env: []string{"GOMAXPROCS=1"}}).wall.Seconds())
		two = min(two, b.invoke(invocation{spec: sweep, env: []string{"GOMAXPROCS=2"}}).wall.Seconds())
	}
	gain := one / two
	row("A sweep on two cores, against one", "1.8×", gain >= 1.8, "%.2f×", gain)
}

// growth measures how the simulator's cost follows the size of a trial, and its protocol.
func (b *bench) growth() {
	longer := b.best(reference, 10_000).cpu.Seconds() / b.best(reference, 1000).cpu.Seconds()
	row("CPU for ten times the run length", "12×", longer <= 12, "%.1f×", longer)

	small, crowded, large := b.best(spread, 25, 12_500, 5000), b.best(spread, 250, 12_500, 5000), b.best(spread, 25, 125_000, 5000)
	row("CPU per message with ten times the clients", "2×", crowded.perMessage() <= 2*small.perMessage(), "%.2f×", crowded.perMessage()/small.perMessage())
	row("CPU per message with ten times the database", "2×", large.perMessage() <= 2*small.perMessage(), "%.2f×", large.perMessage()/small.perMessage())

	b.dearestProtocol("CPU per message", outcome.perMessage, "protocol: %s, clients: %d, run: {warmup: 0s, duration: 1000s}", 25)
	b.dearestProtocol("CPU with 6,000 clients on `ycsb/a`", func(o outcome) float64 { return o.cpu.Seconds() }, crowd, 6000)
	for _, protocol := range []string{"c2pl", "leases", "mvcc", "cb-all"} {
		o := b.run(throng, protocol)
		row("100,000 clients on `ycsb/a`, with `"+protocol+"`", "finishes", o.Metrics.Commits > 0, "%.0f s and %.1f GB", o.cpu.Seconds(), o.memory/1e9)
	}
}

// dearestProtocol compares each protocol's cost with that of c2pl. To save time, it
// repeats a run only if the first one costs over twice as much.
func (b *bench) dearestProtocol(figure string, cost func(outcome) float64, spec string, clients int) {
	c2pl, dearest, most := cost(b.best(spec, "c2pl", clients)), "", 0.0
	for _, p := range protocols.All() {
		o := b.run(spec, p.Name, clients)
		if cost(o) > 2*c2pl {
			o = b.best(spec, p.Name, clients)
		}
		log.Printf("%s: %s: %.1f× c2pl, with %.0f messages for %d commits", figure, p.Name, cost(o)/c2pl, o.messages(), o.Metrics.Commits)
		if cost(o) > most {
			dearest, most = p.Name, cost(o)
		}
	}
	row(figure+": the dearest protocol, against `c2pl`", "3×", most <= 3*c2pl, "`%s`, %.2f against %.2f: %.1f×", dearest, most, c2pl, most/c2pl)
}
