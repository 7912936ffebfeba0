// Package mvcc registers mvcc: snapshot isolation with client caches, as in ZODB's ZEO.
//
//	a new session             connect ->  connected, with the invalidations that were missed
//	a read that misses        load    ->  data, with the commits between which it was current
//	the end of an update      commit  ->  committed, or abort
//	after each commit         invalidate, to every other client, in the order of the commits
//
// The server numbers the commits. A transaction reads as of the last one that its
// client had heard of when it began, so its snapshot may be stale. Commits take
// turns, and one fails if a page that it writes has changed since its snapshot.
package mvcc

import (
	"time"

	"github.com/cachebed/cachebed/protocols"
	"github.com/cachebed/cachebed/protocols/kit"
)

const (
	connect    protocols.Kind = "connect"
	connected  protocols.Kind = "connected"
	syncUp     protocols.Kind = "sync"
	synced     protocols.Kind = "synced"
	load       protocols.Kind = "load"
	data       protocols.Kind = "data"
	commit     protocols.Kind = "commit"
	committed  protocols.Kind = "committed"
	abort      protocols.Kind = "abort"
	invalidate protocols.Kind = "invalidate"

	writeConflict  protocols.Cause = "writeConflict"
	snapshotTooOld protocols.Cause = "snapshotTooOld"
)

var (
	serverSync = protocols.ChoiceOption("serverSync", []string{"off", "on"},
		"Whether a transaction starts with a round trip, so that its snapshot is never stale.")
	keepVersions = protocols.DurationOption("keepVersions", 10*time.Second, 0,
		"How long the server keeps a replaced version. A transaction that needs an older one aborts.")
	invalidationQueue = protocols.IntOption("invalidationQueue", 100, 0, 1_000_000,
		"How many commits a client may miss and still keep its cache when it reconnects.")
)

// tid numbers the commits since the server started.
type tid uint64

// asOf names the last commit that a snapshot includes.
type asOf struct{ Commit tid }

func (asOf) Size(c protocols.Config) int { return c.VersionSize }

// announcement names a commit and the pages that it wrote. They are here and not in
// Message.Keys because nobody may change a body, so all the clients can share one list.
type announcement struct {
	Commit tid
	Pages  []protocols.Key
}

func (a announcement) Size(c protocols.Config) int { return c.VersionSize + len(a.Pages)*c.KeySize }

// validity is the commits between which a version was current. Until is zero while it still is.
type validity struct{ From, Until tid }

func (validity) Size(c protocols.Config) int { return 2 * c.VersionSize }

func (v validity) covers(snapshot tid) bool {
	return v.From <= snapshot && (v.Until == 0 || snapshot < v.Until)
}

// position is how far a client has followed the commits. Flush says that what
// the client has missed cannot be listed, so that it starts with an empty cache.
type position struct {
	Restarts uint64
	Commit   tid
	Flush    bool
}

func (position) Size(c protocols.Config) int { return 2 * c.VersionSize }

func init() {
	protocols.Register(protocols.Definition{
		Name: "mvcc", Summary: "Snapshot isolation; each commit's invalidations go to every client, in order", Source: "zeo",
		Description: "A transaction reads as of the last commit that its client has heard of, from the cache or from the server's " +
			"old versions. Readers never wait, and a read-only transaction sends no commit. An update aborts if a page that " +
			"it writes has changed since its snapshot.",
		Guarantee: protocols.SnapshotIsolation,
		StalenessBound: func(c protocols.Config) time.Duration {
			if serverSync.In(c) == "on" {
				return 0
			}
			return -1
		},
		FreshAtRest: func(c protocols.Config) bool { return !c.Faults },
		Abilities:   []protocols.Ability{protocols.SharedCache, protocols.SizedPages, protocols.BlindWrites, protocols.Recovery},
		Options:     []protocols.Setting{serverSync, keepVersions, invalidationQueue, kit.CommitRounds},
		Bodies:      []protocols.Body{asOf{}, announcement{}, validity{}, position{}},
		NewClient:   newClient, NewServer: newServer,
	})
}
