package kit

import (
	"container/list"

	"github.com/cachebed/cachebed/internal/base/flat"
	"github.com/cachebed/cachebed/protocols"
)

// owner is a transaction that holds or wants locks.
type owner struct {
	request

	txn     protocols.Txn
	sibling *owner           // the next of the same client
	remote  []protocols.Wait // waits for locks that other nodes manage
	blocked *list.Element    // nil unless it is waiting
	ended   bool
	search  int64 // the last search for deadlocks that reached it
	held    []*lock
}

// request is the one lock that a transaction is waiting for, if any.
type request struct {
	queued  *lock
	mode    LockMode
	ticket  int64
	granted func()
}

// owners is indexed by client, since a client has few transactions and is quicker
// to hash than a Txn.
type owners struct {
	byClient flat.Map[protocols.NodeID, *owner] // the first of each
	spare    [][]*lock                          // lists that were held, to save growing new ones
}

func (s *owners) find(txn protocols.Txn) *owner {
	o := s.byClient.Get(txn.Client)
	for o != nil && o.txn != txn {
		o = o.sibling
	}
	return o
}

// of returns a client's owners, in the order that they came.
func (s *owners) of(client protocols.NodeID) (all []*owner) {
	for o := s.byClient.Get(client); o != nil; o = o.sibling {
		all = append(all, o)
	}
	return all
}

// linkTo returns the pointer that leads to one of a client's owners, or else the one after the last.
func (s *owners) linkTo(client protocols.NodeID, o *owner) **owner {
	link := s.byClient.Find(client)
	if link == nil {
		s.byClient.Set(client, nil)
		link = s.byClient.Find(client)
	}
	for *link != nil && *link != o {
		link = &(*link).sibling
	}
	return link
}

func (s *owners) ensure(txn protocols.Txn) *owner {
	o := s.find(txn)
	if o == nil {
		o = &owner{txn: txn}
		if last := len(s.spare) - 1; last >= 0 {
			o.held, s.spare = s.spare[last], s.spare[:last]
		}
		*s.linkTo(txn.Client, nil) = o
	}
	return o
}

func (s *owners) remove(o *owner) {
	if link := s.linkTo(o.txn.Client, o); *link == o {
		*link, o.sibling = o.sibling, nil
	}
}

// retire takes back the list of an owner that has left all its locks.
func (s *owners) retire(o *owner) {
	if cap(o.held) > 0 {
		s.spare, o.held = append(s.spare, o.held[:0]), nil
	}
}
