package worker

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"math/rand/v2"
	"runtime"
	"runtime/debug"
	"time"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/transport"
)

// thread is one holder. It does not search between a Sync and its Grant, so the subtree in the Grant is
// always where its searcher stands, less the branches that were given away.
type thread struct {
	*worker
	holder                protocol.Holder
	workOpen, splitWanted signal

	// A thread that is lent to another job for a while keeps what it had learned in the previous one.
	seat
	previous  seat
	broadcast time.Time // when it last sent a team
	declines  declines
	prepared  *protocol.PlanCache // keeps the plan that it has just made, until its next grant
}

// seat is a thread's place in a job.
type seat struct {
	job      *job
	whole    *bnb.Job // between the turns of preparing
	plan     *bnb.Plan
	searcher *bnb.Searcher
}

func newThread(w *worker, number int) *thread {
	return &thread{worker: w, holder: protocol.Holder{Worker: w.id, Thread: number}, workOpen: make(signal, 1), splitWanted: make(signal, 1), declines: declines{}}
}

// run follows grants until ctx ends. It tries to deliver its last report until lingering ends.
func (t *thread) run(ctx, lingering context.Context) error {
	defer t.vacate(&t.seat)
	defer t.vacate(&t.previous)
	var (
		done protocol.Sync
		last protocol.Grant
	)
	for {
		done.Holder, done.Leaving, done.Declines = t.holder, ctx.Err() != nil, t.declines.current()
		patience := lingering
		if done.Job == "" {
			patience = ctx
		}
		t.workOpen.lower()
		t.splitWanted.lower()
		grant, err := transport.Sync.Ask(patience, t.conn, done.Abridged(last))
		switch {
		case errors.Is(err, transport.ErrVersion) || errors.Is(err, transport.ErrClosed):
			return err
		case done.Leaving || patience.Err() != nil:
			return nil
		case err != nil && done.Failure == "" && done.Job != "":
			// Searching the subtree again would end the same way.
			done = protocol.Sync{Job: done.Job, Lease: done.Lease, Failure: "a worker's report was refused: " + err.Error()}
			continue
		case err != nil:
			t.log.Warn("the coordinator refused a request", "error", err)
			grant = protocol.Grant{SyncWithin: time.Second}
		}
		t.beatEvery.Store(int64(grant.BeatEvery))
		last = grant.After(last)
		done = t.follow(ctx, last)
	}
}

// follow does what a grant says, and returns what came of it.
func (t *thread) follow(ctx context.Context, grant protocol.Grant) (done protocol.Sync) {
	done = protocol.Sync{Job: grant.Job, Lease: grant.Lease}
	err := t.switchTo(ctx, grant)
	if t.prepared = nil; grant.Job != "" {
		t.working.Add(1)
		defer t.working.Add(-1)
	}
	defer func() {
		if fault := recover(); fault != nil { // one job's bug must not take down the others' workers
			t.log.Error("panic", "job", grant.Job, "stack", string(debug.Stack()))
			err, t.searcher = fmt.Errorf("internal error: %v", fault), nil
		}
		if t.declines.add(grant.Job, err) {
			t.decline(err, &done)
		} else if err != nil && t.job.ctx.Err() == nil {
			t.log.Error("job failed", "job", grant.Job, "error", err)
			if done.Failure = err.Error(); grant.Lease.Fence == 0 {
				time.Sleep(grant.SyncWithin) // only a holder can fail the job, and this thread would come straight back
			}
		}
	}()
	switch {
	case err != nil:
	case grant.Job == "":
		select {
		case <-ctx.Done():
		case <-t.workOpen:
		case <-time.After(grant.SyncWithin):
		}
	case grant.Plan == nil:
		err = t.prepare(grant, &done)
	default:
		err = t.search(grant, &done)
	}
	return done
}

// decline says why the thread gives up on a job. Having fewer threads on it than the worker has is no cause for alarm.
func (t *thread) decline(why error, done *protocol.Sync) {
	level := slog.LevelWarn
	if lack, lacks := errors.AsType[lackError](why); lacks && lack.forNow() {
		level = slog.LevelDebug
	}
	t.log.Log(context.Background(), level, "job declined", "job", done.Job, "reason", why)
	done.Why = why.Error()
}

func (t *thread) switchTo(ctx context.Context, grant protocol.Grant) (err error) {
	switch {
	case t.job.matches(grant):
	case t.previous.job.matches(grant):
		t.seat, t.previous = t.previous, t.seat
	default:
		if t.job.isLive() {
			t.seat, t.previous = t.previous, t.seat
		}
		if t.vacate(&t.seat); grant.Job != "" {
			t.job, err = t.jobs.join(ctx, grant)
		}
		if lack, lacks := errors.AsType[lackError](err); lacks && lack.forNow() {
			t.vacate(&t.previous)
			t.job, err = t.jobs.join(ctx, grant)
		}
	}
	if !t.previous.job.isLive() || grant.Job == "" {
		t.vacate(&t.previous)
	}
	return err
}

func (t *thread) vacate(s *seat) {
	if s.job != nil {
		t.jobs.leave(s.job)
	}
	*s = seat{}
}

func (t *thread) store() protocol.Store { return transport.Chunks{Context: t.job.ctx, Conn: t.conn} }

func (t *thread) search(grant protocol.Grant, done *protocol.Sync) error {
	plan, err := t.job.plans.Load(t.store(), grant.Plan, grant.Restarts, settingsOf(grant.Spec))
	if err != nil {
		return err
	}
	leased := grant.Lease.Fence != 0
	if t.searcher == nil || t.plan != plan {
		// Whoever begins at a root searches as a lone thread would. All others must try other teams.
		var stream uint64
		if !leased || len(grant.Subtree.Path) > 0 {
			stream = rand.Uint64()
		}
		t.plan, t.searcher = plan, plan.NewSearcher(stream)
	}
	part := grant.Subtree.Part
	if grant.Team.Bits != nil {
		plan.Offer(grant.Team)
	}
	if grant.Warm != nil && !plan.IsWarm(part) {
		warm, err := protocol.Open(t.store(), grant.Warm)
		if err == nil {
			err = plan.DecodeWarm(warm, part)
		}
		if err != nil {
			return err
		}
	}
	if leased {
		t.searcher.Take(grant.Subtree)
	} else {
		t.searcher.Roam(part)
	}
	t.searcher.Lead(grant.Leads, grant.Floor)
	restart := t.work(time.Now().Add(grant.SyncWithin))

	done.Report, done.Course = new(t.searcher.Report()), protocol.CourseOf(grant.Plan, grant.Restarts)
	t.nodes.Add(done.Report.Nodes)
	if leased && done.Report.Rest == nil {
		t.closed.Add(1)
	}
	if restart != nil {
		done.Restart, err = protocol.Put(t.store(), restart.Encode)
	} else if leased && plan.IsWarm(part) && grant.Warm == nil && done.Report.Rest != nil {
		done.Warm, err = protocol.Put(t.store(), func(w io.Writer) error { return plan.EncodeWarm(w, part) })
	}
	return err
}

// work runs slices until it is time to sync, or the searcher proposes a restart. A searcher without a subtree looks for teams.
func (t *thread) work(deadline time.Time) (restart *bnb.Restart) {
	// Early on, teams come faster than others can verify them, and large ones faster than a slow link can carry them.
	const betweenBroadcasts, perByte = 20 * time.Millisecond, 40 * time.Microsecond
	searcher := t.searcher
	leased, unsent, wanted := searcher.Busy(), false, false
	for more := true; more; {
		if searcher.Run(bnb.Slice); leased {
			wanted = wanted || t.splitWanted.lower()
			restart = searcher.Restart()
			more = restart == nil && searcher.Busy() && (!wanted || !searcher.Splittable())
		} else {
			more = !t.workOpen.lower() && !searcher.Proved()
		}
		now := time.Now()
		more = more && now.Before(deadline) && t.job.ctx.Err() == nil
		best, found := searcher.Found()
		carrying, since := time.Duration(len(best.Bits))*perByte, now.Sub(t.broadcast)
		if unsent = unsent || found; unsent && since > carrying && (!more || since > betweenBroadcasts) {
			transport.Teams.Publish(t.conn, protocol.TeamNews{Job: t.job.id, Team: best})
			t.teamsFound.Add(1)
			t.broadcast, unsent = now, false
		}
		runtime.Gosched() // with a thread on every core, messages would otherwise wait for preemption
	}
	return restart
}
