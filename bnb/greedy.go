package bnb

import (
	"context"
	"math"

	"github.com/muster/muster/bnb/internal/lagrange"
	"github.com/muster/muster/bnb/internal/localsearch"
	"github.com/muster/muster/bnb/internal/technique"
	"github.com/muster/muster/internal/tree"
)

// sketch is the answer until the search has a better one. Its plan has a whole team and no parts, and proves only
// the summary's bound. Without a plan it costs more than any team.
type sketch struct {
	plan *Presolved
	tree.Summary
}

// sketch finds a greedy team, if the job is so large that presolve will take long.
func (job *Job) sketch(ctx context.Context, settings Settings) sketch {
	const quickPairs = 2_000_000
	m, team := job.model.Model, []int32(nil)
	if m.Pairs() > quickPairs && !m.Partial() && settings.first == nil && settings.Method == nil && !settings.Off.Has(technique.Sketch) {
		starts := job.flag(settings.Start)
		team = localsearch.Greedy(ctx, m, func(i int32) bool { return starts[i] })
	}
	if team == nil {
		return sketch{Summary: tree.Summary{Cost: math.MaxInt64}}
	}
	cost, bound := job.model.RequiredCost()+m.CostOf(team), job.model.RequiredCost()+m.RoundUp(lagrange.Floor(m))
	return sketch{&Presolved{chosen: team, base: cost}, tree.Summary{Cost: cost, Bound: bound}}
}

// Sketch returns a quick team for a job whose presolve will take long, as a plan without parts for [Job.Answer], with its
// cost and a bound. For any other job the plan is nil.
func (job *Job) Sketch(ctx context.Context, settings Settings) (*Presolved, tree.Summary) {
	s := job.sketch(ctx, settings)
	return s.plan, s.Summary
}

// mend returns a search's summary with the sketch's cost and bound, where those are better.
func (s sketch) mend(sum tree.Summary) tree.Summary {
	sum.Cost, sum.Bound = min(sum.Cost, s.Cost), max(sum.Bound, s.Bound)
	return sum
}
