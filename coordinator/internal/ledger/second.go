package ledger

import (
	"time"

	"github.com/muster/muster/internal/tree"
	"github.com/muster/muster/problem"
)

// A job with a plan to keep has two searches: for the best objective, and then its sequel for the fewest newcomers at that
// objective. If the first was not proved, resuming the job goes back to it.

func (j *Job) owesSecondSearch() bool {
	return j.Spec.Keep != nil && j.First == nil && j.Book != nil && !j.Infeasible
}

// ForSequel returns how long before a limit the first search gives way, so that the sequel has a quarter of the time.
func (j *Job) TimeForSecondSearch() time.Duration {
	if j.Spec.Keep == nil {
		return 0
	}
	return j.Running / (tree.SecondSearchDivisor - 1)
}

// end ends the search, and with the last one the job.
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

// reopen goes back to a first search that a limit has ended.
func (j *Job) reopen() {
	if j.First != nil && j.Pending != problem.StopProved {
		j.release(anyone, false)
		j.Search, j.First, j.Pending, j.Stage = *j.First, nil, "", j.Stage+1
	}
}
