package run

import (
	"io"
	"time"

	"github.com/cachebed/cachebed/analysis/history"
	"github.com/cachebed/cachebed/internal/base/flat"
	"github.com/cachebed/cachebed/node/internal/driver"
	"github.com/cachebed/cachebed/node/internal/fault"
	"github.com/cachebed/cachebed/node/internal/model"
	"github.com/cachebed/cachebed/node/internal/stats"
)

// checking is when a history is checked.
type checking uint8

const (
	// asItComes needs bounded memory, but may give up, as when a read returns a version that the checker has forgotten.
	asItComes checking = iota
	atTheEnd
	// notAgain is for a history that is only being written.
	notAgain
)

// historyStream passes a replication's history, part by part, to all that read it.
type historyStream struct {
	stats *stats.HistorySink
	// Either checker checks the history as it comes, or whole keeps it to be checked at the end.
	checker *history.Stream[driver.Attempt]
	whole   *driver.Log
	// file is nil if the history is not being written.
	file *history.RunWriter
	when checking
	// final is the database as its installs have left it. It is nil without faults: only a
	// protocol that recovers must install a commit before it answers.
	final   *flat.Map[int64, uint64]
	options history.Options

	// result is set by finish.
	result history.Result
}

// newHistoryStream writes to file, unless that is nil, all that `cachebed check` needs to come to the same verdict.
func newHistoryStream(m *model.Model, counts *stats.Counts, clockError time.Duration, when checking, file io.Writer) *historyStream {
	s := &historyStream{stats: stats.NewHistorySink(m, counts), when: when, options: history.Options{ClockError: clockError}}
	if file != nil {
		s.file = history.NewRunWriter(file, history.RunOptions{
			Processes: int32(m.Clients * m.Workers), ClockError: clockError, EndsWithInstalls: len(m.Faults) > 0,
		})
	}
	if when == notAgain {
		return s
	}
	if len(m.Faults) > 0 {
		s.final = &flat.Map[int64, uint64]{}
		s.options.Final = s.final.Get
	}
	log := m.NewLog()
	log.NameKeys(m.TraceKeyName)
	options := log.Options(s.options)
	if when == atTheEnd {
		s.whole = log
		return s
	}
	s.checker = history.NewStream(history.StreamOptions[driver.Attempt]{
		Options: options, Commutes: log.Commutes, Lookback: lookback(m, options.Guarantee),
		Name: func(attempt driver.Attempt) string { return attempt.ID.String() },
		Stale: func(attempt driver.Attempt, reader *history.Txn, _ int, staleness time.Duration) {
			s.stats.StaleRead(attempt.ID.Client, reader.End, staleness)
		},
	})
	return s
}

// lookback returns how stale a fault can suddenly make a read.
func lookback(m *model.Model, guarantee history.Level) (longest time.Duration) {
	for _, f := range m.Faults {
		if f.Type != fault.ClockDrift && guarantee != history.StrictSerializable {
			longest = max(longest, f.End-f.Start+m.SessionTimeout)
		}
	}
	return longest
}

// take empties a log, which holds what happened until now in order.
func (s *historyStream) take(part *driver.Log, now time.Duration) {
	s.stats.Take(part)
	if s.whole != nil {
		s.whole.Append(part)
	}
	for _, install := range part.Installs {
		if s.final != nil {
			s.final.Set(install.Key, install.Value)
		}
		if s.checker != nil {
			s.checker.Install(now, install)
		}
	}
	if s.checker != nil {
		for i, attempt := range part.Attempts {
			s.checker.Add(part.Attempt(i), attempt)
		}
	}
	if s.file != nil {
		for _, install := range part.Installs {
			s.file.Install(now, install)
		}
		for _, attempt := range part.Attempts {
			s.file.Add(attempt)
		}
	}
	part.Clear()
}

// advance lets the checker and the file drop what no running attempt can depend on. Finding
// when the oldest of those began takes time, so it asks only if that is needed.
// It fails only if the file has, and nothing else is wanted of the history.
func (s *historyStream) advance(oldestStart func() time.Duration) error {
	if s.checker != nil && s.checker.Full() {
		s.checker.Advance(oldestStart())
	}
	if s.file != nil && s.file.Full() {
		s.file.Advance(oldestStart())
	}
	if s.when == notAgain {
		return s.file.Err()
	}
	return nil
}

// finish completes the check and the counts. It reports false if the checker
// gave up. Both are void in that case.
func (s *historyStream) finish() (ok bool) {
	if s.checker != nil {
		s.result, ok = s.checker.Finish()
		s.checker = nil
	} else {
		s.result, ok = s.whole.Analyze(s.options), true
	}
	for _, read := range s.result.Stale {
		s.stats.StaleRead(s.whole.IDs[read.Txn].Client, s.whole.Attempts[read.Txn].End, read.Staleness)
	}
	s.stats.Finish(s.result.StalenessKnown)
	return ok
}
