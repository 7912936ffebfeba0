package history

import (
	"time"

	"github.com/cachebed/cachebed/internal/base/flat"
)

// This file is a [Stream]'s shortcut. Under most strict protocols the order of the answers is itself
// a serial order, which one pass can confirm. Every edge of the graph then points forward in
// that order, so the old attempts can be forgotten without building it, and none read stale data.

// replay runs a window's attempts one after another.
type replay struct {
	keys    flat.Map[int64, replayedKey]
	names   []int64 // of the keys
	initial func(key int64) uint64
	values  flat.Map[uint64, bool] // a hash of each that was written, with its key

	installs []timedInstall
	// next leads from each install to the following one of its key, or to none. It is spent once a write has matched it.
	next    []int32
	written []Op // by one attempt
}

const spent = none - 1

type replayedKey struct {
	// value is the latest, and base the one that the forgotten attempts leave.
	value, base uint64
	install     int32 // the first that no write has matched, or none
}

// forgetReplayed forgets the old attempts if the window is serial in the order of its answers.
// Otherwise it changes nothing, and returns false.
func (s *Stream[T]) forgetReplayed(settled time.Duration) bool {
	if s.result.Strongest != StrictSerializable || s.options.Guarantee == SemanticallySerializable {
		return false
	}
	r := &s.spare.replay
	r.start(s.installs, s.base)
	txns, original := byEnd(s.txns)
	recent, oldestKept, kept := s.recent(txns, settled), settled, make([]bool, len(txns))
	for t := range txns {
		txn := &txns[t]
		old := txn.ended() < recent
		if txn.Outcome == Unknown || !r.run(txn) || old && txn.Outcome == Committed && !r.matchInstalls(settled) {
			return false
		}
		if !old {
			kept[originalIndex(original, int32(t))], oldestKept = true, min(oldestKept, txn.Start)
		}
	}
	for i, install := range s.installs {
		if r.next[i] != spent && install.at < oldestKept { // no attempt that is left can explain it
			return false
		}
	}

	for _, name := range r.names {
		if key, base := s.keys[name], r.keys.Get(name).base; key.base != base {
			s.keys[name] = streamKey{base, key.installed}
		}
	}
	s.installs = s.installs[:0]
	for i, install := range r.installs {
		if r.next[i] != spent {
			s.installs = append(s.installs, install)
		}
	}
	s.measuredBefore = max(s.measuredBefore, recent)
	s.retain(kept)
	return true
}

func (r *replay) start(installs []timedInstall, initial func(key int64) uint64) {
	r.keys.Clear()
	r.values.Clear()
	r.names, r.initial, r.installs = r.names[:0], initial, installs
	r.next = append(r.next[:0], make([]int32, len(installs))...)
	for i := len(installs) - 1; i >= 0; i-- {
		key := r.key(installs[i].Key)
		r.next[i], key.install = key.install, int32(i)
	}
}

func (r *replay) key(name int64) *replayedKey {
	if key := r.keys.Find(name); key != nil {
		return key
	}
	value := r.initial(name)
	r.names = append(r.names, name)
	r.keys.Set(name, replayedKey{value, value, none})
	return r.keys.Find(name)
}

// run applies a committed attempt's writes, and reports whether each of its reads returned the latest value.
// It also fails at a value that may not be unique, since the analysis must report that.
func (r *replay) run(txn *Txn) bool {
	r.written = r.written[:0]
	committed := txn.Outcome == Committed
	for _, op := range txn.Ops {
		key := r.key(op.Key)
		if !op.Write {
			if op.Value != key.value && committed {
				return false
			}
			continue
		}
		before := r.values.Len()
		if r.values.Set(op.Value^uint64(op.Key)*golden, true); r.values.Len() == before || op.Value == 0 {
			return false
		}
		if committed {
			key.value, r.written = op.Value, append(r.written, op)
		}
	}
	return true
}

// matchInstalls reports whether each value that the latest attempt left was the next of its key
// to be installed, and before a time.
func (r *replay) matchInstalls(before time.Duration) bool {
	for _, op := range r.written {
		key := r.keys.Find(op.Key)
		if op.Value != key.value {
			continue // the attempt wrote the key again
		}
		i := key.install
		if i == none || r.installs[i].Value != op.Value || r.installs[i].at >= before {
			return false
		}
		key.base, key.install, r.next[i] = op.Value, r.next[i], spent
	}
	return true
}
