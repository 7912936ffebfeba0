package validation

import (
	"slices"

	"github.com/cachebed/cachebed/protocols"
	"github.com/cachebed/cachebed/protocols/internal/base"
	"github.com/cachebed/cachebed/protocols/internal/consistency"
)

type server struct {
	*consistency.Server
	semantics

	records map[protocols.Key]*record
	// values has the value that an update must start from, for each attribute that has
	// been claimed since the server started. It is kept only if conflicts are released,
	// since only then can an update start from a stale value.
	values map[protocols.Key]protocols.Value
}

func newServer(host protocols.ServerHost, config protocols.Config, semantics semantics) *server {
	s := &server{semantics: semantics, records: map[protocols.Key]*record{}, values: map[protocols.Key]protocols.Value{}}
	s.Server = consistency.NewServer(host, config, s.aborted)
	return s
}

func (s *server) Receive(m protocols.Message) {
	switch t := s.Accept(&m); {
	case t == nil:
	case m.Kind == start:
		s.Reply(started, t.Txn, protocols.Key{})
	case m.Kind == base.Read || m.Kind == readAttribute:
		s.read(t, readOf(m))
	case m.Kind == consistency.Validate:
		s.validate(t, m.Claims)
	case m.Kind == base.Commit:
		if items := m.Items; s.validate(t, m.Claims) {
			s.Await(t, func() { s.commit(t, items) })
		}
	case m.Kind == refuse:
		s.Abort(t.Txn, failedValidation)
	}
}

// read is a client's request for an attribute.
type read struct {
	protocols.Claim

	txn       protocols.Txn
	wholePage bool
	// conflict is the kind that it has with the attribute's writers.
	conflict protocols.Conflict
}

func readOf(m protocols.Message) read {
	r := read{Claim: m.Claims[0], txn: m.Txn, wholePage: m.Kind == base.Read, conflict: protocols.ReadWrite}
	if _, updates := m.Body.(forUpdate); updates {
		r.conflict = protocols.WriteWrite
	}
	return r
}

func (s *server) read(t *consistency.Attempt, asked read) {
	s.Fetch(&consistency.Fetch{
		Attempt: t, Key: asked.Key,
		Writers: func() []protocols.Txn { return s.blockingWriters(asked) },
		Send:    func(page protocols.Page) { s.send(asked, page) },
	})
}

// blockingWriters returns the writers that a read must wait for. The record lasts
// until the last of them ends, so a conflict with one is a wait for them all.
func (s *server) blockingWriters(asked read) []protocols.Txn {
	r := s.records[asked.Key]
	others := r.otherCalls(asked.txn)
	if len(others) == 0 {
		return nil
	}
	tooLate := asked.conflict == protocols.WriteWrite && r.closing // the update could not join the record
	if !tooLate && s.releases(asked.conflict, asked.Key, others, asked.Call) {
		return nil
	}
	var writers []protocols.Txn
	for _, w := range r.writers {
		if w.txn != asked.txn {
			writers = append(writers, w.txn)
		}
	}
	return writers
}

// send answers a read with the attribute or its page. The claims in the answer are
// the updates whose conflict with the read was released.
func (s *server) send(asked read, page protocols.Page) {
	txn, key := asked.txn, asked.Key
	var released []protocols.Claim
	for _, call := range s.records[key].otherCalls(txn) {
		released = append(released, protocols.Claim{Key: key, Call: call})
	}
	if len(released) > 0 {
		if asked.conflict == protocols.ReadWrite { // an update's conflict is counted when it is validated
			s.Host.Count(txn, releasedReadWrite)
		}
		for _, w := range s.records[key].writers {
			s.MarkResent(w.txn, txn.Client, key)
		}
	}
	if r := s.records[key]; s.Config.Faults && s.writeWrite && r != nil && !r.closing {
		page = page.With(key.Slot, r.base) // the page may hold a merge that is not final: see settle
	}
	var m protocols.Message
	if asked.wholePage {
		m = s.PageFor(txn, key, page, func(other protocols.Key) bool { return len(s.records[other].otherCalls(txn)) > 0 })
	} else {
		s.Copies.AddObject(txn.Client, key)
		m = protocols.Message{Kind: base.Data, Txn: txn, Key: key, Items: []protocols.Item{{Key: key, Value: page.Get(key.Slot)}}}
	}
	m.Claims = released
	s.Host.Send(txn.Client, m)
}

// validate is the thesis's Figure 3.11. It reports whether the attempt survived.
func (s *server) validate(t *consistency.Attempt, claims []protocols.Claim) bool {
	for _, claim := range claims {
		if !s.register(t, claim) {
			s.Abort(t.Txn, failedValidation)
			return false
		}
	}
	s.AskHolders(t, claims, consistency.Request)
	return !t.Ended
}

func (s *server) commit(t *consistency.Attempt, items []protocols.Item) {
	t.Ended = true
	for _, item := range items {
		w := s.records[item.Key].writer(t.Txn)
		w.committed, w.value = true, item.Value
	}
	validated := s.Host.Now()
	s.settle(t, func() {
		s.Host.Measure(t.Txn, storeSeconds, (s.Host.Now() - validated).Seconds())
		s.Reply(base.Committed, t.Txn, protocols.Key{})
	})
}

func (s *server) aborted(t *consistency.Attempt) {
	for _, key := range t.Claimed {
		r := s.records[key]
		r.writers = slices.DeleteFunc(r.writers, func(w *writer) bool { return w.txn == t.Txn })
		s.WritersChanged(key)
	}
	s.settle(t, func() {})
}
