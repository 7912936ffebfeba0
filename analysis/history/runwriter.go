package history

import (
	"io"
	"slices"
	"strconv"
	"time"
)

// RunOptions is what a [RunWriter] must know before the history starts.
type RunOptions struct {
	// Processes is the highest Txn.Process.
	Processes int32
	// ClockError is as in [Options].
	ClockError time.Duration
	// EndsWithInstalls says that each key's last install is its final value.
	EndsWithInstalls bool
}

// RunWriter writes a history while it is being made. The form is that of [Write], with
// the sessions and the installs added, so [File.Analyze] finds in the file what [Analyze]
// finds in the history. It holds only what has happened since the oldest running attempt began.
type RunWriter struct {
	out     *writer
	options RunOptions
	kept    int // attempts, after the last Advance

	installs int64 // so far
	// An install is unclaimed until the completion with its write takes its number.
	// If that was written earlier, the install is late, and goes on the next entry.
	unclaimed map[Install]int64
	recent    []recentInstall
	late      []numberedInstall
}

type recentInstall struct {
	numberedInstall
	at time.Duration
}

// NewRunWriter returns a writer of an empty history. It must be closed.
func NewRunWriter(w io.Writer, o RunOptions) *RunWriter {
	r := &RunWriter{out: newWriter(w), options: o, unclaimed: map[Install]int64{}}
	r.out.run, r.out.unused = r, int64(o.Processes)+1
	return r
}

// Add takes an attempt that has ended, and copies its operations.
func (r *RunWriter) Add(txn Txn) {
	if r.out.err == nil {
		txn.Ops = slices.Clone(txn.Ops)
		r.out.add(txn)
	}
}

// Install is as [Stream.Install].
func (r *RunWriter) Install(at time.Duration, install Install) {
	if r.out.err != nil {
		return
	}
	r.installs++
	numbered := numberedInstall{install, r.installs}
	if _, repeated := r.unclaimed[install]; repeated {
		r.late = append(r.late, numbered)
		return
	}
	r.unclaimed[install], r.recent = numbered.number, append(r.recent, recentInstall{numbered, at})
}

// Full reports whether enough has been added to make Advance worth its cost.
func (r *RunWriter) Full() bool {
	const batch = 1 << 10
	return r.out.err == nil && len(r.out.waiting)-r.kept >= max(batch, r.kept/2)
}

// Advance writes what it can. The caller promises that no attempt still to come starts before the given time.
func (r *RunWriter) Advance(oldestRunning time.Duration) {
	r.out.writeBefore(oldestRunning)
	r.kept = len(r.out.waiting)
	for _, a := range r.out.running {
		oldestRunning = min(oldestRunning, a.Start)
	}
	r.giveUpInstalls(oldestRunning - r.options.ClockError)
}

// Err returns the first error in writing. After one, the writer discards what it is given.
func (r *RunWriter) Err() error { return r.out.err }

// Close writes the rest, and returns the first error in writing.
func (r *RunWriter) Close() error { return r.out.close() }

// giveUpInstalls stops waiting for the writers of the installs before a time.
func (r *RunWriter) giveUpInstalls(before time.Duration) {
	n := 0
	for ; n < len(r.recent) && r.recent[n].at < before; n++ {
		if i := r.recent[n].numberedInstall; r.unclaimed[i.Install] == i.number {
			delete(r.unclaimed, i.Install)
			r.late = append(r.late, i)
		}
	}
	r.recent = slices.Delete(r.recent, 0, n)
}

// appendFields adds to an entry of an attempt.
func (r *RunWriter) appendFields(b []byte, a *attempt, completion bool) []byte {
	if r.out.entries == 0 {
		b = strconv.AppendInt(append(b, `,"run":{"clockError":`...), int64(r.options.ClockError), 10)
		if r.options.EndsWithInstalls {
			b = append(b, `,"final":[]`...)
		}
		b = append(b, '}')
	}
	if a.process != int64(a.Process) {
		b = strconv.AppendInt(append(b, `,"session":`...), int64(a.Process), 10)
	}
	installed := func(op Op) bool { return op.Write && r.unclaimed[Install{op.Key, op.Value}] > 0 }
	if !completion || !slices.ContainsFunc(a.Ops, installed) {
		return b
	}
	separator := `,"installOrder":[`
	for _, op := range a.Ops {
		if install := (Install{op.Key, op.Value}); op.Write {
			b, separator = strconv.AppendInt(append(b, separator...), r.unclaimed[install], 10), ","
			delete(r.unclaimed, install)
		}
	}
	return append(b, ']')
}

func (r *RunWriter) appendLateInstalls(b []byte) []byte {
	if len(r.late) == 0 {
		return b
	}
	separator := `,"lateInstalls":[[`
	for _, i := range r.late {
		b = appendKeyValue(append(b, separator...), i.Key, i.Value)
		b, separator = strconv.AppendInt(append(b, ','), i.number, 10), "],["
	}
	r.late = r.late[:0]
	return append(b, "]]"...)
}
