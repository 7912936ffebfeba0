package history

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"time"
)

// reader pairs a file's invocations and completions into transactions.
type reader struct {
	file     *File
	position int64 // of the entry being read, from 0
	ops      operations
	invoked  map[string]invocation // by process
	sessions map[string]int32
	untimed  bool

	lists    lists
	run      *runFields
	installs []numberedInstall
}

// invocation is a transaction that has not completed.
type invocation struct {
	txn int
	ops []Op
}

func newReader() *reader {
	f := &File{unknown: map[Level]string{}, repeated: map[int64]bool{}}
	return &reader{
		file: f, invoked: map[string]invocation{}, sessions: map[string]int32{},
		ops:   operations{symbols: &f.symbols, isList: map[int64]bool{}},
		lists: lists{file: f, longest: map[int64]listRead{}},
	}
}

func (rd *reader) add(e *entry) error {
	f := rd.file
	at, timeErr := strconv.ParseInt(string(e.Time), 10, 64)
	f.times = append(f.times, time.Duration(at))
	if !e.isTxn() {
		return nil
	}
	rd.untimed = rd.untimed || timeErr != nil
	kind, err := e.kind()
	if err != nil {
		return err
	}
	rd.ops.reset()
	call, invoked := rd.invoked[string(e.Process)]
	// A failed or lost transaction may leave its operations to its invocation.
	if !isNull(e.Value) || !invoked || kind == typeOK {
		if err := rd.ops.parse(e.Value); err != nil {
			return err
		}
	}
	switch {
	case !invoked:
		call.txn = rd.begin(e, kind)
	case kind == typeInvoke:
		return fmt.Errorf(`its process is still running the transaction invoked at index %d; `+
			`complete that one with "ok", "fail" or "info", or use another process`, f.sources[call.txn].index)
	default:
		if err := rd.compare(call, kind); err != nil {
			return err
		}
	}
	if kind == typeInvoke {
		rd.invoked[string(e.Process)] = invocation{call.txn, slices.Clone(rd.ops.list)}
	} else {
		delete(rd.invoked, string(e.Process))
	}
	if err := rd.addRunFields(e); err != nil {
		return err
	}
	f.sources[call.txn] = source{e.index(rd.position), rd.position}
	rd.record(call.txn, kind, e.ReadsKnown)
	return nil
}

// begin adds the transaction whose first entry this is.
func (rd *reader) begin(e *entry, kind string) int {
	f := rd.file
	name := e.Process
	if rd.run != nil && !isNull(e.Session) {
		name = e.Session
	}
	if isNull(name) {
		const reason = `The order of each session is not known, because entry %d has no "process".`
		rd.cannotShow(StrongSessionSerializable, reason)
		rd.cannotShow(StrictSerializable, reason)
	}
	if kind == typeOK {
		rd.cannotShow(StrictSerializable, `The order in real time is not known, because entry %d has no "invoke" entry before it.`)
	}
	session, known := rd.sessions[string(name)]
	if !known {
		session = int32(len(rd.sessions))
		rd.sessions[string(name)] = session
	}
	f.txns = append(f.txns, Txn{Process: session, Outcome: Unknown, Start: time.Duration(rd.position)})
	f.sources = append(f.sources, source{})
	return len(f.txns) - 1
}

func (rd *reader) cannotShow(level Level, format string) {
	if rd.file.unknown[level] == "" {
		rd.file.unknown[level] = fmt.Sprintf(format, rd.position)
	}
}

// compare refuses a completion that is not of the transaction that was invoked,
// since checking only one of the two could hide a violation. An invocation may
// be empty, and a transaction that did not commit may stop early or omit its reads.
func (rd *reader) compare(call invocation, kind string) error {
	asked, done := call.ops, rd.ops.list
	if len(asked) == 0 {
		return nil
	}
	if kind != typeOK {
		isRead := func(op Op) bool { return !op.Write }
		asked, done = slices.DeleteFunc(asked, isRead), slices.DeleteFunc(slices.Clone(done), isRead)
		asked = asked[:min(len(asked), len(done))]
	}
	text := func(ops []Op, i int) string {
		if i == len(ops) {
			return "nothing"
		}
		return rd.ops.text(ops[i])
	}
	for i := range max(len(asked), len(done)) {
		if i == min(len(asked), len(done)) || !sameRequest(asked[i], done[i]) {
			return fmt.Errorf("the completion has %s where its invocation at index %d has %s; list the same operations in both",
				text(done, i), rd.file.sources[call.txn].index, text(asked, i))
		}
	}
	return nil
}

func sameRequest(a, b Op) bool { return a == b || a.Key == b.Key && !a.Write && !b.Write }

// record keeps what an entry really says of its transaction. Reads whose
// values are not known are dropped, since any value would do for them.
func (rd *reader) record(t int, kind string, readsKnown bool) {
	txn, ops := &rd.file.txns[t], rd.ops.list
	txn.End = time.Duration(rd.position)
	switch kind {
	case typeOK:
		txn.Outcome, txn.Ops = Committed, slices.Clone(ops)
		for _, read := range rd.ops.reads {
			read.txn = t
			rd.lists.add(read)
		}
		return
	case typeFail:
		txn.Outcome = Aborted
	}
	// A completion may list only the operations that ran before the error.
	if countWrites(ops) < countWrites(txn.Ops) {
		return
	}
	// Only committed transactions' lists give the order of appends, so other reads of lists go too.
	txn.Ops = slices.Clone(slices.DeleteFunc(ops, func(op Op) bool {
		return !op.Write && (kind != typeInfo || op.Value == 0 && !readsKnown || rd.ops.isList[op.Key])
	}))
}

// finish checks what takes the whole file to see.
func (rd *reader) finish() (*File, error) {
	f := rd.file
	if len(f.txns) == 0 && rd.position > 0 {
		return nil, errors.New(`no entry is a transaction; ` + entryForm)
	}
	if rd.untimed {
		f.times = nil
	}
	indices := make([]int64, len(f.sources))
	for t, s := range f.sources {
		indices[t] = s.index
	}
	slices.Sort(indices)
	for i := 1; i < len(indices); i++ {
		if indices[i] == indices[i-1] {
			f.repeated[indices[i]] = true
		}
	}
	l := f.labels()
	l.txn = func(t int) string { return "the entry with index " + f.indexOf(t) }
	a, err := newAnalysis(f.txns, l, nil, nil)
	if err != nil {
		return nil, err
	}
	if err := rd.finishRun(); err != nil {
		return nil, err
	}
	f.hasLists = slices.Contains(slices.Collect(maps.Values(rd.ops.isList)), true)
	rd.lists.order(a)
	return f, nil
}
