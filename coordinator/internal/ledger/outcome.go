package ledger

import (
	"cmp"

	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/tree"
	"github.com/muster/muster/problem"
)

// HasTeam reports whether the job has a summary and an outcome.
func (j *Job) HasTeam() bool { return j.Book != nil || j.Greedy != nil || j.First != nil }

// Summary returns how far a job has come, counting its greedy team. The job must have a team. The cost and the bound are always
// those of the first search, since the second counts newcomers.
func (j *Job) Summary() tree.Summary {
	switch {
	case j.First != nil:
		sum := j.withGreedy(j.First.Book.Summary())
		if j.Book != nil {
			sum.Nodes += j.Book.Nodes
		}
		return sum
	case j.Book == nil:
		return j.withGreedy(tree.Summary{Cost: j.Greedy.Cost})
	}
	return j.withGreedy(j.Book.Summary())
}

func (j *Job) withGreedy(sum tree.Summary) tree.Summary {
	if j.Greedy == nil {
		return sum
	}
	return sum.Merge(j.Greedy.Cost, j.Greedy.Bound)
}

// Outcome returns a job's best team: the second search's if that has begun, else the greedy team unless the first search has a
// cheaper one. The job must have a team. The outcome shares no memory that the ledger will change.
func (j *Job) Outcome() protocol.Outcome {
	search, sum := &j.Search, j.Summary()
	switch {
	case j.First != nil && j.Book != nil:
		sum = j.Book.Summary()
	case j.Greedy != nil && j.Greedy.Cost == sum.Cost:
		return protocol.Outcome{Presolved: j.Greedy.Presolved, Cost: sum.Cost, Bound: sum.Bound}
	case j.First != nil:
		search = j.First
	}
	return protocol.Outcome{Presolved: search.Presolved, Restarts: search.Restarts, Teams: search.Book.Teams(), Cost: sum.Cost, Bound: sum.Bound}
}

// Size returns the number of members of a priced job's best team, or 0 if only its plan can tell.
func (j *Job) Size() int {
	if j.Book == nil || j.First != nil || !j.Display.Priced || j.Display.Free || j.Infeasible || j.Spec.Question.Minimised() != problem.TeamCost ||
		j.Greedy != nil && j.Greedy.Cost == j.Summary().Cost {
		return 0
	}
	return j.Display.Required + j.Book.PaidMembers()
}

// Undone returns how many units no team can do, once the job has been presolved.
func (j *Job) Undone() int64 {
	if book := cmp.Or(j.First, &j.Search).Book; book != nil {
		return book.Missing
	}
	return 0
}
