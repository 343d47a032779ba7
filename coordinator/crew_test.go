package coordinator

import (
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/tree"
)

// crew is a number of synthetic workers of one thread.
type crew struct {
	recording
	searched, syncs atomic.Int64
	hurried         atomic.Bool // all sync without a pause
}

type link func(protocol.Sync) (grant protocol.Grant, ok bool)

// work follows grants as a worker's thread does.
func (c *crew) work(id string, ask link, called <-chan protocol.Call) {
	var p replay
	done, setUp := protocol.Sync{Holder: protocol.Holder{Worker: id}}, c.setUp
	for grant, ok := ask(done); ok; grant, ok = ask(done) {
		c.syncs.Add(1)
		if done = (protocol.Sync{Holder: done.Holder, Job: grant.Job, Lease: grant.Lease}); grant.Lease.Fence == 0 {
			p = replay{}
			sleep(grant.SyncWithin, called)
			continue
		}
		if p.take(c.root, grant.Subtree) {
			time.Sleep(setUp + c.takeOver)
			setUp = 0
		}
		c.search(&p, grant, called)
		if done.Report = (&tree.Report{Team: grant.Team}); p.forks != nil {
			done.Report.Rest = &tree.Subtree{Path: slices.Clone(p.path)}
		}
	}
}

func (c *crew) search(p *replay, grant protocol.Grant, called <-chan protocol.Call) {
	const slice = 2 * time.Millisecond
	start := time.Now()
	for wanted, turn := false, time.Duration(0); p.forks != nil && turn < grant.SyncWithin; turn = time.Since(start) {
		length := min(p.left(), grant.SyncWithin-turn)
		if wanted && turn > 0 && (tree.Subtree{Path: p.path}).Splittable() {
			return
		} else if wanted {
			length = min(length, slice)
		}
		length = min(p.left(), timed(func() { wanted = sleep(length, called) || wanted }))
		c.searched.Add(int64(length))
		p.run(length)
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

func (c *crew) report(t *testing.T, kind string, workers int, took time.Duration) {
	t.Logf("%s, %d workers: %v, efficiency %.1f%%, %.0f syncs/s", kind, workers, took.Round(time.Millisecond),
		100*c.root.total.Seconds()/took.Seconds()/float64(workers), float64(c.syncs.Load())/took.Seconds())
	if searched := time.Duration(c.searched.Load()); searched != c.root.total {
		t.Errorf("searched %v of a tree of %v", searched, c.root.total)
	}
}
