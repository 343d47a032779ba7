package leader

import (
	"github.com/muster/muster/coordinator/internal/ledger"
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/tree"
	"github.com/muster/muster/transport"
)

// sync verifies and commits what a holder has done, and tells it what to do next.
func (t *Term) sync(s protocol.Sync) (grant protocol.Grant, err error) {
	t.roll.expect(s.Holder.Worker)
	command := &ledger.Sync{Sync: s, Threads: t.roll.threads()}
	changes := s.Lease.Fence != 0
	if s.Report != nil {
		better, err := t.verify(s.Job, s.Report.Team)
		if err != nil {
			return grant, err
		}
		changes = changes || better
	}
	if s.Plan != nil {
		if err := t.openBook(command); err != nil {
			command.Failure = "the plan was refused: " + err.Error()
		}
	}
	t.Read(func(l *ledger.Ledger) { changes = changes || l.HasOpenWork() })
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
	plan, err := t.models.of(id, job.Spec).loadPlan(t, job.Plan)
	if err != nil {
		return false, err
	}
	return true, plan.verify([]tree.Team{team})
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
	plan, err := t.models.of(command.Job, *spec).loadPlan(t, command.Plan)
	if err != nil {
		return err
	}
	command.Book, command.Infeasible = plan.Book(), plan.Infeasible()
	return plan.verify(command.Book.Teams())
}
