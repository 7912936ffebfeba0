package run

import (
	"context"
	"fmt"
	"math"
	"os"
	"path"
	"runtime"
	"runtime/metrics"
	"strconv"
	"strings"
	"time"

	"github.com/prometheus/procfs"
)

// GuardMemory returns a context that ends, with the cause, before the process runs
// out of memory. The system would otherwise kill it without a word.
func GuardMemory(ctx context.Context) (context.Context, context.CancelFunc) {
	return guardMemory(ctx, memoryLimit)
}

func guardMemory(ctx context.Context, limit func(used, mapped float64) float64) (context.Context, context.CancelFunc) {
	const (
		interval        = 50 * time.Millisecond
		ticksPerReading = 10
		harmless        = 32 << 20
		// Above the first share of the limit, garbage is collected. What remains must be
		// below the second, or the run would do little but collect.
		collectAbove, stopAbove = 0.75, 0.65
	)
	ctx, stop := context.WithCancelCause(ctx)
	go func() {
		ticker := time.NewTicker(interval)
		defer ticker.Stop()
		var most float64
		for age := 0; ctx.Err() == nil; age++ {
			select {
			case <-ctx.Done():
			case <-ticker.C:
			}
			used, mapped := memoryInUse()
			if used < harmless {
				continue
			}
			// Reading the limit at every tick takes a percent of a core, which is spared while it is far away.
			if age >= ticksPerReading || used > most/4 {
				most, age = limit(used, mapped), 0
			}
			if used < collectAbove*most {
				continue
			}
			runtime.GC()
			if used, _ = memoryInUse(); used > stopAbove*most {
				stop(fmt.Errorf("the run would exhaust memory: it holds %.0f MiB of the %.0f MiB that this process can have; "+
					"lower clients, client.cache, database.pages, workload.transactionSize or run.duration, run fewer trials at once, or allow more memory", used/(1<<20), most/(1<<20)))
			}
		}
	}()
	return ctx, func() { stop(nil) }
}

// memoryInUse returns the bytes that Go cannot reuse yet, and all that it has mapped.
func memoryInUse() (used, mapped float64) {
	samples := []metrics.Sample{
		{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}, {Name: "/memory/classes/heap/free:bytes"},
	}
	metrics.Read(samples)
	total := samples[0].Value.Uint64()
	return float64(total - samples[1].Value.Uint64() - samples[2].Value.Uint64()), float64(total)
}

// memoryLimit returns the least of what the machine, the control group and ulimit -v
// leave for Go. It is infinite on a system without /proc.
func memoryLimit(used, mapped float64) float64 {
	limit := math.Inf(1)
	proc, err := procfs.NewDefaultFS()
	if err != nil {
		return limit
	}
	self, err := proc.Self()
	if err != nil {
		return limit
	}
	if machine, err := proc.Meminfo(); err == nil && machine.MemAvailableBytes != nil {
		limit = used + float64(*machine.MemAvailableBytes)
	}
	limits, limitsErr := self.Limits()
	if status, err := self.Stat(); err == nil && limitsErr == nil {
		// Go never gives addresses back, and a slice that grows does not fit the holes that it leaves.
		const usable = 0.5
		limit = min(limit, usable*(float64(limits.AddressSpace)-(float64(status.VirtualMemory())-mapped)))
	}
	groups, _ := self.Cgroups() // there may be none
	for _, group := range groups {
		for dir := path.Clean("/" + group.Path); ; dir = path.Dir(dir) {
			if group.HierarchyID == 0 {
				limit = min(limit, numberIn(path.Join("/sys/fs/cgroup", dir, "memory.max")))
			} else if strings.Join(group.Controllers, ",") == "memory" {
				limit = min(limit, numberIn(path.Join("/sys/fs/cgroup/memory", dir, "memory.limit_in_bytes")))
			}
			if dir == "/" {
				break
			}
		}
	}
	return limit
}

// numberIn returns infinity if the file is missing or says "max".
func numberIn(file string) float64 {
	text, _ := os.ReadFile(file) // a missing file reads as no number
	if n, err := strconv.ParseFloat(strings.TrimSpace(string(text)), 64); err == nil {
		return n
	}
	return math.Inf(1)
}
