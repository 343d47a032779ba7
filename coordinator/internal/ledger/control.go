package ledger

import (
	"slices"
	"time"

	"github.com/muster/muster/internal/tree"
	"github.com/muster/muster/problem"
)

// Action is something that a client or the leader's clock does to a job.
type Action string

// The actions. One that does not fit the job's state does nothing.
const (
	Pause    Action = "pause"
	Resume   Action = "resume"
	Cancel   Action = "cancel"
	Delete   Action = "delete"
	Deadline Action = "deadline" // the leader's clock has passed the job's Until
	Expire   Action = "expire"   // Delete, unless the job was resumed meanwhile
)

// Control is an action on a job.
type Control struct {
	Job    string `json:"job"`
	Action Action `json:"action"`

	// For Resume: how much longer the job may run, and until when. If one of them is zero, the job keeps its old limit of that
	// kind, unless it has reached that limit.
	TimeLimit time.Duration `json:"time_limit,omitempty"`
	Until     time.Time     `json:"until,omitzero"`
}

func (l *Ledger) control(c *Control) {
	switch j := l.Job(c.Job); {
	case j == nil:
	case c.Action == Delete || c.Action == Expire && j.Ended():
		delete(l.byID, j.ID)
		l.Jobs = slices.DeleteFunc(l.Jobs, func(other *Job) bool { return other == j })
		l.dropChunks(j.Chunks())
	case c.Action == Pause && j.Active():
		j.stop(Paused, problem.StopInterrupted)
	case c.Action == Cancel && (j.Active() || j.State == Paused):
		j.stop(Cancelled, problem.StopInterrupted)
		j.Stopped = l.Now
	case c.Action == Deadline && j.Active() && j.Overdue(l.Now):
		j.stop(Done, problem.StopTimeLimit)
	case c.Action == Resume && j.State != Cancelled && j.Reason != problem.StopProved:
		j.resume(c, l.Now)
	}
}

// Overdue reports whether the job's deadline has come.
func (j *Job) Overdue(now time.Time) bool { return !j.Until.IsZero() && !now.Before(j.Until) }

// resume queues a job again, and lifts the limit, gap or target that stopped it. A job with a plan to keep goes back to its
// first search if that was not proved, unless the job was only paused or had failed, and gets no new limit.
func (j *Job) resume(c *Control, now time.Time) {
	var margin time.Duration
	if j.State == Done || c.TimeLimit > 0 || !c.Until.IsZero() {
		margin = j.TimeForSecondSearch()
		j.reopen()
	}
	if c.TimeLimit > 0 {
		j.TimeLimit = j.Running + c.TimeLimit
	} else if j.OutOfTime(margin) {
		j.TimeLimit = 0
	}
	if !c.Until.IsZero() || j.Overdue(now.Add(margin)) {
		j.Until = c.Until
	}
	if j.Reason == problem.StopGap {
		j.Spec.Settings.StopRule = tree.StopRule{}
	}
	if !j.Active() {
		j.State, j.Reason, j.Failure, j.Stopped = Queued, "", "", time.Time{}
	}
}
