package workload

import (
	"math/rand/v2"
	"time"

	"k8s.io/utils/ptr"

	"github.com/cachebed/cachebed/api/v1alpha1"
	"github.com/cachebed/cachebed/internal/workload/layout"
	"github.com/cachebed/cachebed/node/internal/driver"
	"github.com/cachebed/cachebed/node/internal/model"
	"github.com/cachebed/cachebed/protocols"
)

// planner turns the units of a transaction into its operations.
type planner struct {
	picker

	model                                   *model.Model
	updateDelay, modifyDelay, internalDelay time.Duration
	constantWork                            bool
	shift                                   int // in pages, as the current phase asks

	objects []pick
	ops     []driver.Op
	// writing lists the keys of the current object that will be updated.
	writing []protocols.Key
	// rereading lists the keys that the transaction will read again at its end.
	rereading []protocols.Key
	// schemasRead holds the numbers of the runs whose schemas the transaction has read.
	schemasRead map[int]bool
}

func newPlanner(m *model.Model, client protocols.NodeID, random *rand.Rand) *planner {
	w := m.Workload
	return &planner{
		picker: newPicker(m, client, random), model: m, constantWork: w.InstructionDistribution == v1alpha1.Constant, schemasRead: map[int]bool{},
		updateDelay: w.UpdateDelay.Value(), modifyDelay: w.ModifyDelay.Value(), internalDelay: w.InternalDelay.Value(),
	}
}

// plan draws a transaction. It is good until the next call.
func (p *planner) plan() []driver.Op {
	p.ops = append(p.ops[:0], driver.Op{Kind: driver.Begin})
	clear(p.schemasRead)
	for _, object := range p.pickObjects() {
		at := p.interleave(p.shifted(object.unit))
		first := protocols.Key{Page: at.page, Slot: at.object * int32(p.model.AttributesPerObject)}
		run, number := p.model.RunOf(at.page)
		if len(p.model.Schemas) > 0 {
			p.readSchema(number, protocols.Call{})
		}
		if class := &p.model.Classes[run.Class]; len(class.Methods) > 0 {
			method := p.pickMethod(class.Methods, p.random.Float64() < object.region.write)
			p.call(class.Methods, method, first, protocols.Call{Path: method.Name, Tag: p.random.Uint32()})
		} else {
			p.use(first, int(ptr.Deref(class.ObjectPages, 1)), run.Range, object.region.write)
		}
		p.pause(p.internalDelay)
	}
	for _, key := range p.rereading {
		p.read(key, protocols.Call{}, false)
	}
	p.rereading = p.rereading[:0]
	p.ops = append(p.ops, driver.Op{Kind: driver.Commit})
	return p.ops
}

// readSchema reads the first key on each page of a run's schema, once in a transaction.
func (p *planner) readSchema(run int, call protocols.Call) {
	schema, found := p.model.Schemas[run]
	if !found || p.schemasRead[run] {
		return
	}
	p.schemasRead[run] = true
	for page := schema.First; page <= schema.Last; page++ {
		p.read(protocols.Key{Page: protocols.PageID(page)}, call, false)
	}
}

func (p *planner) pickObjects() []pick {
	picks, w := p.next(), &p.model.Workload
	if p.perPage == p.model.ObjectsPerPage {
		return picks
	}
	p.objects = p.objects[:0]
	for _, page := range picks {
		n := *w.PageLocality.Min + p.random.Int32N(*w.PageLocality.Max-*w.PageLocality.Min+1)
		for _, object := range p.random.Perm(p.model.ObjectsPerPage)[:n] {
			p.objects = append(p.objects, pick{unit{page.page, int32(object)}, page.region})
		}
	}
	if w.AccessPattern == v1alpha1.Unclustered {
		p.random.Shuffle(len(p.objects), func(i, j int) { p.objects[i], p.objects[j] = p.objects[j], p.objects[i] })
	}
	return p.objects
}

// enter makes the planner draw the transactions of a phase.
func (p *planner) enter(phase model.Phase) {
	p.shift = phase.Shift
	for i := range p.regions {
		if r := &p.regions[i]; !r.ownWrite {
			r.write = phase.WriteProbability
		}
	}
}

func (p *planner) shifted(u unit) unit {
	if p.shift > 0 {
		u.page = protocols.PageID((int(u.page)-1+p.shift)%p.model.Pages + 1)
	}
	return u
}

// interleave returns where an object really is. Each pair of pages has the first
// one's objects in its top halves, and the second one's in its bottom halves.
func (p *planner) interleave(u unit) unit {
	apart, half := protocols.PageID(p.model.Interleave), int32(p.model.ObjectsPerPage/2)
	if apart == 0 {
		return u
	}
	second := (u.page - 1) / apart % 2
	first := u.page - second*apart
	if int(first+apart) > p.model.Pages {
		return u // it has no partner
	}
	return unit{first + protocols.PageID(u.object/half)*apart, u.object%half + int32(second)*half}
}

// use reads a whole object, and then updates each of its pages by chance. An
// object wraps round the end of its class, so that all pages are used alike.
func (p *planner) use(first protocols.Key, pages int, class layout.Range, writeProbability float64) {
	for page := first.Page; pages > 0; page, pages = page+1, pages-1 {
		if int(page) > class.Last {
			page = protocols.PageID(class.First)
		}
		write, beforeReads := p.random.Float64() < writeProbability, len(p.ops)
		for attribute := range int32(p.model.AttributesPerObject) {
			p.read(protocols.Key{Page: page, Slot: first.Slot + attribute}, protocols.Call{}, write)
		}
		if !write && p.draw(p.model.Workload.RereadProbability) {
			for _, op := range p.ops[beforeReads:] {
				p.rereading = append(p.rereading, op.Key)
			}
		}
		// The reads are drawn in either case, so that every protocol gets the same transactions.
		if write && p.draw(p.model.Workload.BlindWriteProbability) && p.model.Protocol.Can(protocols.BlindWrites) {
			p.ops = p.ops[:beforeReads]
		}
	}
	p.update(protocols.Call{})
}

// draw reports whether something with an optional probability happens. A certain outcome
// takes no random number, which leaves the rest of the transaction as it is without the field.
func (p *planner) draw(probability *float64) bool {
	chance := ptr.Deref(probability, 0)
	return chance == 1 || chance > 0 && p.random.Float64() < chance
}

func (p *planner) read(key protocols.Key, call protocols.Call, thenWrite bool) {
	p.access(driver.Read, key, call, *p.model.Workload.ReadInstructions)
	if thenWrite {
		p.writing = append(p.writing, key)
	}
}

func (p *planner) update(call protocols.Call) {
	p.pause(p.updateDelay)
	if len(p.writing) > 0 {
		p.pause(p.modifyDelay)
	}
	for _, key := range p.writing {
		p.access(driver.Write, key, call, *p.model.Workload.WriteInstructions)
	}
	p.writing = p.writing[:0]
}

// access adds an operation with the user work that follows it, given the mean of that.
func (p *planner) access(kind driver.Kind, key protocols.Key, call protocols.Call, work int64) {
	if !p.constantWork {
		work = exponential(p.random, work)
	}
	p.ops = append(p.ops, driver.Op{})
	op := &p.ops[len(p.ops)-1] // filling it in place is quicker than copying one
	op.Kind, op.Key, op.Call, op.Work = kind, key, call, work
}

// pause lengthens the pause after the latest operation.
func (p *planner) pause(mean time.Duration) {
	if mean > 0 {
		p.lengthenPause(mean)
	}
}

func (p *planner) lengthenPause(mean time.Duration) {
	p.ops[len(p.ops)-1].Pause += exponential(p.random, mean)
}
