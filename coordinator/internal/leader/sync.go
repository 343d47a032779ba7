package leader

import (
	"github.com/muster/muster/coordinator/internal/ledger"
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/tree"
	"github.com/muster/muster/problem"
	"github.com/muster/muster/transport"
)

// sync verifies and commits what a holder has done, and tells it what to do next.
func (t *Term) sync(s protocol.Sync) (grant protocol.Grant, err error) {
	if t.roll.expect(s.Holder.Worker); t.isMixed() {
		return grant, errMixed
	}
	command := &ledger.Sync{Sync: s, Threads: t.roll.threads()}
	changes := s.Lease.Fence != 0
	if s.Report != nil {
		better, err := t.verify(s.Job, s.Report.Team)
		if err != nil {
			return grant, err
		}
		changes = changes || better
		if s.Report.Restart, err = t.restartEntry(s); err != nil {
			return grant, err
		}
	}
	if s.Plan != nil {
		if err := t.openBook(command); err != nil {
			command.Failure = "the plan was refused: " + err.Error()
		}
	}
	if s.Sketch != nil {
		if err := t.verifySketch(s.Job, s.Sketch); err != nil {
			return grant, err
		}
	}
	if s.Lease.Fence != 0 {
		command.Course = "" // its fence tells more
	}
	t.Read(func(l *ledger.Ledger) { changes = changes || l.HasOpenWork(s.Declines) || l.Job(s.Job).Learns(s) })
	if changes {
		if err := t.apply(ledger.Command{Sync: command}); err != nil {
			return grant, err
		}
	}
	t.Read(func(l *ledger.Ledger) { grant = l.Grant(s.Holder, command.Threads, s.Declines...) })
	// One that declines a job is not called, or it would be called for that job without end.
	t.roll.granted(s.Holder, grant.Lease.Fence == 0 && !s.Leaving && len(s.Declines) == 0)
	if t.dispatch(); command.Book != nil {
		transport.Notices.Publish(t.conn, protocol.Notice{Planned: true})
	}
	grant.BeatEvery = t.beatEvery()
	return grant.Abridged(s), nil
}

// dispatch calls the holders that should not wait for their next sync.
func (t *Term) dispatch() {
	var calls []protocol.Call
	t.Read(func(l *ledger.Ledger) { calls = t.roll.calls(l) })
	for _, call := range calls {
		transport.CallsTo(call.Holder.Worker).Publish(t.conn, call)
	}
}

// record commits a broadcast team.
func (t *Term) record(news protocol.TeamNews) {
	if better, err := t.verify(news.Job, news.Team); better && err == nil {
		_ = t.apply(ledger.Command{Team: &news}) // if it fails, the team comes again in its finder's report
	}
}

// verify checks a team if it is better than the job's best. Any other is not recorded, and pruning
// against it was safe.
func (t *Term) verify(id string, team tree.Team) (better bool, err error) {
	var job ledger.Job
	if _ = t.view(id, func(j *ledger.Job) { job, better = *j, j.Takes(team) }); !better {
		return false, nil
	}
	plan, err := t.planOf(&job)
	if err != nil {
		return false, err
	}
	return true, verifyTeams(plan, team)
}

// verifySketch checks a sketch, unless its job is gone.
func (t *Term) verifySketch(id string, sketch *protocol.Sketch) error {
	var job *ledger.Job
	if _ = t.view(id, func(j *ledger.Job) { job = new(*j) }); job == nil {
		return nil
	}
	return t.checkSketch(job, sketch)
}

func (t *Term) checkSketch(job *ledger.Job, sketch *protocol.Sketch) error {
	if sketch.Plan == nil || sketch.Bound > sketch.Cost {
		return errBadTeam
	}
	_, err := t.assign(job, sketch.Plan, nil, tree.Summary{Cost: sketch.Cost, Bound: sketch.Bound}, problem.StopRunning)
	return err
}

// restartEntry verifies the restart that a holder proposes. It returns nil if there is none, or its job or chunks are gone.
func (t *Term) restartEntry(s protocol.Sync) (*tree.Restart, error) {
	var job ledger.Job
	parts := 0
	t.Read(func(l *ledger.Ledger) {
		if j := l.Job(s.Job); s.Restart != nil && j != nil && j.Book != nil && l.Has(s.Restart) {
			job, parts = *j, len(j.Book.Parts)
		}
	})
	if parts == 0 {
		return nil, nil
	}
	plan, err := t.planOf(&job)
	if err != nil {
		return nil, err
	}
	restart, err := protocol.GetRestart(t, s.Restart)
	if err != nil {
		return nil, err
	}
	return plan.Entry(restart, parts)
}

// openBook adds to a command the state of its plan's proof before any search. If the job or the plan's
// chunks are gone it adds nothing, and a job that is still there is then prepared again.
func (t *Term) openBook(command *ledger.Sync) error {
	var spec *protocol.Spec
	t.Read(func(l *ledger.Ledger) {
		if job := l.Job(command.Job); job != nil && job.Book == nil && l.Has(command.Plan) {
			spec = new(job.Spec)
		}
	})
	if spec == nil {
		return nil
	}
	plan, err := t.planOf(&ledger.Job{Submit: ledger.Submit{ID: command.Job, Spec: *spec}, Plan: command.Plan})
	if err != nil {
		return err
	}
	command.Book, command.Infeasible = plan.Book(), plan.Infeasible()
	return verifyTeams(plan, command.Book.Teams()...)
}
