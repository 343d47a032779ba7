package coordinator

import (
	"errors"

	"github.com/muster/muster/internal/coordinator/ledger"
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/transport"
	"github.com/muster/muster/internal/tree"
)

var errBadTeam = errors.New("the team does not do all the work, or does not cost what it says")

// sync verifies and commits what a holder has done, and tells it what to do next.
func (t *term) sync(s protocol.Sync) (grant protocol.Grant, err error) {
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
		if command.Book, command.Infeasible, err = t.openBook(s.Job, s.Plan); err != nil {
			command.Failure = "the plan was refused: " + err.Error()
		}
	}
	t.read(func(l *ledger.Ledger) { changes = changes || l.HasOpenWork() })
	if changes {
		if err := t.apply(ledger.Command{Sync: command}); err != nil {
			return grant, err
		}
	}
	t.read(func(l *ledger.Ledger) {
		grant = l.Grant(s.Holder, command.Threads)
		if grant.Lease.Fence != 0 || s.Leaving {
			return
		}
		if holder, found := t.roll.nudge(l); found {
			transport.Notices.Publish(t.conn, protocol.Notice{Split: &holder})
		}
	})
	return grant, nil
}

// record commits a broadcast team.
func (t *term) record(news protocol.TeamNews) {
	if better, err := t.verify(news.Job, news.Team); better && err == nil {
		_ = t.apply(ledger.Command{Team: &news}) // if it fails, the team comes again in its finder's report
	}
}

// verify checks a team if it is better than the job's best. Any other is not recorded, and pruning
// against it was safe.
func (t *term) verify(id string, team tree.Team) (better bool, err error) {
	var plan protocol.Blob
	t.read(func(l *ledger.Ledger) {
		if job := l.Job(id); job.Betters(team) && job.Active() {
			plan = job.Plan
		}
	})
	if plan == nil {
		return false, nil
	}
	loaded, err := t.models.of(id).loadPlan(t, plan)
	if err == nil && !loaded.proof.Parts[team.Part].Verify(team) {
		err = errBadTeam
	}
	return true, err
}

// openBook returns the state of a plan's proof before any search.
func (t *term) openBook(id string, plan protocol.Blob) (book *tree.Book, infeasible bool, err error) {
	loaded, err := t.models.of(id).loadPlan(t, plan)
	if err != nil {
		return nil, false, err
	}
	for k, part := range loaded.Parts {
		if !loaded.proof.Parts[k].Verify(part.First) {
			return nil, false, errBadTeam
		}
	}
	return loaded.Book(), loaded.Infeasible, nil
}
