package leader

import (
	"github.com/muster/muster/bnb"
	"github.com/muster/muster/coordinator/internal/ledger"
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/tree"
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
	t.Read(func(l *ledger.Ledger) { changes = changes || l.HasOpenWork() || l.Job(s.Job).Learns(s) })
	if changes {
		if err := t.apply(ledger.Command{Sync: command}); err != nil {
			return grant, err
		}
	}
	t.Read(func(l *ledger.Ledger) { grant = l.Grant(s.Holder, command.Threads) })
	t.roll.granted(s.Holder, grant.Lease.Fence == 0 && !s.Leaving)
	if t.dispatch(); command.Book != nil {
		transport.Notices.Publish(t.conn, protocol.Notice{Planned: true})
	}
	return grant, nil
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
	plan, err := t.models.of(command.Job, *spec).plans.Load(t, command.Plan, nil, bnb.Settings{})
	if err != nil {
		return err
	}
	command.Book, command.Infeasible = plan.Book(), plan.Infeasible()
	return verifyTeams(plan, command.Book.Teams()...)
}
