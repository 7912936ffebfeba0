// Package validation registers smv, amv and cv: method validation (Dwiartanto
// 2006, chapter 3). In all three a client locks and updates attributes on its
// own, and validates the updates afterwards:
//
//	start of transaction     start          ->  started
//	miss                     read           ->  data             (a page)
//	                         read-attribute ->  data             (its page is cached)
//	updates to validate      validate       ->  validated (smv only), or abort
//	server to other copies   consistency    ->  ack, after in-use if it is read-locked;
//	                                            or refuse, if it is write-locked
//	end of transaction       commit         ->  committed, or abort
//
// SMV validates at the end of each method and waits. AMV does so without
// waiting, and CV only at commit.
//
// The server's validation record write-locks an attribute from its validation
// to the end of its transaction. A second writer fails, and a reader waits.
// Histories are strictly serializable.
//
// SMV and AMV can release either conflict between methods that are declared to commute.
// The record then has several writers and is the thesis's semantic record: when
// the last of them ends, the updates of those that committed are merged.
// Histories are then serializable but for the declared conflicts.
package validation

import (
	"github.com/cachebed/cachebed/protocols"
	"github.com/cachebed/cachebed/protocols/internal/consistency"
	"github.com/cachebed/cachebed/protocols/kit"
)

const (
	start         protocols.Kind = "start"
	started       protocols.Kind = "started"
	readAttribute protocols.Kind = "read-attribute"
	validated     protocols.Kind = "validated"
	refuse        protocols.Kind = "refuse"

	failedValidation protocols.Cause = "validation"

	releasedReadWrite  = "releasedReadWrite"
	releasedWriteWrite = "releasedWriteWrite"

	// storeSeconds measures how long a commit takes once it is validated. The thesis's
	// validation time (section 5.1) leaves that out, and the metric validationTime does not.
	storeSeconds = "storeSeconds"
)

const description = "A transaction is a series of method calls. Its client locks and updates attributes on its own, and the " +
	"server validates the updates afterwards and removes the other copies. Validating early finds a conflict " +
	"before much work is wasted, and validating late sends fewer messages."

func init() {
	for _, d := range []protocols.Definition{smv, amv, cv} {
		d.Source, d.Guarantee, d.Abilities = "dwiartanto06", protocols.StrictSerializable, []protocols.Ability{protocols.Recovery}
		d.Description, d.Bodies = description, []protocols.Body{forUpdate{}, requests{}}
		d.Options = append([]protocols.Setting{kit.CommitRounds}, d.Options...)
		protocols.Register(d)
	}
}

// smv is synchronous method-time validation (section 3.3.1). A method that has
// updated anything does not return until the server has validated it.
var smv = protocols.Definition{
	Name: "smv", Summary: "Each method's updates are validated before the transaction goes on",
	Options: []protocols.Setting{readWriteConflicts, writeWriteConflicts, updateFetches, consistencyRequests},
	Relaxed: guaranteeIn,
	NewClient: func(host protocols.ClientHost, config protocols.Config) protocols.Client {
		return newClient(host, config, semanticsIn(config), (*client).validateAndWait)
	},
	NewServer: func(host protocols.ServerHost, config protocols.Config) protocols.Server {
		return withPiggybacking(host, config, func(host protocols.ServerHost) answeringServer {
			return smvServer{newServer(host, config, semanticsIn(config))}
		})
	},
}

func (c *client) validateAndWait() { c.ask(protocols.Message{Kind: consistency.Validate}) }

// smvServer answers a validation once the other copies are gone.
type smvServer struct{ *server }

func (s smvServer) Receive(m protocols.Message) {
	if m.Kind != consistency.Validate {
		s.server.Receive(m)
	} else if t := s.Accept(&m); t != nil && s.validate(t, m.Claims) {
		s.Await(t, func() { s.Reply(validated, t.Txn, protocols.Key{}) })
	}
}

// cv is commit-time validation (section 3.3.2). The updates wait for the commit.
var cv = protocols.Definition{
	Name: "cv", Summary: "Attribute updates are validated at commit",
	Options: []protocols.Setting{consistencyRequests},
	NewClient: func(host protocols.ClientHost, config protocols.Config) protocols.Client {
		return newClient(host, config, semantics{}, (*client).resume)
	},
	NewServer: func(host protocols.ServerHost, config protocols.Config) protocols.Server {
		return withPiggybacking(host, config, func(host protocols.ServerHost) answeringServer { return newServer(host, config, semantics{}) })
	},
}

// amv is asynchronous method-time validation (section 3.3.3). The transaction goes
// on while a method is validated, and hears only if that fails. The thesis leaves
// releasing conflicts in AMV as further work (section 6.2). It takes SMV's rules and
// one more: see [client.overtakes].
var amv = protocols.Definition{
	Name: "amv", Summary: "Each method's updates are validated while the transaction goes on",
	Options: []protocols.Setting{readWriteConflicts, writeWriteConflicts, updateFetches},
	Relaxed: guaranteeIn,
	NewClient: func(host protocols.ClientHost, config protocols.Config) protocols.Client {
		return newClient(host, config, semanticsIn(config), (*client).validateAndGoOn)
	},
	NewServer: func(host protocols.ServerHost, config protocols.Config) protocols.Server {
		return newServer(host, config, semanticsIn(config))
	},
}

func (c *client) validateAndGoOn() {
	c.Send(protocols.Message{Kind: consistency.Validate, Txn: c.Txn})
	c.resume()
}
