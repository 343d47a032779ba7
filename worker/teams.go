package worker

import (
	"time"

	"github.com/muster/muster/internal/bridge"
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/tree"
	"github.com/muster/muster/transport"
)

// A worker sends each gain to the leader, as a change to the last team that it knows the ledger to have. The leader adds up the
// gains of all workers, records them, and broadcasts the changes of the recorded team. The worker merges that team into its own.

const recordedTeams = transport.Topic[protocol.TeamNews](protocol.RecordedSubject)

// sendGain tells the leader of a team that is better than the recorded one. It returns how long the thread should wait before it
// sends another, so that gains do not come faster than the leader can verify them or a slow link can carry them.
func (t *thread) sendGain(stage int, best tree.Team) (pause time.Duration) {
	const leastPause, perByte = 20 * time.Millisecond, 20 * time.Microsecond
	recorded, known := t.job.recorded.Team(best.Part)
	if known && recorded.Cost <= best.Cost {
		return 0
	}
	change := recorded.ChangeTo(best)
	transport.Teams.Publish(t.conn, protocol.TeamNews{Job: t.job.id, Stage: stage, Change: &change})
	return max(leastPause, time.Duration(change.Bytes())*perByte)
}

// receive takes a change that the leader has recorded.
func (w *worker) receive(news protocol.TeamNews) {
	if j := w.jobs.find(news.Job); j != nil && news.Change != nil && int64(news.Stage) == j.stage.Load() && j.follow(*news.Change) {
		w.teamsReceived.Add(1)
	}
}

// follow notes a change of the recorded team, merges that team into the part's best, and reports whether the best has gained.
func (j *job) follow(change tree.Change) (gained bool) {
	recorded, advanced := j.recorded.Hear(change)
	presolved := j.cache.Loaded()
	if !advanced || presolved == nil {
		return false
	}
	part := bridge.PartOf(presolved, change.Part)
	if part == nil {
		return false
	}
	best := part.Best()
	isOwn := change.Bits == nil && best.Cost < recorded.Cost && best.Reflects(change.Move) // and the best has gained more since
	return !isOwn && part.Merge(recorded) > 0
}
