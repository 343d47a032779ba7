package ledger

import (
	"errors"
	"slices"
	"time"

	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/tree"
	"github.com/muster/muster/problem"
)

// State is where a job is in its life.
type State string

// The states of a job.
const (
	Queued  State = "queued"
	Running State = "running"
	Done    State = "done"
	Failed  State = "failed"
)

// Job is one instance and its proof so far.
//
// Until it has a book, its one possible hold is on preparing it. From then on its holds are the book's
// leases. A job that has ended has no holds, and whatever it had not closed is open.
type Job struct {
	Submit
	State   State              `json:"state"`
	Reason  problem.StopReason `json:"reason,omitempty"` // why it ended
	Failure string             `json:"failure,omitempty"`
	Running time.Duration      `json:"running"` // time during which it had a hold

	Plan       protocol.Blob         `json:"plan,omitempty"`
	Infeasible bool                  `json:"infeasible,omitempty"`
	Book       *tree.Book            `json:"book,omitempty"`
	Warm       map[int]protocol.Blob `json:"warm,omitempty"` // by part
	Holds      []Hold                `json:"holds,omitempty"`
}

// Hold says who has a lease.
type Hold struct {
	protocol.Lease
	Holder protocol.Holder `json:"holder"`
}

// Active reports whether the job is queued or running.
func (j *Job) Active() bool { return j.State == Queued || j.State == Running }

// Open returns the number of leases that could be given out now.
func (j *Job) Open() int {
	if j.Book == nil {
		return 1 - len(j.Holds)
	}
	return j.Book.OpenCount()
}

// Betters reports whether the team would become the best of its part. The job may be nil.
func (j *Job) Betters(team tree.Team) bool { return j != nil && j.Book != nil && j.Book.Betters(team) }

func (j *Job) offer(team tree.Team) {
	if j.Betters(team) && j.Active() {
		j.Book.Offer(team)
	}
}

// report takes what a holder has done. Of a stale or repeated report it takes only the team.
func (j *Job) report(s *Sync, idle int) {
	if s.Report != nil {
		j.offer(s.Report.Team)
	}
	k := slices.Index(j.Holds, Hold{s.Lease, s.Holder})
	if k < 0 {
		return
	}
	j.Holds[k].Turn++
	switch {
	case s.Failure != "":
		j.fail(s.Failure)
	case j.Book == nil && s.Book != nil:
		j.Plan, j.Book, j.Infeasible, j.Holds = s.Plan, s.Book, s.Infeasible, nil
	case j.Book != nil && s.Report != nil:
		if s.Leaving {
			idle = 0
		}
		if err := j.Book.Update(s.Lease.Fence, *s.Report, idle); errors.Is(err, tree.ErrOutside) {
			j.fail("internal error: " + err.Error())
		} else if part := s.Report.Team.Part; s.Warm != nil && j.Warm[part] == nil {
			if j.Warm == nil {
				j.Warm = map[int]protocol.Blob{}
			}
			j.Warm[part] = s.Warm
		}
	}
}

func (j *Job) release(whose func(protocol.Holder) bool) {
	j.Holds = slices.DeleteFunc(j.Holds, func(h Hold) bool {
		if whose(h.Holder) && j.Book != nil {
			j.Book.Release(h.Fence)
		}
		return whose(h.Holder)
	})
}

// settle drops the holds whose subtrees are gone, and ends the job if it has reason to.
func (j *Job) settle() {
	if j.Book != nil && len(j.Holds) != len(j.Book.Leases) {
		j.Holds = slices.DeleteFunc(j.Holds, func(h Hold) bool {
			_, leased := j.Book.Leased(h.Fence)
			return !leased
		})
	}
	switch gap := j.Spec.Settings.Gap; {
	case !j.Active():
	case j.Book != nil && j.Book.Done():
		j.end(Done, problem.StopProved)
	case j.Book != nil && gap > 0 && j.Book.Summary().WithinGap(gap):
		j.end(Done, problem.StopGap)
	case j.OutOfTime(0):
		j.end(Done, problem.StopTimeLimit)
	}
}

// OutOfTime reports whether the job's time limit is reached once it has run for so much longer.
func (j *Job) OutOfTime(more time.Duration) bool {
	return j.TimeLimit > 0 && j.Running+more >= j.TimeLimit
}

func (j *Job) fail(why string) {
	j.Failure = why
	j.end(Failed, problem.StopInterrupted)
}

func (j *Job) end(state State, reason problem.StopReason) {
	j.State, j.Reason = state, reason
	j.release(func(protocol.Holder) bool { return true })
}
