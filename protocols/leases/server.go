package leases

import (
	"slices"
	"time"

	"github.com/cachebed/cachebed/protocols"
	"github.com/cachebed/cachebed/protocols/kit"
)

type server struct {
	host   protocols.ServerHost
	config protocols.Config
	terms  terms

	pages   map[protocols.PageID]*page
	volumes []volume // by client
	recalls uint64
	// writesFrom is when the leases that were granted before a crash have all run out.
	writesFrom time.Duration
}

// page is the leases on a page, and the commits that wait for them to end.
type page struct {
	holders []holder
	writers []*writer
}

type holder struct {
	client protocols.NodeID
	ends   time.Duration
	recall uint64 // zero until its approval has been asked for
}

type volume struct {
	ends time.Duration
	// missed lists the pages that were written after it ran out.
	missed []protocols.Key
}

// writer is a commit that is not yet decided.
type writer struct {
	protocols.Message

	pages   []protocols.Key
	arrived time.Duration
	// timed says that a timer will look at it again.
	timed, decided bool
}

func (s *server) Receive(m protocols.Message) {
	switch m.Kind {
	case read:
		s.read(m.Txn, m.Key, m.Stamps)
	case kit.Prepare:
		s.host.Send(m.From, protocols.Message{Kind: kit.Prepared, Txn: m.Txn})
	case commit:
		s.commit(&writer{Message: m, pages: kit.PagesOf(m.Items), arrived: s.host.Now()})
	case approved:
		s.approved(m)
	}
}

func (s *server) page(id protocols.PageID) *page {
	if s.pages[id] == nil {
		s.pages[id] = new(page)
	}
	return s.pages[id]
}

func (s *server) changed(read protocols.Stamp) bool { return read.Version != s.host.Version(read.Page) }

func (s *server) read(txn protocols.Txn, key protocols.Key, held []protocols.Stamp) {
	if len(held) > 0 && !s.changed(held[0]) {
		s.grant(protocols.Message{Kind: renewed, Txn: txn, Key: key})
		return
	}
	s.host.Read(txn, key.Page, func(page protocols.Page) {
		s.grant(protocols.Message{Kind: data, Txn: txn, Key: key, Pages: []protocols.Page{page}})
	})
}

// grant sends a reply with a lease on its page, unless a write waits, and renews the volume lease.
func (s *server) grant(reply protocols.Message) {
	client, now, p := reply.Txn.Client, s.host.Now(), s.page(reply.Key.Page)
	s.host.Charge(s.config.CopyCost)
	reply.Body = grant{}
	if len(p.writers) == 0 {
		p.holders = slices.DeleteFunc(p.holders, func(h holder) bool { return h.client == client || h.ends <= now })
		p.holders, reply.Body = append(p.holders, holder{client: client, ends: now + s.terms.page}), grant{s.terms.page}
	}
	reply.Notices, s.volumes[client] = s.volumes[client].missed, volume{ends: now + s.terms.volume}
	s.host.Send(client, reply)
}

func (s *server) commit(w *writer) {
	if s.refused(w) { // no need to take anybody's lease
		return
	}
	for _, key := range w.pages {
		p := s.page(key.Page)
		p.writers = append(p.writers, w)
		s.host.Charge(s.config.CopyCost)
		for i := range p.holders {
			if h := &p.holders[i]; h.client != w.From && h.recall == 0 && h.ends > s.host.Now() {
				s.recall(h, w.Txn, key)
			}
		}
	}
	s.try(w)
}

// recall asks a holder for approval. A volume lease that it renews after this does
// not prolong the wait, because the request reaches it first or its session has ended.
func (s *server) recall(h *holder, txn protocols.Txn, key protocols.Key) {
	s.recalls++
	h.recall = s.recalls
	v := &s.volumes[h.client]
	if s.terms.volume > 0 {
		h.ends = min(h.ends, v.ends)
	}
	if s.terms.delaysInvalidations && v.ends <= s.host.Now() {
		v.missed = append(v.missed, key)
	} else {
		s.host.Send(h.client, protocols.Message{Kind: approve, Txn: txn, Key: key, Body: recall{h.recall}})
	}
}

func (s *server) approved(m protocols.Message) {
	answered, _ := m.Body.(recall)
	p := s.page(m.Key.Page)
	s.host.Charge(s.config.CopyCost)
	p.holders = slices.DeleteFunc(p.holders, func(h holder) bool { return h.recall == answered.Number })
	if len(p.writers) == 0 || p.leasedTwice(s.host.Now()) {
		return
	}
	for _, w := range slices.Clone(p.writers) {
		s.try(w)
	}
}

// leasedTwice reports whether two clients have a lease, so that every writer must go on waiting.
// That spares each approval a look at every holder for every writer.
func (p *page) leasedTwice(now time.Duration) bool {
	live := func(h holder) bool { return h.ends > now }
	i := slices.IndexFunc(p.holders, live)
	return i >= 0 && slices.ContainsFunc(p.holders[i+1:], live)
}

// nextExpiry returns when the first of the leases that keep a commit waiting runs out.
func (s *server) nextExpiry(w *writer) (first time.Duration, waits bool) {
	now := s.host.Now()
	if len(w.pages) > 0 && now < s.writesFrom {
		return s.writesFrom, true
	}
	for _, key := range w.pages {
		for _, h := range s.pages[key.Page].holders {
			if h.client != w.From && h.ends > now && (!waits || h.ends < first) {
				first, waits = h.ends, true
			}
		}
	}
	return first, waits
}

// try decides a commit if no other client's lease is left in its way.
func (s *server) try(w *writer) {
	switch expiry, waits := s.nextExpiry(w); {
	case !waits:
		s.decide(w)
	case !w.timed:
		w.timed = true
		s.host.After(expiry-s.host.Now(), func() {
			if w.timed = false; !w.decided {
				s.host.Count(w.Txn, "waitsForExpiry")
				s.try(w)
			}
		})
	}
}

func (s *server) decide(w *writer) {
	w.decided = true
	var versions []protocols.Stamp
	for _, key := range w.pages {
		p := s.pages[key.Page]
		p.writers = slices.DeleteFunc(p.writers, func(other *writer) bool { return other == w })
		versions = append(versions, protocols.Stamp{Page: key.Page, Version: s.host.Version(key.Page) + 1})
	}
	s.host.Charge(int64(len(w.Stamps)) * s.config.LockCost)
	if s.refused(w) {
		return
	}
	if len(w.pages) > 0 {
		s.host.Measure(w.Txn, "writeDelaySeconds", (s.host.Now() - w.arrived).Seconds())
	}
	s.host.Install(w.Txn, nil, w.Items, func() {
		s.host.Send(w.From, protocols.Message{Kind: committed, Txn: w.Txn, Stamps: versions})
	})
}

// refused aborts a commit that has read a page which has changed since.
func (s *server) refused(w *writer) bool {
	stale := slices.ContainsFunc(w.Stamps, s.changed)
	if stale {
		s.host.Send(w.From, protocols.Message{Kind: abort, Txn: w.Txn, Cause: staleRead})
	}
	return stale
}

// EndSession leaves the client's leases to run out, and its commits to be decided.
func (s *server) EndSession(client protocols.NodeID) { s.volumes[client].missed = nil }

// Restarted serves reads at once. It has forgotten who holds a lease, so writes wait for the longest.
func (s *server) Restarted() {
	longest := s.terms.page
	if s.terms.volume > 0 {
		longest = min(longest, s.terms.volume)
	}
	s.writesFrom = s.host.Now() + longest
}
