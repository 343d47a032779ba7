package ledger

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/tree"
	"github.com/muster/muster/problem"
)

// State is where a job is in its life.
type State string

// The states of a job. The first two are active, and the last three have ended.
const (
	Queued    State = "queued"
	Running   State = "running"
	Paused    State = "paused"
	Done      State = "done"
	Cancelled State = "cancelled"
	Failed    State = "failed"
)

// mostLosses is how many workers in a row may be lost on the same work before that work is taken for the cause, and the job
// fails.
const mostLosses = 6

// Job is one instance and its search so far.
//
// The job's book (a tree.Book) lists the subtrees that are still to be searched, and which of them are leased. A Hold adds which
// thread has a lease, so the holds match the book's leases, in the same order. Until the job has been presolved it has no book,
// and its only possible hold is the lease to prepare it. A job that is not active has no holds: its leased subtrees have been opened again.
type Job struct {
	Submit
	State     State              `json:"state"`
	Reason    problem.StopReason `json:"reason,omitempty"` // why it is not active
	Failure   string             `json:"failure,omitempty"`
	Submitted time.Time          `json:"submitted"`
	Stopped   time.Time          `json:"stopped,omitzero"`
	Running   time.Duration      `json:"running"`            // the time during which some holder had a lease in it
	Served    time.Duration      `json:"served"`             // the running time, summed over the threads that were on the job
	Declined  string             `json:"declined,omitempty"` // why a holder gave the job back; the next report clears it
	Notified  Notified           `json:"notified,omitzero"`

	Search
	First   *Search            `json:"first,omitempty"`   // the first search, once Search is the second
	Pending problem.StopReason `json:"pending,omitempty"` // why the first search ended
	Stage   int                `json:"stage,omitempty"`   // how often the job has switched between its two searches
	Holds   []Hold             `json:"holds,omitempty"`
	History tree.History       `json:"history,omitempty"`

	changed bool // the job's search has changed since settle last ran
}

// Search is the state of one search.
type Search struct {
	Pairs      int64                 `json:"pairs,omitempty"` // of a performer and a task, in the presolved job
	Presolved  protocol.Blob         `json:"plan,omitempty"`
	Restarts   []protocol.Blob       `json:"restarts,omitempty"` // those that the book has taken
	Losses     int                   `json:"losses,omitempty"`   // workers lost while preparing the search
	Infeasible bool                  `json:"infeasible,omitempty"`
	Book       *tree.Book            `json:"book,omitempty"`
	Warm       map[int]protocol.Blob `json:"warm,omitempty"`   // by part: its warm start
	Prices     map[int]protocol.Blob `json:"prices,omitempty"` // by part: the prices and cells of its present round
}

// threads returns how many threads are at work on the job's leases.
func (j *Job) threads() (count int) {
	for _, h := range j.Holds {
		count += 1 + h.Helpers
	}
	return count
}

// Active reports whether the job is queued or running.
func (j *Job) Active() bool { return j.State == Queued || j.State == Running }

// Ended reports whether the job is done, cancelled or failed.
func (j *Job) Ended() bool { return !j.Active() && j.State != Paused }

// Open returns the number of leases that could be given out now.
func (j *Job) Open() int {
	if j.Book == nil {
		return 1 - len(j.Holds)
	}
	return j.Book.OpenCount()
}

// Takes reports whether a team of the given stage would become the best of its part. The job may be nil.
func (j *Job) Takes(stage int, team tree.Team) bool {
	return j != nil && j.Active() && j.Stage == stage && j.Book != nil && j.Book.Betters(team)
}

// Learns reports whether a sync without a lease brings a better bound for the search that the job is in now. The job may be
// nil.
func (j *Job) Learns(s protocol.Sync) bool {
	return j != nil && j.Active() && j.Stage == s.Stage && j.Book != nil && s.Lease.Fence == 0 && s.Report != nil && j.Book.Raises(*s.Report) &&
		s.Fingerprint == protocol.FingerprintOf(j.Presolved, j.Restarts)
}

// Best returns the best team of a part, if the job is active in the given stage and has that part. The job may be nil.
func (j *Job) Best(stage, part int) (team tree.Team, searched bool) {
	if j == nil || !j.Active() || j.Stage != stage || j.Book == nil || part < 0 || part >= len(j.Book.Parts) {
		return team, false
	}
	return j.Book.Parts[part].Best, true
}

// hear records a better team. A move counts only if it starts from the recorded team, since the leader has verified it on that.
func (j *Job) hear(news protocol.TeamNews) {
	if news.Change == nil {
		j.offer(news.Stage, news.Team)
	} else if best, searched := j.Best(news.Stage, news.Change.Part); searched {
		if team, follows := best.Changed(*news.Change); follows {
			j.offer(news.Stage, team)
		}
	}
}

func (j *Job) offer(stage int, team tree.Team) {
	if j.Takes(stage, team) {
		j.changed = j.Book.Offer(team)
	}
}

// pass adds elapsed time to the job's running time, if a holder is on the job.
func (j *Job) pass(elapsed time.Duration) {
	if len(j.Holds) > 0 {
		j.Running += elapsed
		j.Served += min(elapsed*time.Duration(j.threads()), 1<<62-j.Served)
	}
}

// report takes what a holder has done. wanted is how many open subtrees the job should have afterwards. Of a late or repeated
// report, it takes only the team.
func (j *Job) report(s *Sync, wanted int) {
	if s.Report != nil {
		j.offer(s.Stage, s.Report.Team)
	}
	if j.Learns(s.Sync) {
		j.Book.Learn(*s.Report)
		j.changed = true
	}
	k := j.holdOf(s)
	if k < 0 {
		return
	}
	j.Holds[k].Turn, j.Holds[k].Helpers = s.Lease.Turn+1, s.Helpers
	if j.changed, j.Declined = true, ""; s.Why != "" {
		j.Declined = fmt.Sprintf("worker %s gave it back: %s", s.Holder.Worker, s.Why)
	}
	switch {
	case s.Failure != "":
		j.fail(s.Failure)
	case j.Book == nil && s.Greedy != nil:
		j.Greedy = s.Greedy
		j.History = j.History.Add(j.Running.Milliseconds(), j.Summary())
	case j.Book == nil && s.Book != nil:
		j.Presolved, j.Book, j.Infeasible, j.Holds = s.Presolved, s.Book, s.Infeasible, nil
		for _, part := range j.Book.Parts {
			j.Pairs += part.Size
		}
	case j.Book != nil && s.Report != nil:
		if s.Leaving {
			wanted = 0
		}
		j.update(s, wanted)
	}
}

// update enters a holder's report in the book, and records the restart or the warm start that comes with it.
func (j *Job) update(s *Sync, wanted int) {
	// A subtree's count of lost workers is cleared when its search moves to another node. A search that never branches does not
	// move, so the count is also cleared once a lease has lasted for so many turns.
	const trustedAfter = 60 // turns; a subtree that is never branched on shows no other progress
	if err := j.Book.Update(s.Lease.Fence, *s.Report, wanted); errors.Is(err, tree.ErrOutside) {
		j.fail("internal error: " + err.Error())
		return
	}
	if j.Book.Restarts > len(j.Restarts) {
		j.Restarts = append(j.Restarts, s.Restart)
		delete(j.Warm, s.Report.Team.Part)
		delete(j.Prices, s.Report.Team.Part)
	}
	if part, proposed := s.Report.Team.Part, s.Report.Round; proposed != nil && j.Book.HasRound(part, proposed.ID) {
		if j.Prices == nil {
			j.Prices = map[int]protocol.Blob{}
		}
		j.Prices[part] = s.Prices
	}
	if s.Lease.Turn == trustedAfter {
		j.Book.Forgive(s.Lease.Fence)
	}
	if part := s.Report.Team.Part; s.Warm != nil && j.Warm[part] == nil {
		if j.Warm == nil {
			j.Warm = map[int]protocol.Blob{}
		}
		j.Warm[part] = s.Warm
	}
}

func anyone(protocol.Holder) bool { return true }

func only(holder protocol.Holder) func(protocol.Holder) bool {
	return func(h protocol.Holder) bool { return h == holder }
}

// release ends the holds of some holders, and opens their subtrees. If the holders were lost, it counts that against their
// work, and fails the job at every mostLosses-th loss. So a job that is resumed may lose as many workers again.
func (j *Job) release(whose func(protocol.Holder) bool, lost bool) {
	culprit := ""
	j.Holds = slices.DeleteFunc(j.Holds, func(h Hold) bool {
		switch {
		case !whose(h.Holder):
			return false
		case j.Book == nil && lost:
			if j.Losses++; j.Losses%mostLosses == 0 {
				culprit = "preparing it"
			}
		case lost:
			if j.Book.Lose(h.Fence)%mostLosses == 0 {
				culprit = "on the same subtree"
			}
		case j.Book != nil:
			j.Book.Release(h.Fence)
		}
		return true
	})
	if culprit != "" {
		j.fail(fmt.Sprintf("%d workers in a row were lost while %s; they may lack memory. Check their logs, then resume the job", mostLosses, culprit))
	}
}

// settle runs after every command. It drops the holds whose subtrees are gone, adds to the history, and ends the search if it
// is proved, has met its gap or target, or is out of time.
func (j *Job) settle(now time.Time) {
	if j.changed && j.Book != nil {
		j.dropEndedHolds()
		sum := j.Book.Tighten()
		if j.First == nil {
			sum = j.withGreedy(sum)
			j.History = j.History.Add(j.Running.Milliseconds(), sum)
		}
		switch rule := j.Spec.Settings.StopRule; {
		case !j.Active():
		case j.Book.Done():
			j.end(problem.StopProved)
		case j.First == nil && rule.IsSet() && rule.Met(sum):
			j.end(problem.StopGap)
		}
	}
	switch j.changed = false; {
	case !j.Active():
	case j.OutOfTime(0):
		j.stop(Done, problem.StopTimeLimit)
	case j.owesSecondSearch() && (j.OutOfTime(j.TimeForSecondSearch()) || j.Overdue(now.Add(j.TimeForSecondSearch()))):
		j.end(problem.StopTimeLimit)
	}
}

// OutOfTime reports whether the job's time limit is reached once it has run for so much longer.
func (j *Job) OutOfTime(more time.Duration) bool {
	return j.TimeLimit > 0 && j.Running+more >= j.TimeLimit
}

func (j *Job) fail(why string) {
	j.Failure = why
	j.stop(Failed, problem.StopInterrupted)
}

func (j *Job) stop(state State, reason problem.StopReason) {
	j.State, j.Reason = state, reason
	j.release(anyone, false)
}
