package emulation

import (
	"math"
	"slices"
	"time"
)

// CPUConfig describes the processors of one machine.
type CPUConfig struct {
	// MIPS is the speed of each processor.
	MIPS float64
	// Count is the number of processors.
	Count int
	// FCFS queues user work together with system work. Otherwise user work
	// shares whatever processors system work leaves free.
	FCFS bool
}

// CPU runs system work in the order it arrives, and user work beside it.
type CPU struct {
	// The fields that system work needs come first, to share a line of the processor's cache.
	virtual *Virtual // the clock, if it is of that type, whose calls can be inlined
	jobs    []job
	oneCore [1]queue // backs cores on most machines
	config  CPUConfig

	cores   []queue       // in ascending order of busyUntil
	room    []queue       // backs cores if there are several
	settled time.Duration // the jobs' progress is known up to here
	alarm   time.Duration // the earliest check that is scheduled, or never
	oneJob  [1]job        // backs jobs until there are more
	clock   Clock
}

// job is processor-shared user work, in nanoseconds on a whole processor.
type job struct {
	left float64
	done Event
}

const never = time.Duration(math.MaxInt64)

// NewCPU returns an idle CPU.
func NewCPU(clock Clock, config CPUConfig) *CPU {
	c := &CPU{clock: clock, config: config, alarm: never}
	c.virtual, _ = clock.(*Virtual)
	c.cores, c.jobs = c.oneCore[:], c.oneJob[:0]
	if config.Count != 1 {
		c.room = make([]queue, 2*config.Count)
		c.cores = c.room[:config.Count]
	}
	return c
}

func (c *CPU) now() time.Duration {
	if c.virtual != nil {
		return c.virtual.now
	}
	return c.clock.Now()
}

// Cost returns how long one processor takes over some instructions.
func (c *CPU) Cost(instructions int64) time.Duration {
	return nanoseconds(float64(instructions) * 1e3 / c.config.MIPS)
}

// System reserves the first free processor. User work never delays it, unless
// the CPU is FCFS.
func (c *CPU) System(instructions int64) Slot {
	if len(c.jobs) == 0 && c.config.Count == 1 && c.virtual != nil { // the usual case, which makes no call
		return c.oneCore[0].reserve(c.virtual.now, c.Cost(instructions))
	}
	return c.reserve(instructions)
}

func (c *CPU) reserve(instructions int64) Slot {
	if len(c.jobs) > 0 {
		c.settle()
	}
	slot := c.cores[0].reserve(c.now(), c.Cost(instructions))
	if len(c.cores) == 1 {
		return slot
	}
	// That core is now most likely the last to be free. So it goes to the back, and the list slides through its room.
	if len(c.cores) == cap(c.cores) {
		c.cores = append(c.room[:0], c.cores...)
	}
	c.cores = append(c.cores[1:], c.cores[0])
	for i := len(c.cores) - 1; i > 0 && c.cores[i].busyUntil < c.cores[i-1].busyUntil; i-- {
		c.cores[i], c.cores[i-1] = c.cores[i-1], c.cores[i]
	}
	return slot
}

// User runs user work, and then fires done.
func (c *CPU) User(instructions int64, done Event) {
	if c.config.FCFS {
		c.clock.At(c.System(instructions).End, done)
		return
	}
	cost, now := float64(c.Cost(instructions)), c.now()
	if len(c.jobs) == 0 && c.freeFrom(now) { // so the job has a processor to itself
		c.jobs, c.settled = append(c.jobs, job{cost, done}), now
		c.checkAt(now + time.Duration(cost))
		return
	}
	c.settle()
	c.jobs = append(c.jobs, job{cost, done})
	c.setAlarm()
}

// Cancel gives up the user work that would fire done, which must be a pointer,
// and returns the processor time that this saves. Work on an FCFS CPU has been
// reserved, so it runs on and done still fires.
func (c *CPU) Cancel(done Event) time.Duration {
	i := slices.IndexFunc(c.jobs, func(j job) bool { return j.done == done })
	if i < 0 {
		return 0
	}
	c.settle()
	saved := nanoseconds(max(c.jobs[i].left, 0))
	c.jobs = slices.Delete(c.jobs, i, i+1)
	c.setAlarm()
	return saved
}

// freeFrom reports whether all system work has ended by a time.
func (c *CPU) freeFrom(t time.Duration) bool { return c.cores[len(c.cores)-1].busyUntil <= t }

// share returns the speed of each job at time t, and until when that holds.
// It is exact for any t since the last reservation, because a core is busy
// without a gap from then until its busyUntil.
func (c *CPU) share(t time.Duration) (speed float64, until time.Duration) {
	free := 0
	for free < len(c.cores) && c.cores[free].busyUntil <= t {
		free++
	}
	until = never
	if free < len(c.cores) {
		until = c.cores[free].busyUntil
	}
	return min(1, float64(free)/float64(len(c.jobs))), until
}

// settle credits the jobs with their progress up to now.
func (c *CPU) settle() {
	now := c.now()
	for t := c.settled; t < now && len(c.jobs) > 0; {
		speed, until := c.share(t)
		until = min(until, now)
		progress := float64(speed * float64(until-t)) // the conversion forbids a fused multiply-add
		for i := range c.jobs {
			c.jobs[i].left -= progress
		}
		t = until
	}
	c.settled = now
}

// setAlarm schedules a check for when the shortest job would end. System work
// that comes later can only make the check early, and it then sets another.
func (c *CPU) setAlarm() {
	if len(c.jobs) == 0 {
		return
	}
	left := math.Inf(1)
	for _, j := range c.jobs {
		left = min(left, j.left)
	}
	t := c.settled
	for left > 0 {
		speed, until := c.share(t)
		progress := float64(speed * float64(until-t))
		if progress >= left {
			t += time.Duration(math.Ceil(left / speed))
			break
		}
		left, t = left-progress, until
	}
	c.checkAt(t)
}

func (c *CPU) checkAt(t time.Duration) {
	if t < c.alarm {
		c.alarm = t
		c.clock.At(t, (*check)(c))
	}
}

// check is the event that finishes a CPU's jobs.
type check CPU

func (e *check) Fire() {
	c := (*CPU)(e)
	now := c.now()
	if now < c.alarm {
		return // superseded by an earlier alarm
	}
	c.alarm = never
	if len(c.jobs) == 1 && c.freeFrom(c.settled) && c.jobs[0].left <= float64(now-c.settled) { // nothing got in its way
		done := c.jobs[0].done
		c.jobs, c.settled = c.jobs[:0], now
		if done.Fire(); len(c.jobs) == 0 {
			return
		}
	}
	c.finishJobs()
}

func (c *CPU) finishJobs() {
	c.settle()
	const roundingError = 1e-3
	for {
		i := slices.IndexFunc(c.jobs, func(j job) bool { return j.left < roundingError })
		if i < 0 {
			break
		}
		done := c.jobs[i].done
		c.jobs = slices.Delete(c.jobs, i, i+1)
		done.Fire()
	}
	c.setAlarm()
}
