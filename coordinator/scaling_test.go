package coordinator

import (
	"context"
	"flag"
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/client"
	"github.com/muster/muster/coordinator/internal/ledger"
	"github.com/muster/muster/internal/access"
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/tree"
	"github.com/muster/muster/problem"
	"github.com/muster/muster/transport"
)

var treeLength = flag.Duration("tree", 0, "measure how thousands of threads share a tree of this length; without it a few share a small one")

// TestScaling replays a recorded search: through a real coordinator with synthetic workers, which sleep in place of
// searching, and then in virtual time, at the costs that the real one showed.
func TestScaling(t *testing.T) {
	shape := problem.Shape{Performers: 115, Tasks: 200, MinCapacity: 10, MaxCapacity: 20}
	length, coordinators, clusterSizes := 10*time.Second, 1, []clusterSizes{{1, 20, []int{50}}, {4, 5, []int{12}}}
	if *treeLength > 0 {
		shape.Performers, shape.Tasks = 140, 240
		length, coordinators = *treeLength, 3
		clusterSizes[0].loaded, clusterSizes[0].simulated = 1000, []int{100, 1000, 2000, 4000}
		clusterSizes[1].threads, clusterSizes[1].loaded, clusterSizes[1].simulated = 8, 500, []int{125, 250, 500, 1000}
	}
	defer debug.SetGCPercent(debug.SetGCPercent(400)) // as the binary does with a small heap
	in := must(shape.Matrix(0.08))
	recorded := record(in)
	r := recorded.grown(length)
	t.Logf("recorded %d nodes in %v, grown to %v; a worker sets up in %v and takes a subtree over in %v",
		len(recorded.root.all(nil)), recorded.root.total, r.root.total, r.setUp, r.takeOver)
	for _, c := range clusterSizes {
		var costs costs
		t.Run("", func(t *testing.T) {
			// The scheduler's slots are those that separate processes would have. With fewer, the coordinators' waits for
			// the disk would take them all, and leave the cores idle.
			defer runtime.GOMAXPROCS(runtime.GOMAXPROCS((coordinators + 1) * runtime.NumCPU()))
			costs = load(t, startGroup(t, coordinators).leader(), in, &syntheticWorkers{recording: r, threads: c.threads}, c.loaded)
		})
		for _, workers := range c.simulated {
			synctest.Test(t, func(t *testing.T) { simulate(t, &syntheticWorkers{recording: r, threads: c.threads}, workers, costs) })
		}
	}
}

// clusterSizes says how many workers of so many threads are run for real, and how many are simulated.
type clusterSizes struct {
	threads, loaded int
	simulated       []int
}

// costs are those of a commit and of a message on a quiet cluster, and the time for which a sync occupies the leader.
type costs struct{ commit, message, service time.Duration }

// load runs synthetic workers on real coordinators, over TCP and with Raft on disk, and measures the coordinators' costs.
func load(t *testing.T, leader *Node, in *problem.Instance, c *syntheticWorkers, workers int) (measured costs) {
	const samples = 50
	ctx, stop := context.WithCancel(t.Context())
	var working sync.WaitGroup
	defer working.Wait()
	defer stop()
	for range samples {
		measured.commit += timed(func() { must(leader.service.Commit(ctx, ledger.Command{})) }) / samples
	}
	for k := range workers {
		conn := must(transport.Dial(transport.URLs(access.Servers{Addresses: leader.service.Peers}), access.Keys{}, leader.service.Log))
		t.Cleanup(conn.Close)
		if eventually(t, "the worker is connected", conn.IsConnected); k < samples {
			measured.message += must(conn.RTT()) / time.Duration(min(samples, workers))
		}
		working.Go(func() { c.join(ctx, conn, fmt.Sprint("worker-", k), in) })
	}
	eventually(t, "all have joined", func() bool { return len(must(leader.service.Leading()).Cluster().Workers) == workers })
	c.syncs.Store(0)
	start, id := time.Now(), must(leader.submit(in, client.Options{}))
	for active := true; active; {
		active = must(leader.service.Status(ctx, id, time.Second)).Active()
	}
	c.report(t, "real", workers, time.Since(start))

	c.hurried.Store(true)
	must(leader.submit(in, client.Options{Key: "again"}))
	eventually(t, "most have a lease", func() (most bool) {
		leader.service.Read(func(l *ledger.Ledger) { most = l.Leases() > workers*9/10 || len(l.Queue()) == 0 })
		return most
	})
	count := int64(20 * workers)
	c.syncs.Store(0)
	measured.service = timed(func() { eventually(t, "they have synced", func() bool { return c.syncs.Load() > count }) }) / time.Duration(count)
	t.Logf("a commit takes %v and a message %v; flat out, the leader serves %.0f syncs/s", measured.commit, measured.message, 1/measured.service.Seconds())
	return measured
}

// join works over NATS until ctx ends.
func (c *syntheticWorkers) join(ctx context.Context, conn *transport.Conn, id string, in *problem.Instance) {
	called := make(chan protocol.Call, 1)
	must(transport.CallsTo(id).Subscribe(conn, func(c protocol.Call) { call(called, c) }))
	go func() {
		for ; ctx.Err() == nil; time.Sleep(max(protocol.ShortestBeat, time.Duration(c.beatEvery.Load()))) {
			transport.Heartbeats.Publish(conn, protocol.Heartbeat{Worker: id, Threads: 1})
		}
	}()
	c.work(id, func(s protocol.Sync) (protocol.Grant, bool) {
		grant, err := transport.Sync.Ask(ctx, conn, s)
		for err == nil && grant.Kind() == protocol.Prepare {
			presolved := must(must(bnb.NewJob(in)).Prepare(ctx, bnb.Settings{}))
			blob := must(protocol.Put(transport.Chunks{Context: ctx, Conn: conn}, presolved.Encode))
			grant, err = transport.Sync.Ask(ctx, conn, protocol.Sync{Holder: s.Holder, Job: grant.Job, Lease: grant.Lease, Presolved: blob})
		}
		if c.hurried.Load() {
			grant.SyncWithin = 2 * time.Millisecond
		}
		return grant, err == nil
	}, called)
}

// simulate runs synthetic workers on the real ledger and dispatcher, in virtual time.
func simulate(t *testing.T, c *syntheticWorkers, workers int, costs costs) {
	l, dispatcher := ledger.New(), ledger.Dispatcher{}
	l.Apply(ledger.Command{Chunk: []byte("plan")})
	l.Apply(ledger.Command{Restore: &ledger.Job{
		Submit: ledger.Submit{ID: "job"}, State: ledger.Queued, Search: ledger.Search{Presolved: protocol.Blob{protocol.HashOf([]byte("plan"))},
			Book: &tree.Book{Parts: []tree.Part{{Best: tree.Team{Cost: 1}, Open: []tree.Subtree{{}}}}}},
	}})
	start, last, leader, called := time.Now(), time.Now(), make(chan struct{}, 1), map[string]chan protocol.Call{}
	joined := map[string]bool{}
	ask := func(s protocol.Sync) (protocol.Grant, bool) {
		time.Sleep(costs.message + costs.commit)
		defer time.Sleep(costs.message)
		leader <- struct{}{}
		defer func() { <-leader }()
		if !l.Job("job").Active() {
			return protocol.Grant{}, false
		}
		if joined[s.Holder.Worker] { // as in the real run, that is over when the job comes
			time.Sleep(costs.service)
		}
		joined[s.Holder.Worker] = true
		l.Apply(ledger.Command{Passed: time.Since(last), Sync: &ledger.Sync{Sync: s, Threads: workers}})
		last = time.Now()
		grant := l.Grant(s.Holder, workers)
		dispatcher.Heard(s, grant)
		for _, due := range dispatcher.Calls(l) {
			time.AfterFunc(costs.message, func() { call(called[due.Holder.Worker], due) })
		}
		return grant, true
	}
	for k := range workers {
		called[fmt.Sprint(k)] = make(chan protocol.Call, 1)
	}
	var working sync.WaitGroup
	for id := range called {
		working.Go(func() { c.work(id, ask, called[id]) })
	}
	working.Wait()
	c.report(t, "simulated", workers, last.Sub(start))
}
