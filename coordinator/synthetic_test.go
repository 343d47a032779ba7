package coordinator

import (
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/tree"
)

// syntheticWorkers are workers that replay a recorded search in place of searching. The threads of each share a lease.
type syntheticWorkers struct {
	recording
	threads         int // of each
	searched, syncs atomic.Int64
	beatEvery       atomic.Int64
	hurried         atomic.Bool // all sync without a pause
}

type link func(protocol.Sync) (grant protocol.Grant, ok bool)

// syntheticThread is one thread of a synthetic worker.
type syntheticThread struct {
	replay
	delay time.Duration // what it still has to spend on taking over its subtree
}

// work follows grants as a worker does.
func (c *syntheticWorkers) work(id string, ask link, called <-chan protocol.Call) {
	var (
		pool        *tree.Pool
		last, grant protocol.Grant
		ok          bool
		recorded    tree.Follower
	)
	done, threads := protocol.Sync{Holder: protocol.Holder{Worker: id}}, slices.Repeat([]syntheticThread{{delay: c.setUp}}, c.threads)
	for {
		waited := timed(func() { grant, ok = ask(done.Abridged(last, &recorded)) })
		if !ok {
			return
		}
		c.syncs.Add(1)
		recorded.Hear(tree.Change{Part: grant.Team.Part, Cost: grant.Team.Cost, Bits: grant.Team.Bits})
		c.beatEvery.Store(int64(grant.BeatEvery))
		goesOn := grant.Lease.Fence == last.Lease.Fence
		last = grant.After(last)
		if done = (protocol.Sync{Holder: done.Holder, Job: last.Job, Lease: last.Lease}); last.Lease.Fence == 0 {
			sleep(last.SyncWithin, called)
			continue
		}
		if goesOn {
			c.advance(threads[1:], waited)
			pool.Resume(last.Subtree)
		} else {
			pool = tree.NewPool(c.threads, last.Subtree)
		}
		c.take(&threads[0], pool.Own())
		c.search(threads, pool, last, called)
		done.Report, done.Fingerprint = new(pool.Report()), protocol.FingerprintOf(last.Presolved, last.Restarts)
	}
}

func (c *syntheticWorkers) take(h *syntheticThread, s *tree.Subtree) {
	if s != nil && h.take(c.root, *s) {
		h.delay += c.takeOver
	}
}

func (c *syntheticWorkers) advance(threads []syntheticThread, length time.Duration) {
	for k := range threads {
		if h := &threads[k]; h.forks != nil {
			run := min(max(0, length-h.delay), h.left())
			h.delay = max(0, h.delay-length)
			h.run(run)
			c.searched.Add(int64(run))
		}
	}
}

// search is one turn of a lease. Real threads trade after every slice, but while all are busy and nobody calls, that changes
// nothing.
func (c *syntheticWorkers) search(threads []syntheticThread, pool *tree.Pool, grant protocol.Grant, called <-chan protocol.Call) {
	const slice = 2 * time.Millisecond
	for start, wanted := time.Now(), false; ; {
		for k := range threads {
			report := tree.Report{Team: grant.Team}
			if threads[k].forks != nil {
				report.Rest = &tree.Subtree{Path: slices.Clone(threads[k].path)}
			}
			c.take(&threads[k], pool.Trade(k, report))
		}
		length := grant.SyncWithin - time.Since(start)
		if length <= 0 || pool.Empty() || pool.Gives() {
			return
		}
		for _, h := range threads {
			if h.forks == nil || wanted {
				length = min(length, slice)
			}
			if h.forks != nil {
				length = min(length, max(h.delay+h.left(), slice/4))
			}
		}
		if c.advance(threads, timed(func() { wanted = sleep(length, called) || wanted })); wanted {
			pool.Want()
		}
	}
}

func sleep(length time.Duration, called <-chan protocol.Call) (wasCalled bool) {
	select {
	case <-time.After(length):
		return false
	case <-called:
		return true
	}
}

func call(called chan protocol.Call, c protocol.Call) {
	select {
	case called <- c:
	default:
	}
}

func (c *syntheticWorkers) report(t *testing.T, kind string, workers int, took time.Duration) {
	t.Logf("%s, %d workers of %d threads: %v, efficiency %.1f%%, %.0f syncs/s", kind, workers, c.threads, took.Round(time.Millisecond),
		100*c.root.total.Seconds()/took.Seconds()/float64(workers*c.threads), float64(c.syncs.Load())/took.Seconds())
	if searched := time.Duration(c.searched.Load()); searched != c.root.total {
		t.Errorf("searched %v of a tree of %v", searched, c.root.total)
	}
}
