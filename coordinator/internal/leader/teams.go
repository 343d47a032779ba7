package leader

import (
	"sync"
	"time"

	"github.com/muster/muster/coordinator/internal/ledger"
	"github.com/muster/muster/internal/bridge"
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/tree"
	"github.com/muster/muster/transport"
)

// The leader adds up the workers' gains in its own copy of each part, which verifies every one of them. It then records how that
// copy's best team differs from the ledger's, and broadcasts that change. All the gains that arrive during one commit go into the
// next, so the number of commits and broadcasts does not grow with the number of workers.

const recordedTeams = transport.Topic[protocol.TeamNews](protocol.RecordedSubject)

// partID names a part in one stage of a job.
type partID struct {
	job         string
	stage, part int
}

// unrecordedGains lists the parts in which the leader's team may be better than the ledger's.
type unrecordedGains struct {
	parts sync.Map      // a set of partID
	some  chan struct{} // has an item while the set may not be empty
}

// partOnRecord returns the leader's copy of a part, whose team is at least as good as the recorded one. It returns a nil part if
// the job no longer searches that part.
func (t *Term) partOnRecord(id partID) (part bridge.Part, recorded tree.Team, err error) {
	var job ledger.Job
	searched := false
	_ = t.view(id.job, func(j *ledger.Job) { job = *j; recorded, searched = j.Best(id.stage, id.part) })
	if !searched {
		return nil, recorded, nil
	}
	presolved, err := t.presolvedOf(&job)
	if err != nil {
		return nil, recorded, err
	}
	if part = bridge.PartOf(presolved, id.part); part != nil && recorded.Cost < part.Best().Cost {
		part.Merge(recorded)
	}
	return part, recorded, nil
}

// takeGain verifies a gain that a worker has sent. One that is lost or refused here comes again with its finder's next report.
func (t *Term) takeGain(news protocol.TeamNews) {
	if news.Change == nil {
		return
	}
	id := partID{news.Job, news.Stage, news.Change.Part}
	part, _, _ := t.partOnRecord(id)
	if part == nil {
		return
	}
	if c := news.Change; c.Bits != nil {
		part.Merge(tree.Team{Part: c.Part, Cost: c.Cost, Bits: c.Bits})
	} else {
		part.Apply(c.Move)
	}
	t.gains.parts.Store(id, true)
	select {
	case t.gains.some <- struct{}{}:
	default:
	}
}

// recordGains runs for the whole term. It pauses after each round of commits, for longer if it had much to broadcast.
func (t *Term) recordGains() {
	const leastPause, perWorker, perByte = 5 * time.Millisecond, 100 * time.Microsecond, 5 * time.Microsecond
	for {
		select {
		case <-t.ctx.Done():
			return
		case <-t.gains.some:
		}
		pause := leastPause + time.Duration(t.workers.size())*perWorker
		for id := range t.gains.parts.Range {
			t.gains.parts.Delete(id)
			change, _ := t.record(id.(partID))
			pause += time.Duration(change.Bytes()) * perByte
		}
		t.sleep(pause)
	}
}

// record commits and broadcasts the leader's best team of a part, if that is better than the ledger's.
func (t *Term) record(id partID) (change tree.Change, err error) {
	var spec protocol.Spec
	if t.view(id.job, func(j *ledger.Job) { spec = j.Spec }) != nil {
		return change, nil // the job is gone, so there is nothing to record
	}
	recording := &t.loaded.of(id.job, spec).recording
	recording.Lock()
	defer recording.Unlock()
	part, recorded, err := t.partOnRecord(id)
	if part == nil || part.Best().Cost >= recorded.Cost {
		return change, err
	}
	change = recorded.ChangeTo(part.Best())
	news := protocol.TeamNews{Job: id.job, Stage: id.stage, Change: &change}
	if err := t.apply(ledger.Command{Team: &news}); err != nil {
		return change, err
	}
	taken := false
	if _ = t.view(id.job, func(j *ledger.Job) { recorded, taken = j.Best(id.stage, id.part) }); taken && recorded.Cost == change.Cost {
		recordedTeams.Publish(t.conn, news)
	}
	return change, nil
}

// takeReportedTeam makes sure that the ledger has a team as good as the one that a report has pruned against, and then takes the
// members out of the report. A team that is no better than the ledger's needs no check: a search that pruned against it closed
// nothing that the best team would have left open. complete is false if a better team has come without its members.
func (t *Term) takeReportedTeam(s protocol.Sync) (complete bool, err error) {
	team := s.Report.Team
	id := partID{s.Job, s.Stage, team.Part}
	better := func() (is bool) {
		t.Read(func(l *ledger.Ledger) { is = l.Job(s.Job).Takes(s.Stage, team) })
		return is
	}
	for s.Report.Team.Bits = nil; better(); { // a second try is needed only if the leader's copy of the job was dropped meanwhile
		part, _, err := t.partOnRecord(id)
		switch {
		case err != nil:
			return false, err
		case part == nil:
			return !better(), nil
		case team.Bits == nil && part.Best().Cost > team.Cost:
			return false, nil
		case team.Bits != nil:
			if part.Merge(team); part.Best().Cost > team.Cost {
				return false, errBadTeam
			}
		}
		if _, err := t.record(id); err != nil {
			return false, err
		}
	}
	return true, nil
}
