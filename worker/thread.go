package worker

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"runtime/debug"
	"time"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/internal/jobstore"
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/transport"
)

// thread is one holder of leases, or in a pooled cluster a helper of the worker's first thread. A holder does not search
// between a Sync and its Grant. So a grant's subtree is always where the searcher stands, less the branches that were given
// away.
type thread struct {
	*shared
	holder                protocol.Holder
	workOpen, splitWanted signal // raised when the leader calls the thread: to take a lease, or to give away a branch

	jobState
	// previous is the job that the thread was on before. If the thread is sent back to it, its searcher has forgotten nothing.
	previous jobState
	item     *workItem
	nextGain time.Time // the earliest time at which the thread sends another gain
	declines declines
	prepared *jobstore.PresolvedCache // keeps the job that the thread has just presolved in memory, until its next grant
}

// jobState is what a thread has loaded and learned for one job.
type jobState struct {
	job       *job
	engineJob *bnb.Job // kept from the turn for the greedy team to the turn for presolve
	presolved *bnb.Presolved
	searcher  *bnb.Searcher
}

func newThread(s *shared, number int) *thread {
	return &thread{shared: s, holder: protocol.Holder{Worker: s.id, Thread: number}, workOpen: make(signal, 1), splitWanted: make(signal, 1), declines: declines{}}
}

// run syncs and follows grants until ctx ends. It then tries to deliver its last report, until the context lingering ends too.
func (t *thread) run(ctx, lingering context.Context) error {
	defer t.leave(&t.jobState)
	defer t.leave(&t.previous)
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
		grant, err := t.sync(patience, done, last)
		switch {
		case errors.Is(err, transport.ErrVersion) || errors.Is(err, transport.ErrClosed):
			return err
		case done.Leaving || patience.Err() != nil:
			return nil
		case err != nil && done.Failure == "" && done.Job != "":
			// The leader has refused the report. Searching the subtree again would end the same way, so the job fails.
			done = protocol.Sync{Job: done.Job, Stage: done.Stage, Lease: done.Lease, Failure: "a worker's report was refused: " + err.Error()}
			continue
		case err != nil:
			t.log.Warn("the coordinator refused a request", "error", err)
			grant = protocol.Grant{SyncWithin: time.Second}
		}
		t.beatEvery.Store(int64(grant.BeatEvery))
		if last = grant.After(last); last.Pooled && t.holder.Thread > 0 {
			t.help(ctx)
			done = protocol.Sync{}
		} else {
			done = t.follow(ctx, last)
		}
	}
}

// sync sends a request without what the leader has already. If the leader turns out to lack the team, it sends the request whole.
func (t *thread) sync(ctx context.Context, s protocol.Sync, last protocol.Grant) (protocol.Grant, error) {
	if t.job != nil {
		grant, err := transport.Sync.Ask(ctx, t.conn, s.Abridged(last, &t.job.recorded))
		if err != nil || !grant.NeedsTeam {
			return grant, err
		}
		t.job.recorded.Forget()
	}
	return transport.Sync.Ask(ctx, t.conn, s)
}

// follow does what a grant says, and returns what came of it.
func (t *thread) follow(ctx context.Context, grant protocol.Grant) (done protocol.Sync) {
	done = protocol.Sync{Job: grant.Job, Stage: grant.Stage, Lease: grant.Lease, Helpers: t.helpers(grant)}
	t.item = t.enter(ctx, grant)
	t.attempt(ctx, grant, &done, func() error {
		switch kind := grant.Kind(); kind {
		case protocol.Idle:
			t.idle(ctx, grant.SyncWithin)
			return nil
		case protocol.Prepare:
			return t.prepare(grant, &done)
		case protocol.PrepareSecond:
			return t.prepareSecond(grant, &done)
		case protocol.SearchSubtree:
			return t.searchSubtree(grant, &done)
		case protocol.FindTeams:
			return t.findTeams(grant, &done)
		default:
			return fmt.Errorf("internal error: no worker does work of kind %d", kind)
		}
	})
	return done
}

// idle waits until the leader calls the thread, or until it is time to sync again.
func (t *thread) idle(ctx context.Context, longest time.Duration) {
	select {
	case <-ctx.Done():
	case <-t.workOpen:
	case <-time.After(longest):
	}
}

// attempt switches the thread to a grant's job, and calls do. If either fails or panics, it notes in done that the thread
// declines the job or that the job has failed.
func (t *thread) attempt(ctx context.Context, grant protocol.Grant, done *protocol.Sync, do func() error) {
	err := t.switchTo(ctx, grant)
	if t.prepared = nil; grant.Kind() != protocol.Idle {
		t.working.Add(1)
		defer t.working.Add(-1)
	}
	defer func() {
		if fault := recover(); fault != nil { // a bug that one job meets must not end a worker that other jobs need
			t.log.Error("panic", "job", grant.Job, "stack", string(debug.Stack()))
			err, t.searcher = fmt.Errorf("internal error: %v", fault), nil
		}
		if t.declines.add(grant.Job, err) {
			t.decline(err, done)
		} else if err != nil && t.job.ctx.Err() == nil {
			t.log.Error("job failed", "job", grant.Job, "error", err)
			if done.Failure = err.Error(); done.Lease.Fence == 0 {
				time.Sleep(grant.SyncWithin) // without a lease the thread cannot fail the job, and would be sent straight back to it
			}
		}
	}()
	if err == nil {
		err = do()
	}
}

// decline logs why the thread gives up on a job, and notes the reason in done. If the job only has no memory for one more
// thread, others are still on it, so that is logged at the debug level.
func (t *thread) decline(why error, done *protocol.Sync) {
	level := slog.LevelWarn
	if lack, lacks := errors.AsType[memoryError](why); lacks && lack.forNow() {
		level = slog.LevelDebug
	}
	t.log.Log(context.Background(), level, "job declined", "job", done.Job, "reason", why)
	done.Why = why.Error()
}

// switchTo makes a grant's job the thread's current one. The job that the thread leaves is kept as t.previous, unless it has
// ended, the thread is to be idle, or the new job needs its memory.
func (t *thread) switchTo(ctx context.Context, grant protocol.Grant) (err error) {
	switch {
	case t.job.matches(grant):
	case t.previous.job.matches(grant):
		t.jobState, t.previous = t.previous, t.jobState
	default:
		if t.job.isLive() && t.job.id != grant.Job { // an earlier presolved form of the same job is of no more use
			t.jobState, t.previous = t.previous, t.jobState
		}
		if t.leave(&t.jobState); grant.Kind() != protocol.Idle {
			t.job, err = t.jobs.join(ctx, grant)
		}
		if lack, lacks := errors.AsType[memoryError](err); lacks && lack.forNow() {
			t.leave(&t.previous)
			t.job, err = t.jobs.join(ctx, grant)
		}
	}
	if !t.previous.job.isLive() || grant.Kind() == protocol.Idle {
		t.leave(&t.previous)
	}
	return err
}

func (t *thread) leave(s *jobState) {
	if s.job != nil {
		t.jobs.leave(s.job)
	}
	*s = jobState{}
}

func (t *thread) store() protocol.Store { return transport.Chunks{Context: t.job.ctx, Conn: t.conn} }
