package ledger

import (
	"time"

	"github.com/muster/muster/internal/tree"
	"github.com/muster/muster/problem"
)

// A job with a plan to keep has two searches. The first finds the best objective, and the second the fewest newcomers among
// the teams of that objective. This file only switches between the two. What the second searches for is decided by
// bnb.Job.SecondSearch, which the worker that prepares it calls just as bnb.Solve does.

// owesSecondSearch reports whether the job is in its first search, and a second is to follow.
func (j *Job) owesSecondSearch() bool {
	return j.Spec.Keep != nil && j.First == nil && j.Book != nil && !j.Infeasible
}

// TimeForSecondSearch returns how long before a limit the first search must end. That is a third of the running time so far,
// which leaves the second search a quarter of the whole.
func (j *Job) TimeForSecondSearch() time.Duration {
	if j.Spec.Keep == nil {
		return 0
	}
	return j.Running / (tree.SecondSearchDivisor - 1)
}

// end ends the present search. If a second search is due, the job goes on to that, and otherwise it is done.
func (j *Job) end(reason problem.StopReason) {
	switch {
	case j.owesSecondSearch():
		j.release(anyone, false)
		j.First, j.Search, j.Pending, j.Stage = new(j.Search), Search{}, reason, j.Stage+1
	case j.First != nil:
		j.stop(Done, j.Pending)
	default:
		j.stop(Done, reason)
	}
}

// reopen drops the second search and goes back to the first, if the first was not proved.
func (j *Job) reopen() {
	if j.First != nil && j.Pending != problem.StopProved {
		j.release(anyone, false)
		j.Search, j.First, j.Pending, j.Stage = *j.First, nil, "", j.Stage+1
	}
}
