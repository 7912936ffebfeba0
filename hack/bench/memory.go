//go:build linux

package main

// memory compares runs of two lengths. The checker, staleness and the timeline are always on.
func (b *bench) memory() {
	const staleReads = `preset: ycsb/b, protocol: ttl, options: {ttl: 200ms}, clients: 2, database: {pages: 200}, client: {cache: 100%%},
		workload: {arrivalRate: 3000, writeProbability: 0.01, transactionSize: 4}, run: {warmup: 0s, duration: %ds}`
	const commuting = `preset: dwiartanto06/hicon, protocol: smv, clients: 25, run: {warmup: 0s, duration: %ds},
		options: {updateFetches: update, readWriteConflicts: release, writeWriteConflicts: release}`
	for _, c := range []struct {
		name, spec string
		seconds    int
	}{
		{"simulated `c2pl`", reference, 2000},
		{"simulated `ttl` on `web/read-mostly`", "preset: web/read-mostly, protocol: ttl, run: {warmup: 0s, duration: %ds}", 30},
		{"simulated `smv` with methods that commute", commuting, 2700},
		{"emulated `ttl`", staleReads + ", mode: Emulated", 6},
	} {
		short, long := b.run(c.spec, c.seconds), b.run(c.spec, 10*c.seconds)
		row("Memory for ten times the length, "+c.name, "1.5×", long.memory <= 1.5*short.memory, "%.0f MB for %d commits, against %.0f MB for %d: %.2f×",
			long.memory/1e6, long.Metrics.Commits, short.memory/1e6, short.Metrics.Commits, long.memory/short.memory)
	}

	// A server that keeps up, so that every cache fills.
	huge := b.run(spread+", server: {mips: 30000, disks: {count: 1000}}, network: {bandwidth: 8G}", 10_000, 10_000_000, 20)
	row("Memory for 10,000 clients and ten million pages", "4 GB", huge.memory < 4e9, "%.2f GB after %d commits", huge.memory/1e9, huge.Metrics.Commits)
}
