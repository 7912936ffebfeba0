package mvcc

import (
	"slices"
	"time"

	"github.com/cachebed/cachebed/protocols"
	"github.com/cachebed/cachebed/protocols/kit"
)

// restarts names the durable count of the server's restarts. Commit numbers start
// afresh with each, so a client must not mistake the new ones for the old.
const restarts = "restarts"

type server struct {
	host      protocols.ServerHost
	config    protocols.Config
	keep      time.Duration
	queueSize int

	// last is the latest commit that has been announced.
	last tid
	// versions has the kept versions of each page that has been used, the current one last.
	versions map[protocols.PageID][]*version
	replaced []*version // in the order they were
	// recent lists the pages of each of the latest commits.
	recent [][]protocols.Key
	// commits wait for the commit lock, which the first of them holds.
	commits []protocols.Message
	// connecting holds requests while a restart is not yet on record.
	starting   bool
	connecting []protocols.Message
}

type version struct {
	protocols.Stamp
	validity

	replacedAt time.Duration
}

func newServer(host protocols.ServerHost, config protocols.Config) protocols.Server {
	return &server{
		host: host, config: config, keep: keepVersions.In(config), queueSize: invalidationQueue.In(config),
		versions: map[protocols.PageID][]*version{},
	}
}

func (s *server) Receive(m protocols.Message) {
	switch m.Kind {
	case connect:
		s.connect(m)
	case syncUp:
		s.host.Send(m.From, protocols.Message{Kind: synced, Txn: m.Txn})
	case load:
		snapshot, _ := m.Body.(asOf)
		s.load(m.Txn, m.Key, snapshot.Commit)
	case kit.Prepare:
		s.host.Send(m.From, protocols.Message{Kind: kit.Prepared, Txn: m.Txn})
	case commit:
		if s.commits = append(s.commits, m); len(s.commits) == 1 {
			s.commitNext()
		}
	}
}

func (s *server) connect(m protocols.Message) {
	if s.starting {
		s.connecting = append(s.connecting, m)
		return
	}
	heard, _ := m.Body.(position)
	now, reply := position{Restarts: s.host.Saved(restarts), Commit: s.last}, protocols.Message{Kind: connected}
	now.Flush = heard.Flush || heard.Restarts != now.Restarts || s.last-heard.Commit > tid(len(s.recent))
	if !now.Flush {
		reply.Keys = slices.Concat(s.recent[len(s.recent)-int(s.last-heard.Commit):]...)
	}
	reply.Body = now
	s.host.Send(m.From, reply)
}

func (s *server) versionsOf(page protocols.PageID) []*version {
	if s.versions[page] == nil {
		s.versions[page] = []*version{{Stamp: protocols.Stamp{Page: page, Version: s.host.Version(page)}}}
	}
	return s.versions[page]
}

func (s *server) current(page protocols.PageID) *version {
	versions := s.versionsOf(page)
	return versions[len(versions)-1]
}

func (s *server) load(txn protocols.Txn, key protocols.Key, snapshot tid) {
	for _, v := range slices.Backward(s.versionsOf(key.Page)) {
		if !v.covers(snapshot) {
			continue
		}
		// The validity is read after the disk, or an invalidation that was sent meanwhile would be lost.
		s.host.ReadVersion(txn, v.Stamp, func(page protocols.Page) {
			s.host.Send(txn.Client, protocols.Message{Kind: data, Txn: txn, Key: key, Pages: []protocols.Page{page}, Body: v.validity})
		})
		return
	}
	s.host.Send(txn.Client, protocols.Message{Kind: abort, Txn: txn, Cause: snapshotTooOld})
}

// commitNext aborts the waiting commits that conflict, and starts the first that does not.
func (s *server) commitNext() {
	for ; len(s.commits) > 0; s.commits = s.commits[1:] {
		txn, items, pages := s.commits[0].Txn, s.commits[0].Items, kit.PagesOf(s.commits[0].Items)
		snapshot, _ := s.commits[0].Body.(asOf)
		s.host.Charge(int64(len(pages)) * s.config.LockCost)
		if slices.ContainsFunc(pages, func(key protocols.Key) bool { return s.current(key.Page).From > snapshot.Commit }) {
			s.host.Send(txn.Client, protocols.Message{Kind: abort, Txn: txn, Cause: writeConflict})
			continue
		}
		for _, key := range pages {
			s.host.KeepVersion(key.Page)
		}
		s.host.Install(txn, nil, items, func() {
			s.announce(txn, pages)
			s.pack()
			s.commits = s.commits[1:]
			s.commitNext()
		})
		return
	}
}

func (s *server) announce(txn protocols.Txn, pages []protocols.Key) {
	s.last++
	for _, key := range pages {
		old := s.current(key.Page)
		old.Until, old.replacedAt, s.replaced = s.last, s.host.Now(), append(s.replaced, old)
		stamp := protocols.Stamp{Page: key.Page, Version: s.host.Version(key.Page)}
		s.versions[key.Page] = append(s.versions[key.Page], &version{Stamp: stamp, validity: validity{From: s.last}})
	}
	s.recent = append(s.recent, pages)
	s.recent = s.recent[max(0, len(s.recent)-s.queueSize):]
	m := protocols.Message{Kind: invalidate, Txn: txn, Body: announcement{s.last, pages}}
	for i := range s.config.Clients {
		if client := protocols.NodeID(i + 1); client != txn.Client && s.host.Connected(client) {
			s.host.Send(client, m)
		}
	}
	m.Kind = committed
	s.host.Send(txn.Client, m)
}

// pack discards the versions that were replaced too long ago.
func (s *server) pack() {
	for ; len(s.replaced) > 0 && s.host.Now()-s.replaced[0].replacedAt >= s.keep; s.replaced = s.replaced[1:] {
		old := s.replaced[0].Stamp
		s.host.DropVersion(old)
		s.versions[old.Page] = s.versions[old.Page][1:]
	}
}

// EndSession lets the client's waiting commits go on. It hears of them like any other.
func (s *server) EndSession(client protocols.NodeID) {
	s.connecting = slices.DeleteFunc(s.connecting, func(m protocols.Message) bool { return m.From == client })
}

// Restarted need not wait for old sessions: what their clients still read is an old snapshot.
func (s *server) Restarted() {
	s.starting = true
	s.host.Save(restarts, s.host.Saved(restarts)+1, func() {
		s.starting = false
		for _, m := range s.connecting {
			s.connect(m)
		}
		s.connecting = nil
	})
}
