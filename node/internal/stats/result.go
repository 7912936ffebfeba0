package stats

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/cachebed/cachebed/api/v1alpha1"
	"github.com/cachebed/cachebed/node/internal/model"
)

// Result pools the replications of a trial. It leaves out the history's
// verdict and the fidelity.
func Result(m *model.Model, replications []*Counts) v1alpha1.Result {
	seconds := (m.End - m.Warmup).Seconds()
	whole := make([]Group, len(replications))
	var cpu, cacheCPU, disks, logDisks, wire float64
	for i, t := range replications {
		for g := range t.Groups {
			whole[i].add(&t.Groups[g])
		}
		cpu += t.ServerCPU.Seconds() / float64(m.Servers*m.ServerCPU.Count)
		cacheCPU += t.CacheNodeCPU.Seconds() / float64(m.CacheNode.CPU.Count)
		disks += t.Disks.Seconds() / float64(m.Servers*m.Disks)
		logDisks += t.LogDisks.Seconds() / float64(m.Servers*max(1, m.LogDisks))
		wire += t.BusiestLink.Seconds()
	}
	stalenessKnown := !slices.ContainsFunc(replications, func(c *Counts) bool { return !c.stalenessKnown })
	all, total := summarise(m, m.Clients, whole, stalenessKnown), seconds*float64(len(replications))
	result := v1alpha1.Result{
		Metrics: v1alpha1.Metrics{
			TransactionMetrics:   all.Metrics,
			ServerCPUUtilization: ratio(cpu, total), NetworkUtilization: ratio(wire, total),
			DiskUtilization: ratio(disks, total), LogDiskUtilization: ratio(logDisks, total),
		},
		Intervals: all.Intervals, Breakdown: all.Breakdown,
		Timeline: timeline(m, replications), Faults: faultResults(replications), Warnings: warnings(m, replications),
	}
	if m.HasCacheNode {
		result.Metrics.CacheNodeCPUUtilization = v1alpha1.Measured(ratio(cacheCPU, total))
	}
	for g, group := range m.Groups {
		runs := make([]Group, len(replications))
		for i, t := range replications {
			runs[i] = t.Groups[g]
		}
		summary := summarise(m, group.Size, runs, stalenessKnown)
		summary.Name = group.Name
		result.Groups = append(result.Groups, summary)
	}
	return result
}

// summarise pools what the same clients counted in each replication.
func summarise(m *model.Model, clients int, runs []Group, stalenessKnown bool) v1alpha1.GroupResult {
	var pooled Group
	samples := make([]Batch, len(runs))
	for i := range runs {
		pooled.add(&runs[i])
		samples[i] = runs[i].total()
	}
	if len(runs) == 1 {
		samples = pooled.Batches[:]
	}
	seconds := (m.End - m.Warmup).Seconds() * float64(len(runs))
	breakdown, bytes := v1alpha1.Breakdown{Aborts: pooled.Aborts, Events: pooled.Events, Time: timeSpent(&pooled), Measurements: pooled.summaries()}, int64(0)
	for _, k := range pooled.Kinds {
		count(&breakdown.Messages, string(k.Kind), k.Messages)
		count(&breakdown.Bytes, string(k.Kind), k.Bytes)
		bytes += k.Bytes
	}
	sum := pooled.total()
	commits := float64(sum.Commits)
	// User work counts as if it ran just before it ended, which can move a little of it into the measured time.
	clientsBusy := min(1, ratio(pooled.ClientCPU.Seconds(), seconds*float64(clients*m.Groups[0].CPU.Count)))
	r := v1alpha1.GroupResult{
		Clients: int32(clients), Breakdown: breakdown,
		Intervals: intervals(samples, seconds/float64(len(samples))),
		Metrics: v1alpha1.TransactionMetrics{
			Throughput:                 ratio(commits, seconds),
			ResponseTime:               ratio(sum.ResponseTime, commits),
			ResponseTimeP50:            pooled.ResponseTimes.quantile(0.50),
			ResponseTimeP95:            pooled.ResponseTimes.quantile(0.95),
			ResponseTimeP99:            pooled.ResponseTimes.quantile(0.99),
			Commits:                    sum.Commits,
			AbortsPerCommit:            ratio(sum.Aborts, sum.Commits),
			MessagesPerCommit:          ratio(sum.Messages, sum.Commits),
			BytesPerCommit:             ratio(bytes, sum.Commits),
			ClientHitRate:              ratio(sum.Hits, sum.Reads),
			ServerHitRate:              ratio(sum.BufferHits, sum.BufferReads),
			DiskReadsPerCommit:         ratio(pooled.DiskReads, sum.Commits),
			DiskWritesPerCommit:        ratio(pooled.DiskWrites, sum.Commits),
			LockWaitsPerCommit:         ratio(pooled.LockWaits, sum.Commits),
			LockWaitTime:               ratio(pooled.LockWaitTime.Seconds(), commits),
			ClientCPUUtilization:       clientsBusy,
			LocalHitRate:               ratio(sum.Hits-pooled.PeerHits, sum.Reads),
			GlobalHitRate:              ratio(pooled.PeerHits, sum.Reads),
			BytesPerSecond:             ratio(pooled.DataBytes, seconds),
			FalseSharingWaitsPerCommit: ratio(pooled.FalseWaits, sum.Commits),
			FalseSharingWaitTime:       ratio(pooled.FalseWaitTime.Seconds(), commits),
			FetchTime:                  ratio(pooled.States[Fetching].Seconds(), commits),
			ValidationTime:             ratio(pooled.States[Validating].Seconds(), commits),
			ServerRequestsPerSecond:    v1alpha1.Measured(ratio(float64(pooled.ServerRequests), seconds)),
		},
	}
	if stalenessKnown {
		r.Metrics.StaleReadRate = v1alpha1.Measured(ratio(sum.StaleReads, sum.CommittedReads))
		r.Metrics.StalenessP99 = v1alpha1.Measured(pooled.Staleness.quantile(0.99))
		r.Metrics.StalenessMax = v1alpha1.Measured(Round(pooled.Staleness.Max))
		r.Intervals.StaleReadRate = v1alpha1.Measured(
			halfWidth(samples, func(b Batch) (float64, float64) { return float64(b.StaleReads), float64(b.CommittedReads) }))
	}
	if hits, misses := pooled.Events[cacheNodeHits], pooled.Events[cacheNodeMisses]; m.HasCacheNode && hits+misses > 0 {
		r.Metrics.CacheNodeHitRate = v1alpha1.Measured(ratio(hits, hits+misses))
	}
	return r
}

// Only a protocol knows what a lookup at its cache node is, so it counts these events.
const (
	cacheNodeHits   = "cacheNodeHits"
	cacheNodeMisses = "cacheNodeMisses"
)

// timeSpent splits the sum of the response times. Restarts, pauses and queueing
// are known exactly. The rest is shared in proportion to the visits and lock waits, which
// may overlap and include those of aborted attempts.
func timeSpent(g *Group) map[string]float64 {
	pause, restart := g.States[Pausing].Seconds(), g.States[Restarting].Seconds()
	queue := g.States[Queueing].Seconds()
	rest, measured := max(0, g.total().ResponseTime-pause-restart-queue), g.LockWaitTime
	for _, d := range g.Visits {
		measured += d
	}
	share := func(d TotalTime) float64 { return ratio(rest*d.Seconds(), measured.Seconds()) }
	spent := map[string]float64{
		"clientCPU": share(g.Visits[ClientCPU]), "serverCPU": share(g.Visits[ServerCPU]),
		"network": share(g.Visits[Network]), "disk": share(g.Visits[Disk]),
		"lockWait": share(g.LockWaitTime), "pause": Round(pause), "restart": Round(restart),
	}
	if queue > 0 {
		spent["queue"] = Round(queue)
	}
	return spent
}

func intervals(samples []Batch, seconds float64) v1alpha1.Intervals {
	return v1alpha1.Intervals{
		Throughput:        halfWidth(samples, func(b Batch) (float64, float64) { return float64(b.Commits), seconds }),
		ResponseTime:      halfWidth(samples, func(b Batch) (float64, float64) { return b.ResponseTime, float64(b.Commits) }),
		AbortsPerCommit:   halfWidth(samples, func(b Batch) (float64, float64) { return float64(b.Aborts), float64(b.Commits) }),
		MessagesPerCommit: halfWidth(samples, func(b Batch) (float64, float64) { return float64(b.Messages), float64(b.Commits) }),
		ClientHitRate:     halfWidth(samples, func(b Batch) (float64, float64) { return float64(b.Hits), float64(b.Reads) }),
	}
}

// halfWidth returns the 95% interval of a ratio of sums. The ratio estimator,
// unlike a mean of ratios, copes with a sample in which nothing committed.
func halfWidth(samples []Batch, parts func(Batch) (numerator, denominator float64)) float64 {
	var top, bottom float64
	for _, s := range samples {
		y, x := parts(s)
		top, bottom = top+y, bottom+x
	}
	residuals := make([]float64, len(samples))
	for i, s := range samples {
		y, x := parts(s)
		residuals[i] = y - top/bottom*x
	}
	n := float64(len(samples))
	t := distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.975)
	return ratio(t*stat.StdDev(residuals, nil)/math.Sqrt(n), bottom/n)
}

// ratio is zero where there was nothing to divide by.
func ratio[N int64 | float64](a, b N) float64 {
	if b == 0 {
		return 0
	}
	return Round(float64(a) / float64(b))
}

// Round keeps six significant digits, more than any interval supports.
func Round(x float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 6, 64), 64)
	return rounded
}
