package workload

import (
	"time"

	"github.com/cachebed/cachebed/internal/workload/tracefile"
	"github.com/cachebed/cachebed/node/internal/driver"
	"github.com/cachebed/cachebed/node/internal/model"
	"github.com/cachebed/cachebed/protocols"
)

// replay reads a worker's part of a trace. The workers of a client take its
// transactions in turn.
type replay struct {
	cursor *tracefile.Cursor
	// skip is how many transactions of other workers come before the next.
	skip, workers int
	// arrival is the latest recorded one.
	arrival time.Duration
	// seen holds the keys that the transaction being planned has read or written.
	seen map[int32]bool
}

func newReplay(m *model.Model, client protocols.NodeID, worker int) *replay {
	return &replay{cursor: m.Trace.Cursor(int(client) - 1), skip: worker, workers: m.Workers, seen: map[int32]bool{}}
}

// next plans the next transaction. It returns the recorded arrival if the trace
// fixes that, and otherwise the recorded pause before the transaction.
func (r *replay) next(p *planner) (plan []driver.Op, when time.Duration, fixed bool) {
	for range r.skip {
		r.cursor.Next()
	}
	r.skip = r.workers - 1
	txn := r.cursor.Next()
	if txn == nil { // the client is idle
		return r.plan(p, &tracefile.Transaction{}), p.model.End, true
	}
	if !p.model.Trace.HasArrivals {
		return r.plan(p, txn), txn.Think, false
	}
	// A row that was logged out of order must not seem to have waited for the one above it.
	r.arrival = max(r.arrival, txn.Arrival)
	return r.plan(p, txn), min(r.arrival, p.model.End), true
}

func (r *replay) plan(p *planner, txn *tracefile.Transaction) []driver.Op {
	clear(r.seen)
	allowsBlind := p.model.Protocol.Can(protocols.BlindWrites)
	p.ops = append(p.ops[:0], driver.Op{Kind: driver.Begin})
	for _, a := range txn.Accesses {
		p.ops[len(p.ops)-1].Pause += a.Think
		blind := a.Kind == tracefile.Write && allowsBlind
		if a.Kind == tracefile.Read || !blind && !r.seen[a.Key] {
			p.touch(driver.Read, a.Key, *p.model.Workload.ReadInstructions)
		}
		if r.seen[a.Key] = true; a.Kind != tracefile.Read {
			p.touch(driver.Write, a.Key, *p.model.Workload.WriteInstructions)
		}
	}
	p.ops[len(p.ops)-1].Pause += txn.Linger
	p.ops = append(p.ops, driver.Op{Kind: driver.Commit})
	return p.ops
}

// touch reads or writes every attribute of an object. Objects count from 0 through the database.
func (p *planner) touch(kind driver.Kind, object int32, instructions int64) {
	perPage, attributes := int32(p.model.ObjectsPerPage), int32(p.model.AttributesPerObject)
	at := p.interleave(unit{protocols.PageID(object/perPage + 1), object % perPage})
	for attribute := range attributes {
		key := protocols.Key{Page: at.page, Slot: at.object*attributes + attribute}
		p.access(kind, key, protocols.Call{}, instructions)
	}
}
