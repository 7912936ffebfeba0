package validation

import (
	"slices"

	"github.com/cachebed/cachebed/protocols"
	"github.com/cachebed/cachebed/protocols/internal/base"
	"github.com/cachebed/cachebed/protocols/internal/consistency"
	"github.com/cachebed/cachebed/protocols/kit"
)

type client struct {
	consistency.Client
	semantics

	// afterUpdates ends a method that has updated something. It is what sets SMV,
	// AMV and CV apart on the client.
	afterUpdates func(*client)
	// inUpdate says that the pending access is a part of an update: see fetchesAsUpdate.
	inUpdate bool

	// running is true while the transaction is not waiting for the server.
	running     bool
	calls       []protocols.Call // the methods that it is in
	uses        map[protocols.Key]*use
	unvalidated []protocols.Claim
	// stale lists the attributes that it was allowed to keep beside another's update.
	stale []protocols.Key
}

// use is what the transaction has done with an attribute.
type use struct {
	value            protocols.Value // as last read from the database
	readers, writers []protocols.Call
	claimed          bool
	// missed has the other transactions' updates that the cached value lacks.
	missed []protocols.Call
}

func newClient(host protocols.ClientHost, config protocols.Config, semantics semantics, afterUpdates func(*client)) *client {
	c := &client{semantics: semantics, afterUpdates: afterUpdates, uses: map[protocols.Key]*use{}}
	c.Client.Client = base.NewClient(host, config, c)
	c.Piggyback = c.piggyback
	return c
}

func (c *client) piggyback(m protocols.Message) protocols.Message {
	m.Acks = c.TakeAcks()
	if m.Kind == consistency.Validate || m.Kind == base.Commit {
		m.Claims, c.unvalidated = c.unvalidated, nil
	}
	return m
}

// ask sends a request that the transaction waits for.
func (c *client) ask(m protocols.Message) {
	c.running, m.Txn = false, c.Txn
	c.Send(m)
}

func (c *client) resume() {
	c.running = true
	c.Host.Resume(c.Txn)
}

func (c *client) Begin(txn protocols.Txn) {
	c.Open(txn)
	c.ask(protocols.Message{Kind: start})
}

func (c *client) Call(_ protocols.Txn, call protocols.Call) {
	c.calls = append(c.calls, call)
	c.resume()
}

func (c *client) Return(protocols.Txn) {
	c.calls = c.calls[:len(c.calls)-1]
	c.endMethod()
}

func (c *client) endMethod() {
	if len(c.unvalidated) > 0 {
		c.afterUpdates(c)
	} else {
		c.resume()
	}
}

func (c *client) call() protocols.Call {
	if len(c.calls) == 0 {
		return protocols.Call{}
	}
	return c.calls[len(c.calls)-1]
}

func (c *client) use(key protocols.Key) *use {
	if c.uses[key] == nil {
		c.uses[key] = &use{}
	}
	return c.uses[key]
}

func (c *client) Read(txn protocols.Txn, key protocols.Key) {
	c.inUpdate = false
	c.Client.Read(txn, key)
}

func (c *client) ReadForUpdate(txn protocols.Txn, key protocols.Key) {
	c.inUpdate = c.fetchesAsUpdate
	c.Client.Read(txn, key)
}

func (c *client) Write(txn protocols.Txn, key protocols.Key, value protocols.Value) {
	c.inUpdate = c.fetchesAsUpdate
	c.Client.Write(txn, key, value)
}

func (c *client) Admit(a base.Access) bool {
	u, conflict := c.use(a.Key), protocols.ReadWrite
	if c.inUpdate {
		conflict = protocols.WriteWrite
	}
	readsDatabase := !a.Write && len(u.writers) == 0
	if readsDatabase && len(u.missed) > 0 && !c.releases(conflict, a.Key, u.missed, c.call()) {
		c.Cache.MarkUnavailable(a.Key) // this method may not see the old value
	}
	if !c.Cache.Has(a.Key) {
		c.fetch(a.Key)
		return false
	}
	c.running = true
	if readsDatabase {
		u.value, u.readers = c.Cache.Value(a.Key), append(u.readers, c.call())
	}
	if a.Write || c.inUpdate {
		c.Lock(a.Key, kit.ExclusiveLock)
		u.writers = append(u.writers, c.call())
	} else {
		c.Lock(a.Key, kit.SharedLock)
	}
	if a.Write {
		c.claim(a.Key, u)
	}
	return true
}

func (c *client) fetch(key protocols.Key) {
	m := protocols.Message{Kind: base.Read, Key: key, Claims: []protocols.Claim{{Key: key, Call: c.call()}}}
	if c.Cache.Peek(key) != nil {
		m.Kind = readAttribute
	}
	if c.inUpdate {
		m.Body = forUpdate{}
	}
	c.ask(m)
}

// claim queues an update for validation. A second update of an attribute needs
// one only if its method might conflict where the first did not.
func (c *client) claim(key protocols.Key, u *use) {
	if !u.claimed || c.releasesAny() {
		c.unvalidated = append(c.unvalidated, protocols.Claim{Key: key, Call: c.call(), Read: u.value})
	}
	u.claimed = true
}

// Written treats an update outside any method as a method of its own.
func (c *client) Written(protocols.Key) {
	if len(c.calls) == 0 {
		c.endMethod()
	} else {
		c.resume()
	}
}

func (c *client) Commit(txn protocols.Txn) {
	c.running = false
	c.Client.Commit(txn)
}

// CommitsLocally is false even without updates: the server saw the transaction start.
func (c *client) CommitsLocally() bool { return false }

func (c *client) CommitRequest() protocols.Message {
	return protocols.Message{Kind: base.Commit, Txn: c.Txn, Items: c.Cache.Txn.UpdatedItems()}
}

func (c *client) Ended(protocols.Txn) {
	for _, key := range c.stale {
		c.Cache.MarkUnavailable(key)
	}
	clear(c.uses)
	c.running, c.calls, c.unvalidated, c.stale = false, nil, nil, nil
	for _, request := range c.TakePostponed() {
		c.giveUp(request)
	}
	c.Flush()
}

func (c *client) Receive(m protocols.Message) {
	riders, _ := m.Body.(requests)
	for _, r := range riders { // the server made these before the message that carries them
		c.keepConsistent(r.message())
	}
	switch current := m.Txn == c.Txn; {
	case m.Kind == consistency.Request:
		c.keepConsistent(m)
	case current && (m.Kind == started || m.Kind == validated):
		c.resume()
	case current && m.Kind == base.Data:
		c.Install(&m)
		c.use(m.Key).missed = nil
		c.noteMissed(m.Claims)
		c.Continue()
	default:
		c.Handle(&m)
	}
	if !c.running { // a running transaction soon has a message for its answers to ride on
		c.Flush()
	}
}

// noteMissed records updates whose conflict with the transaction's reads was released.
func (c *client) noteMissed(claims []protocols.Claim) {
	for _, claim := range claims {
		u := c.use(claim.Key)
		u.missed = append(u.missed, claim.Call)
		if !slices.Contains(c.stale, claim.Key) {
			c.stale = append(c.stale, claim.Key)
		}
	}
}
