package run

import (
	"context"
	"errors"
	"math"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/cachebed/cachebed/api/v1alpha1"
	"github.com/cachebed/cachebed/internal/base/memory"
)

func TestAHandlerThatNeverReturnsIsLeftBehind(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for want, ctx := range map[string]context.Context{"one call of p has not returned": t.Context(), "context canceled": cancelled} {
		dog := &watchdog{interval: time.Millisecond, patience: 3}
		_, err := dog.run(ctx, "p", func(context.Context) (*v1alpha1.Result, error) {
			dog.inEventLoop.Store(true)
			<-t.Context().Done()
			return nil, errors.New("too late")
		})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestARunStopsBeforeMemoryRunsOut(t *testing.T) {
	held := make([]byte, 80<<20)
	ctx, stop := guardMemory(t.Context(), func() (float64, string) { return 100 << 20, "the test" })
	defer stop()
	<-ctx.Done()
	runtime.KeepAlive(held)
	if err := context.Cause(ctx); !strings.Contains(err.Error(), "MiB of the 100 MiB that the test leaves") {
		t.Errorf("got %v", err)
	}
	if used := memory.InUse(); runtime.GOOS == "linux" {
		if limit, source := memory.Limit(); limit <= used || math.IsInf(limit, 1) || source == "" {
			t.Errorf("a process that uses %g bytes has the limit %g", used, limit)
		}
	}
}
