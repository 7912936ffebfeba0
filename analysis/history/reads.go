package history

import "time"

// traceReads finds the write behind each read of each transaction that
// committed, and links each version to the one that replaced it. It flags the
// reads that are wrong in every order. The installs and final may be nil.
// A transaction that ended at or after settled counts only if its write was seen.
func (a *analysis) traceReads(installs []Install, final func(key int64) uint64, settled time.Duration) {
	for k := range a.keys {
		a.keys[k].txn = none
	}
	a.uncommitted = make([]bool, len(a.txns))
	tr := tracer{analysis: a, queue: make([]int32, 0, len(a.txns))}
	for t := range int32(len(a.txns)) {
		if a.txns[t].Outcome == Committed && a.txns[t].ended() < settled {
			tr.queue = append(tr.queue, t)
		} else {
			a.uncommitted[t] = true
		}
	}
	listed := tr.listInstalls(installs)
	if final != nil {
		tr.readFinal(final)
	}
	tr.traceQueue()
	if len(listed) > 0 {
		a.orderVersions(listed)
	}
}

// presume counts further transactions as committed, after traceReads without installs.
func (a *analysis) presume(txns []int32) {
	for _, t := range txns {
		a.uncommitted[t] = false
	}
	(&tracer{a, txns}).traceQueue()
}

// flag keeps the proof of the first anomaly, and of the first that is a dirty read.
func (a *analysis) flag(dirty bool, explain func(*proof)) {
	if a.dirtyRead != nil || a.anomaly != nil && !dirty {
		return
	}
	p := a.newProof()
	explain(p)
	if a.anomaly == nil {
		a.anomaly = p
	}
	if dirty {
		a.dirtyRead = p
	}
}

type tracer struct {
	*analysis
	queue []int32 // grows when a read shows that an Unknown transaction committed
}

func (tr *tracer) traceQueue() {
	for i := 0; i < len(tr.queue); i++ {
		tr.trace(tr.queue[i])
	}
}

func (tr *tracer) trace(t int32) {
	from, written := len(tr.reads), tr.firstWrite[t]
	for _, op := range tr.txns[t].Ops {
		k := tr.key(op.Key)
		switch key := &tr.keys[k]; {
		case op.Write:
			tr.write(t, key, written)
			written++
		case key.txn != t:
			tr.read(t, k, op.Value)
		case op.Value != tr.versions[key.seen].value:
			ownWrite := tr.versions[key.seen].writer == t
			tr.flag(ownWrite, func(p *proof) { p.inconsistentRead(t, key.seen, op.Value) })
			if !ownWrite {
				tr.read(t, k, op.Value)
			} else if tr.find(k, op.Value) == none {
				tr.untraced = true
			}
		}
	}
	tr.readSpans[t] = span{from, len(tr.reads)}
}

// read traces a read of a key that t has not written.
func (tr *tracer) read(t, k int32, value uint64) {
	v := tr.find(k, value)
	if v == none {
		tr.untraced = true
		tr.flag(true, func(p *proof) { p.unwrittenRead(t, k, value) })
		return
	}
	if tr.versions[v].writer == t || !tr.visible(v) {
		tr.flag(true, func(p *proof) { p.invisibleRead(t, v) })
		return
	}
	tr.commit(t, v)
	key := &tr.keys[k]
	key.txn, key.seen, key.found = t, v, v
	tr.reads = append(tr.reads, v)
}

// visible reports whether a version may be seen by others than its writer.
func (tr *tracer) visible(v int32) bool {
	w := tr.versions[v].writer
	return w == none || !tr.versions[v].intermediate && (!tr.uncommitted[w] || tr.txns[w].Outcome != Aborted)
}

// commit counts the writer of a version that was seen as committed.
func (tr *tracer) commit(reader, v int32) {
	if w := tr.versions[v].writer; w != none && tr.uncommitted[w] {
		tr.uncommitted[w] = false
		if tr.txns[w].Outcome == Unknown {
			tr.observed[w] = observation{reader, v}
		}
		tr.queue = append(tr.queue, w)
	}
}

func (tr *tracer) write(t int32, key *keyState, v int32) {
	if key.txn != t {
		key.txn, key.found = t, none
	}
	key.seen, tr.versions[v].base = v, key.found
	switch {
	case tr.versions[v].intermediate:
	case key.found == none:
		tr.blind = append(tr.blind, v)
	case tr.versions[key.found].next != none:
		tr.flag(false, func(p *proof) { p.lostUpdate(key.found, tr.versions[key.found].next, v) })
	default:
		tr.versions[key.found].next = v
	}
}

func (p *proof) unwrittenRead(t, k int32, value uint64) {
	a := p.a
	p.say("Unwritten value: %s read %s = %s, which no transaction wrote.", p.txn(t), p.key(k), a.labels.value(value))
}

// invisibleRead explains a read of a write that was never there to be read.
func (p *proof) invisibleRead(t, v int32) {
	a := p.a
	switch w := a.versions[v].writer; {
	case w == t:
		p.say("Future read: %s read %s before writing that value itself.", p.txn(t), p.version(v))
	case a.txns[w].Outcome == Aborted:
		p.say("Aborted read: %s read %s, which %s wrote and then aborted.", p.txn(t), p.version(v), p.txn(w))
	default:
		again := v + 1
		for a.versions[again].key != a.versions[v].key {
			again++
		}
		p.say("Intermediate read: %s read %s, which %s wrote and then itself replaced with %s.",
			p.txn(t), p.version(v), p.txn(w), p.value(again))
	}
}

func (p *proof) inconsistentRead(t, seen int32, value uint64) {
	a := p.a
	if a.versions[seen].writer == t {
		p.say("Own write missed: %s wrote %s and then read %s.", p.txn(t), p.version(seen), a.labels.value(value))
	} else {
		p.say("Non-repeatable read: %s read %s and then %s, without writing it in between.",
			p.txn(t), p.version(seen), a.labels.value(value))
	}
}

func (p *proof) lostUpdate(old, v, w int32) {
	a := p.a
	first, second := a.versions[v].writer, a.versions[w].writer
	p.say("Lost update: %s and %s both read %s and overwrote it, which makes a cycle.",
		p.txn(first), p.txn(second), p.version(old))
	p.step(first, second, p.overwrote(first, old, w))
	p.step(second, first, p.overwrote(second, old, v))
}
