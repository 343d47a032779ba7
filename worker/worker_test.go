package worker

import (
	"bytes"
	"context"
	"errors"
	"log/slog"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/nats-io/nats.go"
	"pgregory.net/rapid"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/internal/access"
	"github.com/muster/muster/internal/jobstore"
	"github.com/muster/muster/internal/oracle"
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/tree"
	"github.com/muster/muster/problem"
	"github.com/muster/muster/transport"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// testLeader is a real NATS server without a port, and a store of chunks on it. Each test answers the syncs in its own way.
type testLeader struct {
	server *transport.Server
	conn   *transport.Conn
	chunks sync.Map
}

func newLeader(t interface{ Cleanup(func()) }) *testLeader {
	l := &testLeader{server: must(transport.StartServer(access.Address{}, nil, access.Keys{}, slog.New(slog.DiscardHandler)))}
	t.Cleanup(l.server.Close)
	l.conn = must(l.server.Connect())
	t.Cleanup(l.conn.Close)
	must(transport.PutChunk.Serve(l.conn, func(chunk []byte) (struct{}, error) { return struct{}{}, l.Put(chunk) }))
	must(transport.GetChunk.Serve(l.conn, l.Get))
	return l
}

func (*testLeader) Size() int { return protocol.LargestChunk }

func (l *testLeader) Put(chunk []byte) error {
	l.chunks.Store(protocol.HashOf(chunk), bytes.Clone(chunk))
	return nil
}

func (l *testLeader) Get(hash protocol.Hash) ([]byte, error) {
	if chunk, has := l.chunks.Load(hash); has {
		return chunk.([]byte), nil
	}
	return nil, errors.New("no such chunk")
}

// run runs a worker whose syncs are answered one at a time, until answer says to stop. The worker's last syncs are answered too.
func (l *testLeader) run(config Config, answer func(protocol.Sync) (grant protocol.Grant, stop bool)) {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	var mu sync.Mutex
	must(transport.Sync.Serve(l.conn, func(s protocol.Sync) (protocol.Grant, error) {
		mu.Lock()
		defer mu.Unlock()
		grant, stop := answer(s)
		if stop {
			cancel()
		}
		return grant, nil
	}))
	config.Connect = l.server.Connect
	must(0, Run(ctx, config))
	mu.Lock() // no answer runs after this, so the test may read what the answers wrote
}

// firstGrant stores an instance, and returns the lease to prepare it. The techniques that would solve a small instance without a
// search are off.
func (l *testLeader) firstGrant(in *problem.Instance) protocol.Grant {
	job := must(bnb.NewJob(in))
	spec := must(jobstore.PutJob(l, job, must(job.Settings(bnb.Options{Off: []string{"small-parts", "restarts"}}))))
	spec.Size = protocol.SizeOf(in)
	return protocol.Grant{Job: "job", Spec: spec, Lease: protocol.Lease{Fence: 1}}
}

func endless() *problem.Instance {
	return must(problem.Shape{Performers: 400, Tasks: 800}.Matrix(0.03))
}

// The test keeps a book as the ledger would, and gives the worker one lease after another. Each turn is one slice of work.
func TestAWorkerFindsTheOptimumOfBruteForce(t *testing.T) {
	ctx, reports := t.Context(), 0
	oracle.Check(t, 30, func(t *rapid.T) {
		in, l, threads := oracle.Knotty().Draw(t, "instance"), newLeader(t), rapid.IntRange(1, 3).Draw(t, "threads")
		var (
			grant     = l.firstGrant(in)
			presolved *bnb.Presolved
			book      *tree.Book
			failure   error
		)
		grant.Pooled = threads > 1
		l.run(Config{Threads: threads}, func(s protocol.Sync) (protocol.Grant, bool) {
			switch {
			case s.Holder.Thread > 0:
				return protocol.Grant{Pooled: true}, false
			case s.Lease != grant.Lease: // the first sync, or a repeated one
				return grant, false
			case s.Failure != "":
				failure = errors.New(s.Failure)
			case book == nil:
				grant.Presolved = s.Presolved
				presolved = must(new(jobstore.PresolvedCache).Load(l, s.Presolved, nil, jobstore.Settings(grant.Spec)))
				book = presolved.Book()
			case s.Report != nil:
				if failure, reports = book.Update(s.Lease.Fence, *s.Report, 0), reports+1; errors.Is(failure, tree.ErrNoLease) {
					failure = nil // the report's own team has closed the lease
				}
			}
			if grant.Lease.Turn++; failure != nil || book.Done() {
				return protocol.Grant{}, true
			}
			if len(book.Leases) == 0 {
				grant.Lease = protocol.Lease{Fence: grant.Lease.Fence + 1}
				book.Take(grant.Lease.Fence)
			}
			grant.Subtree, grant.Lent = book.Leases[0].Subtree, book.Leases[0].Lent
			grant.Team = book.Parts[grant.Subtree.Part].Best
			return grant, false
		})
		if failure != nil {
			t.Fatal(failure)
		}
		oracle.Agree(t, in, must(must(bnb.NewJob(in)).Answer(ctx, bnb.Outcome{Plan: presolved, Teams: book.Teams(), Summary: book.Summary()})))
	})
	if reports == 0 {
		t.Error("no instance needed a search")
	}
}

func TestAStoppedWorkerHandsBackItsSubtree(t *testing.T) {
	l := newLeader(t)
	grant := l.firstGrant(endless())
	presolved := must(must(bnb.NewJob(endless())).Prepare(t.Context(), bnb.Settings{}))
	grant.Presolved, grant.Team = must(protocol.Put(l, presolved.Encode)), presolved.Book().Teams()[0]
	var last protocol.Sync
	l.run(Config{Threads: 1}, func(s protocol.Sync) (protocol.Grant, bool) {
		last = s
		return grant, s.Report != nil // the worker is stopped as it gets its second turn
	})
	if !last.Leaving || last.Lease != grant.Lease || last.Failure != "" || last.Report != nil && last.Report.Closes() {
		t.Errorf("the last sync is %+v", last)
	}
}

// answerTo gives a worker one grant, and returns the sync that follows it.
func (l *testLeader) answerTo(config Config, grant protocol.Grant) (answer protocol.Sync) {
	l.run(config, func(s protocol.Sync) (protocol.Grant, bool) {
		if s.Job == "" && answer.Job == "" {
			return grant, false
		} else if answer.Job == "" {
			answer = s
		}
		return protocol.Grant{}, true
	})
	return answer
}

func TestAJobThatDoesNotFitIsDeclinedAndNotFailed(t *testing.T) {
	l := newLeader(t)
	s := l.answerTo(Config{Threads: 1, Memory: 1000}, l.firstGrant(endless()))
	if !slices.Equal(s.Declines, []string{"job"}) || !strings.Contains(s.Why, "memory") || s.Failure != "" {
		t.Errorf("got %+v", s)
	}
}

func TestAJobThatCannotBeLoadedIsFailedAndNotDeclined(t *testing.T) {
	s := newLeader(t).answerTo(Config{Threads: 1}, protocol.Grant{Job: "job", Spec: protocol.Spec{Instance: protocol.Blob{"missing"}}, Lease: protocol.Lease{Fence: 1}})
	if s.Failure != "no such chunk" || s.Declines != nil {
		t.Errorf("got %+v", s)
	}
}

func TestAWorkerExitsIfTheLeaderIsNewer(t *testing.T) {
	l := newLeader(t)
	must(l.conn.Subscribe(string(transport.Sync), func(m *nats.Msg) { _ = m.Respond([]byte(`{"version":99}`)) }))
	if err := Run(t.Context(), Config{Connect: l.server.Connect, Threads: 2}); !errors.Is(err, transport.ErrVersion) {
		t.Errorf("got %v", err)
	}
}
