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
	byClient flat.Map[protocols.NodeID, []*owner]
	spare    [][]*lock // lists that were held, to save growing new ones
}

func (s *owners) find(txn protocols.Txn) *owner {
	for _, o := range s.byClient.Get(txn.Client) {
		if o.txn == txn {
			return o
		}
	}
	return nil
}

func (s *owners) ensure(txn protocols.Txn) *owner {
	o := s.find(txn)
	if o == nil {
		o = &owner{txn: txn}
		if last := len(s.spare) - 1; last >= 0 {
			o.held, s.spare = s.spare[last], s.spare[:last]
		}
		s.byClient.Set(txn.Client, append(s.byClient.Get(txn.Client), o))
	}
	return o
}

func (s *owners) remove(o *owner) {
	s.byClient.Set(o.txn.Client, without(s.byClient.Get(o.txn.Client), o))
}

// retire takes back the list of an owner that has left all its locks.
func (s *owners) retire(o *owner) {
	if cap(o.held) > 0 {
		s.spare, o.held = append(s.spare, o.held[:0]), nil
	}
}
