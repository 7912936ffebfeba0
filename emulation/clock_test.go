package emulation

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"
	"testing/synctest"
	"time"
)

func TestVirtualRunsByTimeThenByOrder(t *testing.T) {
	type run struct {
		at    time.Duration
		order int
	}
	clock, random := new(Virtual), rand.New(rand.NewPCG(1, 1))
	var got, want []run
	for i := range 1000 {
		at := time.Duration(random.IntN(50))
		want = append(want, run{at, i})
		clock.At(at, Func(func() { got = append(got, run{clock.Now(), i}) }))
	}
	clock.At(50, Func(func() { t.Error("an event ran past the limit") }))
	for clock.Step(49) {
	}
	slices.SortStableFunc(want, func(a, b run) int { return int(a.at - b.at) })
	if !slices.Equal(got, want) {
		t.Error("events ran out of order")
	}
}

func TestVirtualRunsDistantEventsOnTime(t *testing.T) {
	clock, want := new(Virtual), []time.Duration{7, distant - 1, distant, distant + 1, never}
	var got []time.Duration
	for _, at := range slices.Backward(want) {
		clock.At(at, Func(func() { got = append(got, clock.Now()) }))
	}
	for clock.Step(never) {
	}
	if !slices.Equal(got, want) {
		t.Errorf("events ran at %d, want %d", got, want)
	}
}

// The queue's length rises and falls, so that events pass between the agenda's list and its wheel.
func TestVirtualKeepsOrderWhileEventsScheduleOthers(t *testing.T) {
	clock, random := new(Virtual), rand.New(rand.NewPCG(1, 2))
	scheduled, ran, lastOrder, lastTime := 0, 0, 0, time.Duration(0)
	for round := range 200 {
		for range 500 {
			if scheduled-ran > round%100 {
				clock.Step(never)
				continue
			}
			scheduled++
			due, order := clock.Now()+time.Duration(random.IntN(1+round%7*5)), scheduled
			clock.At(due, Func(func() {
				if clock.Now() != due || due < lastTime || due == lastTime && order < lastOrder {
					t.Fatalf("event %d, due at %d, ran at %d after event %d at %d", order, due, clock.Now(), lastOrder, lastTime)
				}
				ran, lastOrder, lastTime = ran+1, order, due
			}))
		}
	}
	for clock.Step(never) {
	}
	if ran != scheduled {
		t.Errorf("%d of %d events ran", ran, scheduled)
	}
}

// wallTest runs a Wall for a model second inside a bubble of fake time. It
// returns the delays that the clock reported.
func wallTest(t *testing.T, config WallConfig, prepare func(w *Wall, zero time.Time)) (delays []time.Duration) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		config.Delayed = func(by time.Duration) { delays = append(delays, by) }
		w, zero := NewWall(config), time.Now()
		prepare(w, zero)
		if err := w.Run(t.Context(), zero, time.Second); err != nil {
			t.Fatal(err)
		}
	})
	return delays
}

func TestWallDeliversTheConfiguredRateAtSaturation(t *testing.T) {
	served, last := 0, time.Duration(0)
	delays := wallTest(t, WallConfig{Dilation: 3, Slack: 10 * time.Millisecond}, func(w *Wall, zero time.Time) {
		cpu := NewCPU(w, CPUConfig{MIPS: 10, Count: 1})
		var next Func
		next = func() {
			served, last = served+1, time.Since(zero)
			time.Sleep(2 * time.Millisecond) // as an oversleep would
			w.At(cpu.System(10_000).End, next)
		}
		w.At(0, next)
	})
	if served != 1000 || last != 2997*time.Millisecond || delays != nil {
		t.Errorf("served %d, the last after %v, with delays %v; want 1000, 2.997s and none", served, last, delays)
	}
}

func TestWallAbsorbsLatenessOnlyUpToItsSlack(t *testing.T) {
	for stall, want := range map[time.Duration]time.Duration{20 * time.Millisecond: 0, 100 * time.Millisecond: 39 * time.Millisecond} {
		var ran time.Duration
		delays := wallTest(t, WallConfig{Dilation: 2, Slack: 20 * time.Millisecond}, func(w *Wall, _ time.Time) {
			w.At(0, Func(func() { time.Sleep(stall) }))
			w.At(time.Millisecond, Func(func() { ran = w.Now() }))
		})
		if ran != time.Millisecond+want || (want > 0) != slices.Equal(delays, []time.Duration{want}) {
			t.Errorf("after a stall of %v the event ran at %v with delays %v; want a delay of %v", stall, ran, delays, want)
		}
	}
}

func TestWallDelaysAnEventPostedAfterALaterOne(t *testing.T) {
	for hold, want := range map[time.Duration]time.Duration{0: 12 * time.Millisecond, 5 * time.Millisecond: 10 * time.Millisecond} {
		var ran time.Duration
		delays := wallTest(t, WallConfig{Dilation: 1, Slack: time.Second, Hold: hold}, func(w *Wall, _ time.Time) {
			w.At(12*time.Millisecond, Func(func() {}))
			time.AfterFunc(14*time.Millisecond, func() { w.Post(10*time.Millisecond, Func(func() { ran = w.Now() })) })
		})
		if ran != want || (hold == 0) != slices.Equal(delays, []time.Duration{2 * time.Millisecond}) {
			t.Errorf("with a hold of %v the event ran at %v with delays %v; want %v", hold, ran, delays, want)
		}
	}
}

func TestWallCountsTheEventsThatAStallKeptFromRunning(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var delays []time.Duration
		w := NewWall(WallConfig{Dilation: 1, Delayed: func(by time.Duration) { delays = append(delays, by) }})
		w.At(0, Func(func() { time.Sleep(time.Minute) }))
		for _, due := range []time.Duration{time.Second, 2 * time.Second, 11 * time.Second} {
			w.At(due, Func(func() {}))
		}
		if err := w.Run(t.Context(), time.Now(), 10*time.Second); err != nil {
			t.Fatal(err)
		}
		w.Post(3*time.Second, Func(func() { t.Error("an event ran after the end") }))
		w.Abandon(10 * time.Second)
		if want := []time.Duration{9 * time.Second, 8 * time.Second, 7 * time.Second}; !slices.Equal(delays, want) {
			t.Errorf("got delays %v, want %v", delays, want)
		}
	})
}

func TestHeldWallRecoversGradually(t *testing.T) {
	lag := map[time.Duration]time.Duration{}
	wallTest(t, WallConfig{Dilation: 1, Slack: time.Second, Hold: time.Nanosecond}, func(w *Wall, zero time.Time) {
		w.At(0, Func(func() { time.Sleep(50 * time.Millisecond) }))
		for at := time.Millisecond; at < time.Second; at += time.Millisecond {
			w.At(at, Func(func() { lag[at] = time.Since(zero) - at }))
		}
	})
	if soon, later := lag[20*time.Millisecond], lag[900*time.Millisecond]; soon < 30*time.Millisecond || later > time.Millisecond {
		t.Errorf("the clock lagged by %v soon after a stall and by %v later; want most of the stall, and then none", soon, later)
	}
}

func TestWallStopsWithTheCause(t *testing.T) {
	cause := errors.New("lost a peer")
	ctx, stop := context.WithCancelCause(t.Context())
	w := NewWall(WallConfig{Dilation: 1, Slack: time.Hour})
	w.At(0, Func(func() { stop(cause) }))
	if err := w.Run(ctx, time.Now(), time.Hour); !errors.Is(err, cause) {
		t.Errorf("got %v, want %v", err, cause)
	}
}
