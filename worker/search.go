package worker

import (
	"io"
	"math/rand/v2"
	"runtime"
	"time"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/internal/jobstore"
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/tree"
	"github.com/muster/muster/transport"
)

// prepareSearcher loads what the grant's part needs.
func (t *thread) prepareSearcher(grant protocol.Grant, helps bool) error {
	presolved, err := t.job.cache.Load(t.store(), grant.Presolved, grant.Restarts, jobstore.Settings(grant.Spec))
	if err != nil {
		return err
	}
	if t.searcher == nil || t.presolved != presolved {
		// Whoever begins at a root searches as a lone thread would. All others must try other teams.
		var stream uint64
		if helps || grant.Lease.Fence == 0 || len(grant.Subtree.Path) > 0 {
			stream = rand.Uint64()
		}
		t.presolved, t.searcher = presolved, presolved.NewSearcher(stream)
	}
	if grant.Team.Bits != nil {
		presolved.Offer(grant.Team)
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

// search is a holder's turn. Without a lease it looks for teams.
func (t *thread) search(grant protocol.Grant, done *protocol.Sync) (err error) {
	if err := t.prepareSearcher(grant, false); err != nil {
		return err
	}
	s, part, leased := t.item, grant.Subtree.Part, grant.Lease.Fence != 0
	s.with(func(p *tree.Pool) {
		if own := p.Own(); own != nil {
			t.searcher.Take(*own)
		} else {
			t.searcher.Roam(part)
		}
	})
	t.searcher.Lead(grant.Leads, grant.Floor)
	var restart *bnb.Restart
	deadline := time.Now().Add(grant.SyncWithin)
	t.work(s, 0, func() (more bool) {
		if leased {
			restart = t.searcher.Restart()
		}
		s.with(func(p *tree.Pool) {
			if leased && t.splitWanted.lower() {
				p.Want()
			}
			more = !p.Gives() && !p.Proved() && (leased && !p.Empty() || !leased && !t.workOpen.lower())
		})
		return more && restart == nil && time.Now().Before(deadline)
	})

	s.with(func(p *tree.Pool) { done.Report = new(p.Report()) })
	s.next = protocol.Lease{Fence: grant.Lease.Fence, Turn: grant.Lease.Turn + 1}
	if done.Fingerprint = protocol.FingerprintOf(grant.Presolved, grant.Restarts); leased && done.Report.Closes() {
		t.closed.Add(1)
	}
	if restart != nil {
		done.Restart, err = protocol.Put(t.store(), restart.Encode)
	} else if leased && t.presolved.IsWarm(part) && grant.Warm == nil && !done.Report.Closes() {
		done.Warm, err = protocol.Put(t.store(), func(w io.Writer) error { return t.presolved.EncodeWarm(w, part) })
	}
	return err
}

// trade reports to the shift's pool, and takes what that has for the thread.
func (t *thread) trade(s *workItem, place int) {
	report := t.searcher.Report()
	t.nodes.Add(report.Nodes)
	var next *tree.Subtree
	if s.with(func(p *tree.Pool) { next = p.Trade(place, report) }); next != nil && next != report.Rest {
		t.searcher.Take(*next)
	}
}

// work runs slices for as long as it is told to go on, and broadcasts the teams that it finds.
func (t *thread) work(s *workItem, place int, goOn func() bool) {
	// Early on, teams come faster than others can verify them, and large ones faster than a slow link can carry them.
	const betweenBroadcasts, perByte = 20 * time.Millisecond, 40 * time.Microsecond
	for more, unsent := true, false; more; {
		t.searcher.Run(bnb.Slice)
		t.trade(s, place)
		more = goOn() && t.job.ctx.Err() == nil
		best, found := t.searcher.Found()
		carrying, since := time.Duration(len(best.Bits))*perByte, time.Since(t.broadcast)
		if unsent = unsent || found; unsent && since > carrying && (!more || since > betweenBroadcasts) {
			transport.Teams.Publish(t.conn, protocol.TeamNews{Job: t.job.id, Stage: s.grant.Stage, Team: best})
			t.teamsFound.Add(1)
			t.broadcast, unsent = time.Now(), false
		}
		runtime.Gosched() // with a thread on every core, messages would otherwise wait for preemption
	}
}
