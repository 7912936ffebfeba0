package callback

import (
	"slices"

	"github.com/cachebed/cachebed/protocols"
	"github.com/cachebed/cachebed/protocols/internal/base"
	"github.com/cachebed/cachebed/protocols/kit"
)

// PS-AA (carey94, section 3.3.3) is PS-OA with locks that adapt too. A write gets
// the whole page if no other client has it. Nobody waits for such a page lock to be
// released: a reader has it de-escalated to locks on the objects updated so far.

type psaaClient struct {
	psoaClient

	// escalated has the pages on which the transaction may update any object.
	escalated map[protocols.PageID]bool
}

func newPSAAClient(host protocols.ClientHost, config protocols.Config) protocols.Client {
	c := &psaaClient{}
	c.init(host, config, c)
	return c
}

func (c *psaaClient) init(host protocols.ClientHost, config protocols.Config, policy clientPolicy) {
	c.escalated = map[protocols.PageID]bool{}
	c.psoaClient.init(host, config, policy)
}

func (c *psaaClient) Admit(a base.Access) bool {
	if a.Write && c.escalated[a.Key.Page] && c.Cache.Has(a.Key) {
		c.Lock(a.Key, kit.ExclusiveLock)
	}
	return c.psoaClient.Admit(a)
}

func (c *psaaClient) Ended(txn protocols.Txn) {
	clear(c.escalated)
	c.psoaClient.Ended(txn)
}

func (c *psaaClient) Handle(m *protocols.Message) {
	switch {
	case m.Kind == deescalate:
		c.deescalate(m.Txn, m.Key.Page)
	case m.Kind == base.Granted && m.Key.Slot == protocols.WholePage:
		c.escalated[m.Key.Page] = true
		c.psoaClient.Handle(m)
	default:
		c.psoaClient.Handle(m)
	}
}

// deescalate trades a page lock for locks on the objects updated under it. If
// the transaction has ended, the server has already let go of the page.
func (c *psaaClient) deescalate(txn protocols.Txn, page protocols.PageID) {
	if txn != c.Txn {
		return
	}
	delete(c.escalated, page)
	m := protocols.Message{Kind: objectLocks, Txn: txn, Key: protocols.PageKey(page)}
	for _, item := range c.Cache.Txn.UpdatedItems() {
		if item.Key.Page == page {
			m.Keys = append(m.Keys, item.Key)
		}
	}
	c.Send(m)
}

type psaaServer struct {
	hybridServer

	pageLocks map[protocols.PageID]*pageLock
	held      map[protocols.Txn][]protocols.PageID
	// reading has the page that each transaction is fetching, and readers counts
	// them by page. A page that is about to be sent cannot be locked whole.
	reading map[protocols.Txn]protocols.PageID
	readers map[protocols.PageID]int
}

type pageLock struct {
	holder protocols.Txn
	// waiting has the reads that wait for the de-escalation.
	waiting []waitingRead
}

type waitingRead struct {
	txn protocols.Txn
	key protocols.Key
}

func newPSAAServer(host protocols.ServerHost, config protocols.Config) protocols.Server {
	s := &psaaServer{}
	s.init(host, config, s)
	return s
}

func (s *psaaServer) init(host protocols.ServerHost, config protocols.Config, policy serverPolicy) {
	s.pageLocks, s.held = map[protocols.PageID]*pageLock{}, map[protocols.Txn][]protocols.PageID{}
	s.reading, s.readers = map[protocols.Txn]protocols.PageID{}, map[protocols.PageID]int{}
	s.hybridServer.init(host, config, policy)
}

func (s *psaaServer) Handle(m *protocols.Message) {
	switch m.Kind {
	case base.Read:
		s.Accept(m)
		s.beginRead(m.Txn, m.Key)
	case objectLocks:
		s.Accept(m)
		s.deescalated(m.Txn, m.Key.Page, m.Keys)
	default:
		s.hybridServer.Handle(m)
	}
}

func (s *psaaServer) grant(txn protocols.Txn, lock protocols.Key) {
	s.hybridServer.grant(txn, s.escalate(txn, lock))
}

// escalate locks the whole page if no other client has it or is fetching it. It
// returns the lock to grant.
func (s *psaaServer) escalate(txn protocols.Txn, lock protocols.Key) protocols.Key {
	page := lock.Page
	// Under PS-WT, the holder of the page lock may be back for its token.
	if s.pageLocks[page] != nil || s.readers[page] > 0 || len(s.holders(txn.Client, lock)) > 0 {
		return lock
	}
	s.pageLocks[page], s.held[txn] = &pageLock{holder: txn}, append(s.held[txn], page)
	return protocols.PageKey(page)
}

// beginRead holds a read back while another transaction has the whole page locked.
func (s *psaaServer) beginRead(txn protocols.Txn, key protocols.Key) {
	s.reading[txn] = key.Page
	s.readers[key.Page]++
	lock := s.pageLocks[key.Page]
	if lock == nil || lock.holder == txn {
		s.read(txn, key, nil)
		return
	}
	if lock.waiting = append(lock.waiting, waitingRead{txn, key}); len(lock.waiting) == 1 {
		s.Reply(deescalate, lock.holder, protocols.PageKey(key.Page))
	}
}

func (s *psaaServer) serve(txn protocols.Txn, key protocols.Key, cached []protocols.Stamp, sent func()) {
	s.hybridServer.serve(txn, key, cached, func() {
		s.endRead(txn)
		sent()
	})
}

func (s *psaaServer) endRead(txn protocols.Txn) {
	if page, ok := s.reading[txn]; ok {
		delete(s.reading, txn)
		if s.readers[page]--; s.readers[page] == 0 {
			delete(s.readers, page)
		}
	}
}

// deescalated replaces a page lock with locks on the updated objects, which
// nobody else can hold yet.
func (s *psaaServer) deescalated(txn protocols.Txn, page protocols.PageID, updated []protocols.Key) {
	if lock := s.pageLocks[page]; lock == nil || lock.holder != txn {
		return // the transaction ended first
	}
	s.Host.Count(txn, deescalations)
	s.held[txn] = slices.DeleteFunc(s.held[txn], func(p protocols.PageID) bool { return p == page })
	s.Locks.AcquireAll(txn, updated, kit.ExclusiveLock, func() { s.releasePage(page) })
}

func (s *psaaServer) Finish(txn protocols.Txn) {
	s.hybridServer.Finish(txn)
	s.releasePages(txn)
}

func (s *psaaServer) abort(txn protocols.Txn, cause protocols.Cause) {
	s.endRead(txn)
	s.hybridServer.abort(txn, cause)
	s.releasePages(txn)
}

func (s *psaaServer) releasePages(txn protocols.Txn) {
	pages := s.held[txn]
	delete(s.held, txn)
	for _, page := range pages {
		s.releasePage(page)
	}
}

func (s *psaaServer) releasePage(page protocols.PageID) {
	lock := s.pageLocks[page]
	delete(s.pageLocks, page)
	for _, r := range lock.waiting {
		if _, running := s.reading[r.txn]; running { // its session may have ended meanwhile
			s.read(r.txn, r.key, nil)
		}
	}
}
