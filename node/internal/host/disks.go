package host

import (
	"math/rand/v2"

	"github.com/cachebed/cachebed/emulation"
	"github.com/cachebed/cachebed/node/internal/model"
	"github.com/cachebed/cachebed/node/internal/probe"
	"github.com/cachebed/cachebed/node/internal/stats"
	"github.com/cachebed/cachebed/protocols"
)

// disks is a server's data and log disks.
type disks struct {
	server     *machine
	data, logs []disk
	commits    int // that were logged
	choice     *rand.Rand
	spare      []*access
	crashes    int // an access from before the latest has no sequel
}

type disk struct {
	*emulation.Disk

	head protocols.PageID // where the latest request leaves it
}

func newDisks(server *machine) disks {
	m := server.model
	d := disks{server: server, choice: m.Random(server.id, model.DiskTimes)}
	all := make([]disk, m.Disks+m.LogDisks)
	for i := range all {
		all[i].Disk = emulation.NewDisk(server.clock, m.Disk, d.choice)
	}
	d.data, d.logs = all[:m.Disks], all[m.Disks:]
	return d
}

func (d *disks) readData(txn protocols.Txn, page protocols.PageID, done func()) {
	d.start(access{txn: txn, activity: probe.DiskRead, page: page, done: done})
}

// writeData writes pages one after another, as one thread would.
func (d *disks) writeData(txn protocols.Txn, pages []protocols.PageID, done func()) {
	if len(pages) == 0 {
		done()
		return
	}
	d.start(access{txn: txn, activity: probe.DiskWrite, page: pages[0], rest: pages[1:], done: done})
}

// writeLog forces a commit's records. Without log disks that takes no time.
func (d *disks) writeLog(txn protocols.Txn, pages int, done func()) {
	if pages == 0 || len(d.logs) == 0 {
		done()
		return
	}
	d.commits++
	d.start(access{txn: txn, activity: probe.LogWrite, log: d.logs[d.commits%len(d.logs)].Disk, blocks: pages, done: done})
}

// readLog reads the end of the log in one pass, from a data disk if it has none of its own.
func (d *disks) readLog(pages int, done func()) {
	log, activity := d.data[0], probe.DiskRead
	if len(d.logs) > 0 {
		log, activity = d.logs[0], probe.LogRead
	}
	d.start(access{activity: activity, log: log.Disk, blocks: pages, done: done})
}

func (d *disks) reserve(page protocols.PageID, write bool) emulation.Slot {
	m := d.server.model
	request := emulation.Access{Pages: float64(m.PageSizeOf(page)) / float64(m.PageSize), Write: write}
	if !m.DisksByClass {
		return d.data[d.choice.IntN(len(d.data))].Reserve(request)
	}
	_, class := m.RunOf(page)
	disk := &d.data[class%len(d.data)]
	request.Sequential = disk.head == page-1 && m.Clustered(page)
	disk.head = page
	return disk.Reserve(request)
}

// access is one request to a disk. It fires when the CPU has started it, and
// again when the disk has served it.
type access struct {
	disks    *disks
	crashes  int
	txn      protocols.Txn
	activity probe.Activity
	queued   bool
	page     protocols.PageID
	rest     []protocols.PageID // to write after it
	log      *emulation.Disk
	blocks   int
	done     func()
}

func (d *disks) start(request access) {
	var a *access
	if last := len(d.spare) - 1; last >= 0 {
		a, d.spare = d.spare[last], d.spare[:last]
	} else {
		a = new(access)
	}
	*a = request
	a.disks, a.crashes = d, d.crashes
	s := d.server
	slot := s.work(s.model.Costs.DiskIO, a.txn.Client, s.ready())
	if s.probe != nil {
		s.reportWork(probe.StartIO, &a.txn, "", slot)
	}
	s.clock.At(max(s.charged, slot.End), a)
}

func (a *access) Fire() {
	d, s := a.disks, a.disks.server
	if a.crashes != d.crashes {
		return
	}
	if a.queued {
		s.Serve(a.txn)
		d.writeData(a.txn, a.rest, a.done)
		d.spare = append(d.spare, a)
		return
	}
	var slot emulation.Slot
	if a.log != nil {
		appends := a.activity == probe.LogWrite // and so needs no seek
		slot = a.log.Reserve(emulation.Access{Pages: float64(a.blocks), Write: appends, Sequential: appends})
	} else {
		slot = d.reserve(a.page, a.activity == probe.DiskWrite)
	}
	a.queued = true
	a.count(slot)
	s.clock.At(slot.End, a)
}

func (a *access) count(slot emulation.Slot) {
	s := a.disks.server
	r, now := s.recorder, s.clock.Now()
	if a.activity == probe.DiskRead || a.activity == probe.DiskWrite {
		r.Disks += stats.TotalTime(r.Within(slot))
		r.AccessedData(a.txn.Client, a.activity == probe.DiskWrite)
	} else {
		r.LogDisks += stats.TotalTime(r.Within(slot))
	}
	r.Visited(a.txn.Client, stats.Disk, slot.End-now)
	if s.probe != nil {
		s.use.Page = a.page
		s.report(s.id, a.activity, &a.txn, "", now, slot)
	}
}
