package worker

import (
	"io"
	"math/rand/v2"
	"runtime"
	"time"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/internal/bridge"
	"github.com/muster/muster/internal/jobstore"
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/tree"
)

// prepareSearcher loads the grant's presolved job, its best team and its warm start, and gives the thread a searcher if it has
// none for that presolved job. helps says that the thread only helps the lease's holder, which loads the warm start for both.
func (t *thread) prepareSearcher(grant protocol.Grant, helps bool) error {
	presolved, err := t.job.cache.Load(t.store(), grant.Presolved, grant.Restarts, jobstore.Settings(grant.Spec))
	if err != nil {
		return err
	}
	if t.searcher == nil || t.presolved != presolved {
		// The holder of a root searches on stream 0, as a lone thread would. All others get random streams, to try other teams.
		var stream uint64
		if helps || grant.Kind() == protocol.FindTeams || len(grant.Subtree.Path) > 0 {
			stream = rand.Uint64()
		}
		t.presolved, t.searcher = presolved, presolved.NewSearcher(stream)
	}
	if t.job.stage.Store(int64(grant.Stage)); grant.Team.Bits != nil {
		t.job.follow(tree.Change{Part: grant.Team.Part, Cost: grant.Team.Cost, Bits: grant.Team.Bits})
	}
	if recorded, known := t.job.recorded.Team(grant.Team.Part); known { // it may have been heard before its part was loaded
		if part := bridge.PartOf(presolved, recorded.Part); recorded.Cost < part.Best().Cost {
			part.Merge(recorded)
		}
	}
	if !helps {
		t.loadPrices(grant)
	}
	if grant.Warm == nil || helps || presolved.IsWarm(grant.Subtree.Part) {
		return nil
	}
	warm, err := protocol.Open(t.store(), grant.Warm)
	if err != nil {
		return err
	}
	return presolved.DecodeWarm(warm, grant.Subtree.Part)
}

// loadPrices fetches the prices of the grant's round, unless another thread has. The search goes on without them if that fails,
// since a later round may just have replaced them, and the next grant tries again.
func (t *thread) loadPrices(grant protocol.Grant) {
	if len(grant.Orders) == 0 || !t.job.pricing.TryLock() {
		return
	}
	defer t.job.pricing.Unlock()
	part := bridge.PartOf(t.presolved, grant.Subtree.Part)
	if part.PricesID() == grant.Orders[0].Round {
		return
	}
	prices, err := protocol.Open(t.store(), grant.Prices)
	if err == nil {
		err = part.LoadPrices(prices)
	}
	if err != nil && t.job.ctx.Err() == nil {
		t.log.Warn("a job's prices could not be loaded", "job", grant.Job, "error", err)
	}
}

// searchSubtree is one turn of a lease. The turn ends early once there is something to tell the leader: the lease is
// searched to its end, the searcher proposes a restart, a batch of cells is done, or a branch that the leader has called for is ready.
func (t *thread) searchSubtree(grant protocol.Grant, done *protocol.Sync) error {
	var restart *bnb.Restart
	err := t.turn(grant, done, func() (more bool) {
		restart = t.searcher.Restart()
		t.item.with(func(p *tree.Pool) {
			if t.splitWanted.lower() {
				p.Want()
			}
			more = !p.Gives() && !p.Proved() && !p.Empty() && !p.BatchDone()
		})
		return more && restart == nil
	})
	if err != nil {
		return err
	}
	if done.Report.Closes() {
		t.closed.Add(1)
	}
	if encode := bridge.Proposal(t.searcher); encode != nil && restart == nil {
		if done.Prices, err = protocol.Put(t.store(), encode); err != nil {
			return err
		}
	}
	if part := grant.Subtree.Part; restart != nil {
		done.Restart, err = protocol.Put(t.store(), restart.Encode)
	} else if t.presolved.IsWarm(part) && grant.Warm == nil && !done.Report.Closes() {
		done.Warm, err = protocol.Put(t.store(), func(w io.Writer) error { return t.presolved.EncodeWarm(w, part) })
	}
	return err
}

// findTeams is one turn without a lease. The turn ends early if a bound proves the part, if a batch of cells is done, or if
// the leader calls the thread to take a lease.
func (t *thread) findTeams(grant protocol.Grant, done *protocol.Sync) error {
	return t.turn(grant, done, func() (more bool) {
		t.item.with(func(p *tree.Pool) { more = !p.Proved() && !p.BatchDone() && !t.workOpen.lower() })
		return more
	})
}

// turn searches until the grant's time is up or goOn returns false, and puts the pool's report in done.
func (t *thread) turn(grant protocol.Grant, done *protocol.Sync, goOn func() bool) error {
	if err := t.prepareSearcher(grant, false); err != nil {
		return err
	}
	item := t.item
	loop := t.loop(item, 0)
	item.with(func(p *tree.Pool) {
		p.Direct(grant.Orders)
		loop.Begin(grant.Subtree.Part, p.Own())
		bridge.Direct(t.searcher, p.Orders(0))
	})
	t.searcher.Lead(grant.Leads, grant.Floor)
	deadline := time.Now().Add(grant.SyncWithin)
	t.work(loop, item.grant.Stage, func() bool { return goOn() && time.Now().Before(deadline) })

	item.with(func(p *tree.Pool) { done.Report = new(p.Report()) })
	item.next = protocol.Lease{Fence: grant.Lease.Fence, Turn: grant.Lease.Turn + 1}
	done.Fingerprint = protocol.FingerprintOf(grant.Presolved, grant.Restarts)
	return nil
}

// loop returns the thread's search loop, which trades with a work item's pool. The place is the thread's number in that pool.
func (t *thread) loop(item *workItem, place int) tree.Loop {
	return tree.Loop{Searcher: t.searcher, Slice: bnb.Slice, Trade: func(report tree.Report) (next *tree.Subtree) {
		t.nodes.Add(report.Nodes)
		item.with(func(p *tree.Pool) {
			next = p.Trade(place, report)
			bridge.Direct(t.searcher, p.Orders(place))
		})
		return next
	}}
}

// work runs the loop until goOn returns false or the job ends, and sends the leader the gains that the searcher finds.
func (t *thread) work(loop tree.Loop, stage int, goOn func() bool) {
	unsent := false
	loop.Run(func() bool {
		more := goOn() && t.job.ctx.Err() == nil
		best, found := t.searcher.Found()
		if unsent = unsent || found; unsent && time.Now().After(t.nextGain) {
			t.nextGain, unsent = time.Now().Add(t.sendGain(stage, best)), false
			t.teamsFound.Add(1)
		}
		runtime.Gosched() // with a thread on every core, messages would otherwise wait for preemption
		return more
	})
}
