package host

import (
	"slices"

	"github.com/cachebed/cachebed/api/v1alpha1"
	"github.com/cachebed/cachebed/internal/base/flat"
	"github.com/cachebed/cachebed/internal/base/lru"
	"github.com/cachebed/cachebed/node/internal/audit"
	"github.com/cachebed/cachebed/node/internal/noderuntime"
	"github.com/cachebed/cachebed/protocols"
)

// Server is a server machine: an LRU buffer in front of disks. It implements
// [noderuntime.ServerMachine]. The runtime's database is always current, and the
// buffer decides only what an access costs.
type Server struct {
	machine
	disks

	runtime noderuntime.Server
	watcher *audit.Server
	buffer  *lru.Cache[frameID, frame]
	loading flat.Map[frameID, *load]
	loads   []*load // that are free
	// old names the frames of the old versions that are kept.
	old     map[protocols.Stamp]frameID
	lastOld frameID
}

// frameID is the number of a page, or is negative for an old version of one.
type frameID int64

type frame struct {
	page  protocols.PageID
	dirty bool
}

// load brings a page into a frame. It is used again and again, with its lists and its callbacks.
type load struct {
	frame   frameID
	page    protocols.PageID
	readers []reader
	victim  []protocols.PageID // is written first, if it was dirty

	read, finish func()
}

type reader struct {
	txn  protocols.Txn
	done func(protocols.Page)
}

// StartService starts a server with an empty buffer, or the cache node.
func StartService(network *Network, id protocols.NodeID) {
	m := network.model
	if id == protocols.CacheNode {
		runtime, machine := new(noderuntime.Server), new(machine)
		machine.init(network, &runtime.Node, id, m.CacheNode.CPU)
		runtime.BootCache(&network.system, m.ProtocolConfig(id), machine)
		machine.booted = true
		return
	}
	s := &Server{buffer: lru.New[frameID, frame](m.BufferPages), old: map[protocols.Stamp]frameID{}}
	s.init(network, &s.runtime.Node, id, m.ServerCPU)
	s.watcher = audit.NewServer(m, id, &s.recorder.Audit)
	s.auditor = s.watcher
	s.disks = newDisks(&s.machine)
	s.signalled = (&admission{server: &s.machine}).signalled
	s.runtime.Boot(&s.system, m.ProtocolConfig(id), s)
	s.booted = true
}

// ReadPage implements [noderuntime.ServerMachine].
func (s *Server) ReadPage(txn protocols.Txn, page protocols.PageID, done func(protocols.Page)) {
	s.process(txn, 1)
	s.fetch(txn, frameID(page), page, done)
}

// process charges for handling pages, to the transaction that they are for.
func (s *Server) process(txn protocols.Txn, pages int) {
	s.serving = txn
	s.Charge(int64(pages) * s.model.Costs.ServerPage)
}

func (s *Server) fetch(txn protocols.Txn, id frameID, page protocols.PageID, done func(protocols.Page)) {
	resident := s.buffer.Use(id) != nil
	l := s.loading.Get(id)
	s.watcher.Read(page)
	s.recorder.BufferRead(txn, resident || l != nil)
	if s.probe != nil {
		s.probe.BufferRead(txn, resident || l != nil)
	}
	switch {
	case l != nil:
		l.readers = append(l.readers, reader{txn, done})
	case resident:
		done(s.runtime.Page(page))
	default:
		l = s.newLoad()
		l.frame, l.page, l.readers = id, page, append(l.readers[:0], reader{txn, done})
		s.loading.Set(id, l)
		l.victim = s.admit(l.victim[:0], id, frame{page: page})
		s.writeData(txn, l.victim, l.read)
	}
}

func (s *Server) newLoad() *load {
	if last := len(s.loads) - 1; last >= 0 {
		l := s.loads[last]
		s.loads = s.loads[:last]
		return l
	}
	l := new(load)
	l.read = func() { s.readData(l.readers[0].txn, l.page, l.finish) }
	l.finish = func() {
		s.loading.Delete(l.frame)
		for _, r := range l.readers {
			s.Serve(r.txn)
			r.done(s.runtime.Page(l.page))
		}
		s.loads = append(s.loads, l)
	}
	return l
}

// WriteCommit implements [noderuntime.ServerMachine].
func (s *Server) WriteCommit(txn protocols.Txn, pages []protocols.Page, items []protocols.Item, patched []protocols.PageID, done func()) {
	s.watcher.Installed(pages, items)
	updated := len(pages) + len(patched)
	s.process(txn, updated)
	var writes []protocols.PageID
	for _, page := range pages {
		writes = s.dirty(writes, page.ID)
	}
	var toRead []protocols.PageID
	switch s.model.ObjectUpdates {
	case v1alpha1.InPlace:
		writes = s.patchInPlace(writes, patched)
	case v1alpha1.Packed:
		writes = s.pack(writes, patched, items)
	default:
		toRead = patched
	}
	if len(writes)+len(toRead) == 0 {
		s.writeLog(txn, updated, done)
		return
	}
	s.writeData(txn, writes, func() {
		s.patch(txn, toRead, func() { s.writeLog(txn, updated, done) })
	})
}

// patchInPlace dirties the buffered pages of which only a part arrived. The others
// stay out of the buffer, which lacks the rest of them, so it adds those to writes.
func (s *Server) patchInPlace(writes, pages []protocols.PageID) []protocols.PageID {
	for _, page := range pages {
		if s.buffer.Peek(frameID(page)) != nil {
			writes = s.dirty(writes, page)
		} else {
			writes = append(writes, page)
		}
	}
	return writes
}

// pack adds to writes one page for each that a commit's items would fill. A write-back
// server leaves out the items of a buffered page, and dirties that page instead.
func (s *Server) pack(writes, pages []protocols.PageID, items []protocols.Item) []protocols.PageID {
	var forced []protocols.PageID
	for _, page := range pages {
		if !s.model.WriteThrough && s.buffer.Peek(frameID(page)) != nil {
			writes = s.dirty(writes, page)
		} else {
			forced = append(forced, page)
		}
	}
	parts, perPage := 0, s.model.SlotsPerPage()
	for _, item := range items {
		if slices.Contains(forced, item.Key.Page) {
			parts++
		}
	}
	return append(writes, forced[:min(len(forced), (parts+perPage-1)/perPage)]...)
}

// patch dirties pages of which only a part arrived, so the rest must be read.
func (s *Server) patch(txn protocols.Txn, pages []protocols.PageID, done func()) {
	if len(pages) == 0 {
		done()
		return
	}
	s.fetch(txn, frameID(pages[0]), pages[0], func(protocols.Page) {
		s.writeData(txn, s.dirty(nil, pages[0]), func() { s.patch(txn, pages[1:], done) })
	})
}

// dirty buffers an updated page, and adds to writes what must now go to disk.
func (s *Server) dirty(writes []protocols.PageID, page protocols.PageID) []protocols.PageID {
	if s.model.WriteThrough {
		writes = append(writes, page)
	}
	return s.admit(writes, frameID(page), frame{page, !s.model.WriteThrough})
}

// admit fills a frame. If that replaces a dirty page, it adds that one to writes.
func (s *Server) admit(writes []protocols.PageID, id frameID, f frame) []protocols.PageID {
	if _, victim, _ := s.buffer.Put(id, f); victim.dirty {
		return append(writes, victim.page)
	}
	return writes
}

// WriteRecord implements [noderuntime.ServerMachine].
func (s *Server) WriteRecord(done func()) {
	if len(s.logs) > 0 {
		s.writeLog(protocols.Txn{}, 1, done)
	} else {
		s.writeData(protocols.Txn{}, []protocols.PageID{1}, done)
	}
}

// KeepOld implements [noderuntime.ServerMachine]. The version of a page that is
// not in the buffer stays where it is on disk.
func (s *Server) KeepOld(version protocols.Stamp) {
	s.lastOld--
	s.old[version] = s.lastOld
	if s.buffer.Peek(frameID(version.Page)) != nil {
		s.writeData(s.serving, s.admit(nil, s.lastOld, frame{version.Page, true}), func() {})
	}
}

// ReadOld implements [noderuntime.ServerMachine].
func (s *Server) ReadOld(txn protocols.Txn, version protocols.Stamp, done func()) {
	s.process(txn, 1)
	s.fetch(txn, s.old[version], version.Page, func(protocols.Page) { done() })
}

// DropOld implements [noderuntime.ServerMachine].
func (s *Server) DropOld(version protocols.Stamp) {
	s.buffer.Remove(s.old[version])
	delete(s.old, version)
}

// LoseBuffer implements [noderuntime.ServerMachine]. It leaves the dirty pages in
// place, since ReplayLog pays for bringing them back before anything reads them.
func (s *Server) LoseBuffer() {
	s.crashes++
	s.loading.Clear()
	clear(s.old)
	for id := range s.buffer.Keys() {
		if id < 0 || !s.buffer.Peek(id).dirty {
			s.buffer.Remove(id)
		}
	}
}

// ReplayLog implements [noderuntime.ServerMachine]. The log holds whole pages, so
// the data disks are not read.
func (s *Server) ReplayLog(done func()) {
	pages := 0
	for range s.buffer.Keys() {
		pages++
	}
	s.process(protocols.Txn{}, pages)
	s.readLog(max(1, pages), done)
}
