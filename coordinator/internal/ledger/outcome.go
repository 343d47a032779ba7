package ledger

import (
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/tree"
)

// HasTeam reports whether the job has a summary and an outcome.
func (j *Job) HasTeam() bool { return j.Book != nil || j.Sketch != nil || j.First != nil }

// Summary returns how far a job is that has a team. Its cost and bound are never those of a sequel, which counts newcomers.
func (j *Job) Summary() tree.Summary {
	switch {
	case j.First != nil:
		sum := j.withSketch(j.First.Book.Summary())
		if j.Book != nil {
			sum.Nodes += j.Book.Nodes
		}
		return sum
	case j.Book == nil:
		return j.withSketch(tree.Summary{Cost: j.Sketch.Cost})
	}
	return j.withSketch(j.Book.Summary())
}

func (j *Job) withSketch(sum tree.Summary) tree.Summary {
	if j.Sketch != nil {
		sum.Cost, sum.Bound = min(sum.Cost, j.Sketch.Cost), max(sum.Bound, j.Sketch.Bound)
	}
	return sum
}

// Outcome returns the best team of a job that has one. It shares no memory that the ledger will change.
func (j *Job) Outcome() protocol.Outcome {
	search, sum := &j.Search, j.Summary()
	switch {
	case j.First != nil && j.Book != nil:
		sum = j.Book.Summary()
	case j.Sketch != nil && j.Sketch.Cost == sum.Cost:
		return protocol.Outcome{Plan: j.Sketch.Plan, Cost: sum.Cost, Bound: sum.Bound}
	case j.First != nil:
		search = j.First
	}
	return protocol.Outcome{Plan: search.Plan, Restarts: search.Restarts, Teams: search.Book.Teams(), Cost: sum.Cost, Bound: sum.Bound}
}
