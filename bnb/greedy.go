package bnb

import (
	"context"
	"math"

	"github.com/muster/muster/bnb/internal/lagrange"
	"github.com/muster/muster/bnb/internal/localsearch"
	"github.com/muster/muster/bnb/internal/technique"
	"github.com/muster/muster/internal/tree"
)

// GreedyTeam finds a quick team and a weak bound for a job so large that presolve will take long: one of over two million pairs
// of a performer and a task. The outcome can go to [Job.Answer] until the search has a better one.
//
// There is no greedy team for a smaller job, one whose question lets work stay undone, a second search, or another method
// than the default. The outcome then has no presolved job, and costs more than any team.
func (job *Job) GreedyTeam(ctx context.Context, settings Settings) (o Outcome, found bool) {
	const quickPairs = 2_000_000
	m, team := job.model.Model, []int32(nil)
	if m.Pairs() > quickPairs && !m.Partial() && settings.first == nil && settings.Method == nil && !settings.Off.Has(technique.Sketch) {
		starts := job.flag(settings.Start)
		team = localsearch.Greedy(ctx, m, func(i int32) bool { return starts[i] })
	}
	if team == nil {
		return Outcome{Summary: tree.Summary{Cost: math.MaxInt64}}, false
	}
	cost, bound := job.model.RequiredCost()+m.CostOf(team), job.model.RequiredCost()+m.RoundUp(max(lagrange.Floor(m), lagrange.Counting(m)))
	return Outcome{Plan: &Presolved{chosen: team, base: cost}, Summary: tree.Summary{Cost: cost, Bound: bound}}, true
}

// withGreedy returns the outcome with the greedy team in place of its own, if that is cheaper, and with the better of the two
// bounds. On a cluster the ledger does this, in Job.Outcome, where a tie goes to the greedy team.
func (o Outcome) withGreedy(greedy Outcome) Outcome {
	if greedy.Cost < o.Cost {
		o.Plan, o.Teams = greedy.Plan, nil
	}
	o.Summary = o.Merge(greedy.Cost, greedy.Bound)
	return o
}
