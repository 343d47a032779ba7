package coordinator

import (
	"context"
	"flag"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/client"
	"github.com/muster/muster/coordinator/internal/ledger"
	"github.com/muster/muster/internal/access"
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/tree"
	"github.com/muster/muster/problem"
	"github.com/muster/muster/transport"
	"github.com/muster/muster/worker"
)

// largeMap is too large to prove. Each place has about 9 sites in reach.
func largeMap(places int) *problem.Instance {
	return must(problem.Shape{Performers: places, Tasks: places, MinCapacity: 4, MaxCapacity: 8, Seed: 1}.Points(1.7 / math.Sqrt(float64(places))))
}

func TestWorkersImproveALargeJobAndANewLeaderHasAllTheirGains(t *testing.T) {
	g := startGroup(t, 3, func(c *Config) { c.MaxInstance, c.PoolAbove = 1<<30, 1 })
	ctx, stop := context.WithCancel(t.Context())
	var working sync.WaitGroup
	defer working.Wait()
	defer stop()
	for range 2 {
		working.Go(func() { must(0, worker.Run(ctx, worker.Config{Servers: g.configs[0].Peers, Threads: 2})) })
	}
	in := largeMap(2500)
	id := must(g.leader().submit(in, client.Options{}))
	cellsDone := func() (round uint64, batches int) {
		g.leader().service.Read(func(l *ledger.Ledger) {
			if job := l.Job(id); job.Book != nil {
				batches = job.Summary().Activity.BatchesDone
				for _, p := range job.Book.Parts {
					if p.Round != nil {
						round += uint64(p.Round.Serial)
					}
				}
			}
		})
		return round, batches
	}
	eventually(t, "some cells are solved", func() bool { _, batches := cellsDone(); return batches > 0 })
	eventually(t, "both workers count", func() bool { s := g.leader().now(id); return s.Workers == 2 && s.Activity != "" })

	before := g.leader().now(id)
	round, batches := cellsDone()
	g.stop(g.leading())
	if after := g.leader().now(id); *after.Objective > *before.Objective || after.LowerBound < before.LowerBound {
		t.Errorf("the job went from %+v to %+v", before, after)
	}
	if r, b := cellsDone(); r < round || r == round && b < batches {
		t.Errorf("the cells went from %d done in round %d to %d in round %d", batches, round, b, r)
	}
	round, batches = cellsDone()
	eventually(t, "the cells go on", func() bool { r, b := cellsDone(); return r > round || b > batches })
	if err := problem.Check(in, must(g.leader().service.Result(ctx, id))); err != nil {
		t.Error(err)
	}
}

var improvers = flag.Int("improvers", 0, "measure how one leader serves this many workers that improve a large map; without it a few improve a small one")

// recordGains returns the gains that one thread makes in the largest part of a job, each as a change from the team before it.
func recordGains(in *problem.Instance, count int) (changes []tree.Change) {
	var settings bnb.Settings
	must(0, settings.Off.Add("local-search"))
	presolved := must(must(bnb.NewJob(in)).Prepare(context.Background(), settings))
	team := slices.MaxFunc(presolved.Book().Teams(), func(a, b tree.Team) int { return a.Size() - b.Size() })
	searcher := presolved.NewSearcher(0)
	for searcher.Roam(team.Part); len(changes) < count; {
		searcher.Run(1000)
		if best, found := searcher.Found(); found {
			changes, team = append(changes, team.ChangeTo(best)), best
		}
	}
	return changes
}

// TestReplayOfImprovingWorkers replays one thread's gains through real coordinators, as if many workers had each found two a
// second. The workers sync and hear broadcasts as real ones do, but do not search.
func TestReplayOfImprovingWorkers(t *testing.T) {
	const gainsEach = 2 // a second
	workers, places, count, coordinators := 10, 5000, 20, 1
	if *improvers > 0 {
		workers, places, count, coordinators = *improvers, 500_000, 4000, 3
	}
	in := largeMap(places)
	changes := recordGains(in, count)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS((coordinators + 1) * runtime.NumCPU())) // as in TestScaling
	leader := startGroup(t, coordinators, func(c *Config) { c.MaxInstance = 1 << 30 }).leader()
	id := must(leader.submit(in, client.Options{}))

	ctx, stop := context.WithCancel(t.Context())
	var working sync.WaitGroup
	defer working.Wait()
	defer stop()
	var conns []*transport.Conn
	var searching, heardBytes atomic.Int64
	for k := range workers {
		conn := must(transport.Dial(transport.URLs(access.Servers{Addresses: leader.service.Peers}), access.Keys{}, leader.service.Log))
		t.Cleanup(conn.Close)
		eventually(t, "the worker is connected", conn.IsConnected)
		must(conn.Subscribe(protocol.RecordedSubject, func(m *nats.Msg) { heardBytes.Add(int64(len(m.Data))) }))
		working.Go(func() { syncWithoutSearching(ctx, conn, fmt.Sprint("worker-", k), in, &searching) })
		conns = append(conns, conn)
	}
	eventually(t, "all are on the job", func() bool { return searching.Load() == int64(workers) })
	var heardCost atomic.Int64
	must(transport.Topic[protocol.TeamNews](protocol.RecordedSubject).Subscribe(conns[0], func(news protocol.TeamNews) { heardCost.Store(news.Change.Cost) }))
	// A gain often builds on the one before it, which a real worker would have heard of first. So each worker sends a run of them.
	const run = 50
	send := func(k int) {
		conn := conns[k/run%workers]
		if transport.Teams.Publish(conn, protocol.TeamNews{Job: id, Change: &changes[k]}); k%run == run-1 {
			must(0, conn.Flush())
		}
	}
	send(0) // the leader sets up its flow
	eventually(t, "the first gain is broadcast", func() bool { return heardCost.Load() == changes[0].Cost })

	start, between := time.Now(), time.Second/time.Duration(gainsEach*workers)
	for k := 1; k < count; k++ {
		time.Sleep(time.Until(start.Add(time.Duration(k) * between)))
		send(k)
	}
	sent := time.Since(start)
	eventually(t, "every gain is recorded and broadcast", func() bool { return heardCost.Load() == changes[count-1].Cost })
	took := time.Since(start)
	t.Logf("%d workers sent %d gains in %v; the last was broadcast %v later; that is %.0f gains/s, and %.0f kB/s to each worker", workers, count,
		sent.Round(time.Millisecond), (took - sent).Round(time.Millisecond), float64(count)/took.Seconds(), float64(heardBytes.Load())/1000/took.Seconds()/float64(workers))
}

// syncWithoutSearching follows grants until ctx ends. It prepares the job if asked to, and otherwise reports no progress.
func syncWithoutSearching(ctx context.Context, conn *transport.Conn, id string, in *problem.Instance, searching *atomic.Int64) {
	var last protocol.Grant
	onTheJob := sync.OnceFunc(func() { searching.Add(1) })
	for s := (protocol.Sync{Holder: protocol.Holder{Worker: id}}); ctx.Err() == nil; {
		transport.Heartbeats.Publish(conn, protocol.Heartbeat{Worker: id, Threads: 1})
		grant, err := transport.Sync.Ask(ctx, conn, s)
		if err != nil {
			return
		}
		last = grant.After(last)
		s = protocol.Sync{Holder: s.Holder, Job: last.Job, Lease: last.Lease}
		if last.Kind() == protocol.Prepare {
			s.Presolved = must(protocol.Put(transport.Chunks{Context: ctx, Conn: conn}, must(must(bnb.NewJob(in)).Prepare(ctx, bnb.Settings{})).Encode))
			continue
		}
		if last.Kind().Searches() {
			onTheJob()
			s.Report = &tree.Report{Team: tree.Team{Part: last.Team.Part, Cost: last.Team.Cost}, Rest: &last.Subtree}
			s.Fingerprint, s.Follows = protocol.FingerprintOf(last.Presolved, last.Restarts), true
		}
		sleep(last.SyncWithin, nil)
	}
}
