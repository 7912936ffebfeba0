package kit

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cachebed/cachebed/protocols"
)

// bench is a table and a log of what it does. A higher client is younger.
type bench struct {
	protocols.Host

	table   *Locks
	log     []string
	waiting int
}

func (b *bench) Charge(int64)             {}
func (b *bench) BeginWait(protocols.Wait) { b.waiting++ }
func (b *bench) EndWait(protocols.Txn)    { b.waiting-- }

func txn(client int) protocols.Txn {
	return protocols.Txn{Client: protocols.NodeID(client), Started: time.Duration(client)}
}

// play runs steps such as s1a (client 1 shares page a), x2b (exclusive), e1 (end),
// u1a (unlock) and r12 (1 waits for 2 on another node).
func play(steps string) *bench {
	b := &bench{}
	b.table = NewLocks(b, protocols.Config{}, func(victim protocols.Txn) {
		b.log = append(b.log, fmt.Sprint("abort", int(victim.Client)))
		b.table.ReleaseAll(victim)
	})
	for step := range strings.FieldsSeq(steps) {
		who, key := txn(int(step[1]-'0')), protocols.PageKey(protocols.PageID(step[len(step)-1]))
		switch step[0] {
		case 'e':
			b.table.ReleaseAll(who)
		case 'u':
			b.table.Release(who, key)
		case 'r':
			b.table.WaitRemotely(protocols.Wait{Waiter: who, Holder: txn(int(step[2] - '0'))})
		default:
			b.table.Acquire(who, key, map[byte]LockMode{'s': SharedLock, 'x': ExclusiveLock}[step[0]], func() { b.log = append(b.log, step) })
		}
	}
	return b
}

func TestTable(t *testing.T) {
	for _, c := range []struct{ name, steps, want string }{
		{"readers share", "s1a s2a", "s1a s2a"},
		{"a writer waits for every reader", "s1a s2a x3a e1", "s1a s2a"},
		{"a reader does not pass a waiting writer", "s1a x2a s3a e1 e2", "s1a x2a s3a"},
		{"waiting readers are granted together", "x1a s2a s3a x4a u1a", "x1a s2a s3a"},
		{"a held lock is granted again", "x1a s2a s1a x1a", "x1a s1a x1a"},
		{"an upgrade goes ahead of the queue", "s1a s2a x3a x1a e2", "s1a s2a x1a"},
		{"a waiter that ends lets those behind it in", "s1a x2a s3a e2", "s1a s3a"},
		{"two upgrades deadlock", "s1a s2a x2a x1a", "s1a s2a abort2 x1a"},
		{"the youngest of three aborts", "x1a x2b x3c x3a x2c x1b", "x1a x2b x3c abort3 x2c"},
		{"a cycle may run through a queue", "s1a x3b x2a s3a s1b", "s1a x3b abort3 s1b"},
		{"a younger bystander is spared", "x1a x2b x3a x1b x2a", "x1a x2b abort2 x1b"},
		{"one request may close two cycles", "x1b s2a s3a s2b s3b x1a", "x1b s2a s3a abort2 abort3 x1a"},
		{"a remote wait closes a cycle", "x2a x1a r21", "x2a abort2 x1a"},
	} {
		t.Run(c.name, func(t *testing.T) {
			b := play(c.steps)
			if got := strings.Join(b.log, " "); got != c.want {
				t.Errorf("got %q, want %q", got, c.want)
			}
			owners := 0
			for client := range 5 {
				b.table.ReleaseAll(txn(client))
			}
			for client := range protocols.NodeID(5) {
				owners += len(b.table.owners.byClient.Get(client))
			}
			if left := b.table.locks.Len() + owners + b.table.blocked.Len(); left != 0 || b.waiting != 0 {
				t.Errorf("%d entries and %d waits are left", left, b.waiting)
			}
		})
	}
}

func TestVictimsBreakEveryCycleAndNothingElse(t *testing.T) {
	var waits []protocols.Wait
	for _, edge := range [][2]int{{9, 1}, {1, 2}, {2, 1}, {3, 4}, {4, 5}, {5, 3}, {6, 7}} {
		waits = append(waits, protocols.Wait{Waiter: txn(edge[0]), Holder: txn(edge[1])})
	}
	if got, want := DeadlockVictims(waits), []protocols.Txn{txn(2), txn(5)}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestALostClientIsGrantedNothing(t *testing.T) {
	b := play("x1a")
	second := txn(1)
	second.Number++
	b.table.Shared(second, protocols.PageKey('a'), func() { t.Error("the lost client got a lock") })
	b.table.Exclusive(txn(2), protocols.PageKey('a'), func() { b.log = append(b.log, "x2a") })
	b.table.EndSession(1, b.table.ReleaseAll)
	if got := strings.Join(b.log, " "); got != "x1a x2a" || b.waiting != 0 {
		t.Errorf("got %q, and %d waits are left", got, b.waiting)
	}
}

// The table's search takes short cuts. It must choose the same victim as the plain
// search of the whole graph, and miss no cycle.
func TestTheSearchAgreesWithThePlainOne(t *testing.T) {
	random, victims := rand.New(rand.NewPCG(1, 2)), 0
	b := &bench{}
	var asking protocols.Txn
	b.table = NewLocks(b, protocols.Config{}, func(victim protocols.Txn) {
		graph := waitsForGraph{}
		for _, w := range b.table.Waits() {
			graph[w.Waiter] = append(graph[w.Waiter], w.Holder)
		}
		if want, _ := graph.youngestOnPath(asking, asking, map[protocols.Txn]bool{}); victim != want {
			t.Fatalf("aborted %v, want %v, in %v", victim, want, graph)
		}
		victims++
		b.table.ReleaseAll(victim)
	})
	for range 20_000 {
		asking = txn(1 + random.IntN(12))
		switch other, choice := txn(1+random.IntN(12)), random.IntN(10); {
		case choice == 0:
			b.table.ReleaseAll(asking)
		case choice == 1 && other != asking:
			b.table.WaitRemotely(protocols.Wait{Waiter: asking, Holder: other})
		case !b.table.Blocked(asking):
			b.table.Acquire(asking, protocols.PageKey(protocols.PageID(random.IntN(4))), SharedLock+LockMode(random.IntN(2)), func() {})
		}
		if missed := DeadlockVictims(b.table.Waits()); len(missed) > 0 {
			t.Fatalf("%v is left in a cycle of %v", missed, b.table.Waits())
		}
	}
	if victims < 100 {
		t.Errorf("only %d deadlocks arose", victims)
	}
}
