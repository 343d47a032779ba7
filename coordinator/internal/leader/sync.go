package leader

import (
	"context"

	"github.com/muster/muster/coordinator/internal/ledger"
	"github.com/muster/muster/internal/jobstore"
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/tree"
	"github.com/muster/muster/transport"
)

// mostNotified is the most holders for which a newly presolved job is announced. In a larger cluster too many would sync at
// once.
const mostNotified = 256

// sync verifies and commits what a holder has done, and tells it what to do next.
func (t *Term) sync(s protocol.Sync) (grant protocol.Grant, err error) {
	if t.workers.expect(s.Holder.Worker); t.isMixed() {
		return grant, errMixed
	}
	holders, pooled := t.holders()
	s.Leaving = s.Leaving || pooled && s.Holder.Thread > 0
	command := &ledger.Sync{Sync: s, Threads: holders}
	changes := s.Lease.Fence != 0
	if s.Report != nil {
		if complete, err := t.takeReportedTeam(s); err != nil || !complete {
			return protocol.Grant{NeedsTeam: true}, err
		}
		if s.Report.Round, err = t.roundEntry(s); err != nil {
			return grant, err
		}
		if s.Report.Restart, err = t.restartEntry(s); err != nil {
			return grant, err
		}
	}
	if s.Presolved != nil {
		if err := t.openBook(command); err != nil {
			command.Failure = "the plan was refused: " + err.Error()
		}
	}
	if s.Greedy != nil {
		if err := t.verifyGreedy(s.Job, s.Greedy); err != nil {
			return grant, err
		}
	}
	if s.Lease.Fence != 0 {
		command.Fingerprint = "" // the lease's fence already identifies the presolved job, so the log need not repeat it
	}
	t.Read(func(l *ledger.Ledger) { changes = changes || l.HasOpenWork(s.Declines) || l.Job(s.Job).Learns(s) })
	if changes {
		if err := t.apply(ledger.Command{Sync: command}); err != nil {
			return grant, err
		}
	}
	t.Read(func(l *ledger.Ledger) {
		grant = l.Grant(s.Holder, command.Threads, s.Declines...)
		grant.Orders = t.workers.orders(l, s, grant, pooled)
	})
	t.workers.granted(s, grant)
	if t.dispatch(); command.Book != nil && holders <= mostNotified {
		transport.Notices.Publish(t.conn, protocol.Notice{Prepared: true})
	}
	grant.BeatEvery, grant.Pooled = t.beatEvery(), pooled
	return grant.Abridged(s), nil
}

// holders returns how many threads may hold a lease, and whether the cluster is pooled. In a pooled cluster only one thread of
// each worker holds a lease, so that the leader's load does not grow with the threads. A large cluster is pooled only while it
// has at least as many workers as active jobs, so that pooling holds back no job.
func (t *Term) holders() (count int, pooled bool) {
	const usualThreads = 8
	threads, workers, jobs := t.workers.threads(), t.workers.size(), 0
	t.Read(func(l *ledger.Ledger) { jobs = len(l.Queue()) })
	if threads > max(t.PoolAbove, workers) && usualThreads*workers > t.PoolAbove && jobs <= workers {
		return workers, true
	}
	return threads, false
}

// dispatch calls the holders that should not wait for their next sync.
func (t *Term) dispatch() {
	var calls []protocol.Call
	t.Read(func(l *ledger.Ledger) { calls = t.workers.calls(l) })
	for _, call := range calls {
		transport.CallsTo(call.Holder.Worker).Publish(t.conn, call)
	}
}

// verifyGreedy checks a job's greedy team, unless the job is gone.
func (t *Term) verifyGreedy(id string, greedy *protocol.GreedyTeam) error {
	var job *ledger.Job
	if _ = t.view(id, func(j *ledger.Job) { job = new(*j) }); job == nil {
		return nil
	}
	return t.checkGreedy(job, greedy)
}

// endedContext returns a context that has already ended. Under it, assign only checks a team, and does not look for the best
// plan.
func endedContext() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	return ctx
}

func (t *Term) checkGreedy(job *ledger.Job, greedy *protocol.GreedyTeam) error {
	if greedy.Presolved == nil || greedy.Bound > greedy.Cost {
		return errBadTeam
	}
	_, err := t.assign(endedContext(), job, protocol.Outcome{Presolved: greedy.Presolved, Cost: greedy.Cost, Bound: greedy.Bound})
	return err
}

// restartEntry verifies the restart that a holder proposes, and returns it in the form that the book takes. It returns nil if
// none is proposed, or if the job or the restart's chunks are gone.
func (t *Term) restartEntry(s protocol.Sync) (*tree.Restart, error) {
	var job ledger.Job
	parts := 0
	t.Read(func(l *ledger.Ledger) {
		if j := l.Job(s.Job); s.Restart != nil && j != nil && j.Stage == s.Stage && j.Book != nil && l.Has(s.Restart) {
			job, parts = *j, len(j.Book.Parts)
		}
	})
	if parts == 0 {
		return nil, nil
	}
	presolved, err := t.presolvedOf(&job)
	if err != nil {
		return nil, err
	}
	restart, err := jobstore.LoadRestart(t, s.Restart)
	if err != nil {
		return nil, err
	}
	return presolved.Entry(restart, parts)
}

// roundEntry verifies the prices and cells that a holder proposes, and returns the round that they begin. It returns nil if none
// are proposed, or if the part or the chunks are gone.
func (t *Term) roundEntry(s protocol.Sync) (*tree.Round, error) {
	stored := false
	if t.Read(func(l *ledger.Ledger) { stored = s.Prices != nil && l.Has(s.Prices) }); !stored {
		return nil, nil
	}
	part, _, err := t.partOnRecord(partID{s.Job, s.Stage, s.Report.Team.Part})
	if part == nil {
		return nil, err
	}
	prices, err := protocol.Open(t, s.Prices)
	if err != nil {
		return nil, err
	}
	return part.RoundOf(prices)
}

// openBook loads the presolved job that a sync brings, verifies its first teams, and adds its book to the command. If the job
// or the chunks are gone it adds nothing, and a job that is still there is then prepared again.
func (t *Term) openBook(command *ledger.Sync) error {
	var spec *protocol.Spec
	t.Read(func(l *ledger.Ledger) {
		if job := l.Job(command.Job); job != nil && job.Stage == command.Stage && job.Book == nil && l.Has(command.Presolved) {
			spec = new(job.Spec)
		}
	})
	if spec == nil {
		return nil
	}
	presolved, err := t.presolvedOf(&ledger.Job{Submit: ledger.Submit{ID: command.Job, Spec: *spec}, Search: ledger.Search{Presolved: command.Presolved}})
	if err != nil {
		return err
	}
	command.Book, command.Infeasible = presolved.Book(), presolved.Infeasible()
	return verifyTeams(presolved, command.Book.Teams()...)
}
