package driver

import (
	"fmt"
	"strconv"

	"github.com/cachebed/cachebed/analysis/history"
	"github.com/cachebed/cachebed/internal/base/suggest"
	"github.com/cachebed/cachebed/protocols"
)

// Analyze holds the history to all that its protocol promises, and measures its staleness.
func (l *Log) Analyze(o history.Options) history.Result {
	return history.Analyze(l.Attempts, l.Options(o))
}

// Options adds to o what the log knows: the promises, the installs, and the names that traces use.
func (l *Log) Options(o history.Options) history.Options {
	o.Guarantee, o.StalenessBound = history.Level(l.guarantee), l.stalenessBound
	o.Installs, o.Commute = l.Installs, l.commutes
	o.Names.Txn, o.Names.Key = func(i int) string { return l.IDs[i].String() }, l.keyName
	if o.Names.Value == nil {
		o.Names.Value = l.valueName
	}
	return o
}

func (l *Log) commutes(a, b history.Access) bool {
	return l.commute(l.Key(l.Attempts[a.Txn].Ops[a.Op].Key), l.Calls[a.Txn][a.Op], l.Calls[b.Txn][b.Op], l.conflict(a))
}

// Attempt identifies an attempt to a [history.Stream], which outlasts the log that it came from.
type Attempt struct {
	ID protocols.Txn
	// methods has an entry for each operation, if the guarantee depends on them.
	methods []methodAccess
}

// methodAccess is a [protocols.Call], with the conflict that its access has with another's write.
type methodAccess struct {
	path     string
	tag      uint32
	conflict protocols.Conflict
}

func (m methodAccess) call() protocols.Call { return protocols.Call{Path: m.path, Tag: m.tag} }

// Attempt returns what identifies the i-th attempt.
func (l *Log) Attempt(i int) Attempt {
	attempt := Attempt{ID: l.IDs[i]}
	if l.semantic() {
		attempt.methods = make([]methodAccess, len(l.Calls[i]))
		for op, call := range l.Calls[i] {
			attempt.methods[op] = methodAccess{call.Path, call.Tag, l.conflict(history.Access{Txn: i, Op: op})}
		}
	}
	return attempt
}

// Commutes implements [history.StreamOptions.Commutes].
func (l *Log) Commutes(key int64, a Attempt, aOp int, b Attempt, bOp int) bool {
	return l.commute(l.Key(key), a.methods[aOp].call(), b.methods[bOp].call(), a.methods[aOp].conflict)
}

// conflict returns the kind of conflict that an access has with another transaction's write.
func (l *Log) conflict(a history.Access) protocols.Conflict {
	if l.updates(a) {
		return protocols.WriteWrite
	}
	return protocols.ReadWrite
}

// updates reports whether an access is a write, or a call's read of the value that it then updates.
func (l *Log) updates(a history.Access) bool {
	ops, calls := l.Attempts[a.Txn].Ops[a.Op:], l.Calls[a.Txn][a.Op:]
	seen := ops[0].Value
	for i := 0; i < len(ops) && calls[i].Tag == calls[0].Tag; i++ {
		switch op := ops[i]; {
		case op.Key != ops[0].Key:
		case op.Write && calls[i] == calls[0]:
			return true
		case op.Write:
			seen = op.Value
		case op.Value != seen:
			return false // any update starts from this newer value
		}
	}
	return false
}

// NameKeys makes proofs also use the user's own names for keys.
func (l *Log) NameKeys(name func(protocols.Key) (name string, found bool)) { l.userName = name }

func (l *Log) keyName(key int64) string {
	k := l.Key(key)
	if l.userName != nil {
		if name, found := l.userName(k); found {
			return fmt.Sprintf("%s (%s)", suggest.Quote(name), l.placeName(k))
		}
	}
	return l.placeName(k)
}

func (l *Log) placeName(k protocols.Key) string {
	if l.slotsPerPage == 1 {
		return fmt.Sprintf("page %d", k.Page)
	}
	return fmt.Sprintf("page %d slot %d", k.Page, k.Slot)
}

// valueName gives b3 for client 2's third write, and 27.3 for client 27's. Values that
// can be merged are scrambled, and go by their last digits.
func (l *Log) valueName(value uint64) string {
	switch client := WriterOf(protocols.Value(value)); {
	case client == 0:
		return strconv.FormatUint(value, 10)
	case l.semantic():
		return fmt.Sprintf("x%04x", uint16(value))
	case client <= 26:
		return fmt.Sprintf("%c%d", 'a'+rune(client)-1, uint32(value))
	default:
		return fmt.Sprintf("%d.%d", int32(client), uint32(value))
	}
}
