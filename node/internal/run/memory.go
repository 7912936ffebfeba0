package run

import (
	"context"
	"fmt"
	"runtime"
	"time"

	"github.com/cachebed/cachebed/internal/base/memory"
)

// GuardMemory returns a context that ends, with the cause, before the process runs
// out of memory. The system would otherwise kill it without a word.
func GuardMemory(ctx context.Context) (context.Context, context.CancelFunc) {
	return guardMemory(ctx, memory.Limit)
}

func guardMemory(ctx context.Context, limit func() (bytes float64, source string)) (context.Context, context.CancelFunc) {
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
		most, source := 0.0, ""
		for age := 0; ctx.Err() == nil; age++ {
			select {
			case <-ctx.Done():
			case <-ticker.C:
			}
			used := memory.InUse()
			if used < harmless {
				continue
			}
			// Reading the limit at every tick takes a percent of a core, which is spared while it is far away.
			if age >= ticksPerReading || used > most/4 {
				most, source = limit()
				age = 0
			}
			if used < collectAbove*most {
				continue
			}
			runtime.GC()
			if used = memory.InUse(); used > stopAbove*most {
				stop(fmt.Errorf("the run would exhaust memory: it holds %.0f MiB of the %.0f MiB that %s leaves it; "+
					"lower clients, client.cache, database.pages or workload.transactionSize, run fewer trials at once, or allow more memory", used/(1<<20), most/(1<<20), source))
			}
		}
	}()
	return ctx, func() { stop(nil) }
}
