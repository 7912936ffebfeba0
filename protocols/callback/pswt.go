package callback

import (
	"slices"

	"github.com/cachebed/cachebed/protocols"
	"github.com/cachebed/cachebed/protocols/internal/base"
)

// PS-WT is PS-AA with a write token in place of merging, which carey94 names and
// leaves as future work (sections 3.3 and 6.1). Only the transaction that has a
// page's token may update the page, so no two copies ever need merging.
//
// The token comes with a write lock, in a token message in place of granted. That
// carries the newest page if the client's copy is behind. A callback takes the token
// back without waiting for the transaction to end. The answer then carries the page
// with its uncommitted updates, and the old values that the server needs to undo them.

type pswtClient struct {
	psaaClient

	// tokens has the pages whose token the transaction holds, each with the old
	// values of the objects that it has updated since the token came.
	tokens map[protocols.PageID][]protocols.Item
}

func newPSWTClient(host protocols.ClientHost, config protocols.Config) protocols.Client {
	c := &pswtClient{tokens: map[protocols.PageID][]protocols.Item{}}
	c.init(host, config, c)
	c.Piggyback = c.returnToken
	return c
}

func (c *pswtClient) Admit(a base.Access) bool {
	old, hasToken := c.tokens[a.Key.Page]
	if a.Write && !hasToken && c.Cache.Has(a.Key) { // even if it has the object's lock
		c.Send(protocols.Message{Kind: base.Write, Txn: c.Txn, Key: a.Key})
		return false
	}
	if !c.psaaClient.Admit(a) {
		return false
	}
	if a.Write && !slices.Contains(keysOf(old), a.Key) {
		c.tokens[a.Key.Page] = append(old, protocols.Item{Key: a.Key, Value: c.Cache.Value(a.Key)})
	}
	return true
}

func (c *pswtClient) Handle(m *protocols.Message) {
	// A page from the server has the transaction's own updates, which it handed in.
	if len(m.Pages) > 0 {
		c.Replace(m)
	}
	switch {
	case m.Kind == base.Data && len(m.Pages) > 0:
		c.Continue()
	case m.Kind == tokenGranted:
		granted := *m
		c.tokens[m.Key.Page], granted.Kind = nil, base.Granted
		c.psaaClient.Handle(&granted)
	default:
		c.psaaClient.Handle(m)
	}
}

// returnToken adds the page to the answer to a callback, if the transaction has its token.
func (c *pswtClient) returnToken(m protocols.Message) protocols.Message {
	if old, hasToken := c.tokens[m.Key.Page]; hasToken && m.Kind == callbackAck {
		delete(c.tokens, m.Key.Page)
		m.Pages, m.Items = []protocols.Page{c.Cache.Txn.Use(m.Key).Copy.Page}, old
	}
	return m
}

// CommitRequest returns the remaining tokens. The server has the other pages already.
func (c *pswtClient) CommitRequest() protocols.Message {
	m := c.updatedPages()
	m.Pages = slices.DeleteFunc(m.Pages, func(page protocols.Page) bool {
		_, hasToken := c.tokens[page.ID]
		return !hasToken
	})
	clear(c.tokens)
	return m
}

func (c *pswtClient) Ended(txn protocols.Txn) {
	clear(c.tokens)
	c.psaaClient.Ended(txn)
}

type pswtServer struct {
	psaaServer

	tokens map[protocols.PageID]*token
	// updating has the pages whose token each transaction has been given.
	updating map[protocols.Txn][]protocols.PageID
}

func newPSWTServer(host protocols.ServerHost, config protocols.Config) protocols.Server {
	s := &pswtServer{tokens: map[protocols.PageID]*token{}, updating: map[protocols.Txn][]protocols.PageID{}}
	s.init(host, config, s)
	return s
}

func (s *pswtServer) Handle(m *protocols.Message) {
	// The page counts even if the writer that called for it has aborted. It does
	// not if the holder has, since that freed the token.
	if m.Kind == callbackAck && len(m.Pages) > 0 {
		if t := s.tokens[m.Key.Page]; t.holder.Client == m.From {
			s.Host.Count(t.holder, tokensRecalled)
			t.logUndo(m.Items)
			t.takeBack(m.Pages[0], keysOf(m.Items))
		}
	}
	s.psaaServer.Handle(m)
}

// ship sends the newest page. The token's holder has a newer one still, and gets
// only the object that it asked for.
func (s *pswtServer) ship(txn protocols.Txn, key protocols.Key, page protocols.Page) protocols.Message {
	if t := s.tokens[key.Page]; t != nil {
		if t.holder == txn {
			return protocols.Message{Kind: base.Data, Txn: txn, Key: key, Items: []protocols.Item{{Key: key, Value: page.Get(key.Slot)}}}
		}
		if t.hasUncommitted() {
			page = t.newest
		}
		t.sentTo(txn.Client)
	}
	return s.psaaServer.ship(txn, key, page)
}

// grant waits until it can give the token with the lock.
func (s *pswtServer) grant(txn protocols.Txn, lock protocols.Key) {
	t := s.tokens[lock.Page]
	if t == nil {
		t = &token{}
		s.tokens[lock.Page] = t
	}
	retry := func() { s.grant(txn, lock) }
	switch {
	case t.holder == txn: // if a callback gets there first, the client asks again
		s.psaaServer.grant(txn, lock)
	case t.free() && t.isCurrentAt(txn.Client):
		s.Host.Send(txn.Client, s.grantToken(txn, lock))
	case !t.free(): // another writer got it after this one's callbacks were sent
		s.Host.Count(txn, base.Callbacks)
		s.startRound(callback, &round{txn, lock, []protocols.NodeID{t.holder.Client}, s.calledBack, retry})
	case t.hasUncommitted():
		s.grantWithPage(txn, lock, t.newest)
	default:
		s.Host.Read(txn, lock.Page, func(page protocols.Page) {
			if t.free() {
				s.grantWithPage(txn, lock, page)
			} else {
				retry()
			}
		})
	}
}

func (s *pswtServer) grantWithPage(txn protocols.Txn, lock protocols.Key, page protocols.Page) {
	s.Host.Count(txn, tokensWithPage)
	data := s.ship(txn, lock, page)
	m := s.grantToken(txn, lock)
	m.Pages, m.Keys = data.Pages, data.Keys
	s.Host.Send(txn.Client, m)
}

func (s *pswtServer) grantToken(txn protocols.Txn, lock protocols.Key) protocols.Message {
	s.tokens[lock.Page].holder = txn
	if !slices.Contains(s.updating[txn], lock.Page) {
		s.updating[txn] = append(s.updating[txn], lock.Page)
	}
	m := s.granted(txn, s.escalate(txn, lock))
	m.Kind = tokenGranted
	return m
}

// updates installs every page whole, without what others have yet to commit.
func (s *pswtServer) updates(commit protocols.Message) (pages []protocols.Page, _ []protocols.Item) {
	for _, page := range commit.Pages {
		s.tokens[page.ID].takeBack(page, commit.Keys)
	}
	for _, id := range s.updating[commit.Txn] {
		page := s.tokens[id].commit(commit.Txn)
		page.Version = s.Host.Version(id) + 1
		pages = append(pages, page)
	}
	delete(s.updating, commit.Txn)
	return pages, nil
}

func (s *pswtServer) abort(txn protocols.Txn, cause protocols.Cause) {
	for _, id := range s.updating[txn] {
		s.tokens[id].abort(txn)
	}
	delete(s.updating, txn)
	s.psaaServer.abort(txn, cause)
}
