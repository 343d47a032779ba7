package engine

import (
	"context"
	"math"

	"github.com/muster/muster/internal/engine/lagrange"
	"github.com/muster/muster/internal/engine/localsearch"
	"github.com/muster/muster/internal/engine/technique"
	"github.com/muster/muster/internal/tree"
)

// Sketch is the answer until the search has a better one. Its plan has a whole team and no parts, and proves only
// the summary's bound. Without a plan it costs more than any team.
type Sketch struct {
	Plan *Plan
	tree.Summary
}

// Sketch finds a greedy team, if the job is so large that presolve will take long.
func (job *Job) Sketch(ctx context.Context, settings Settings) Sketch {
	const quickPairs = 2_000_000
	m, team := job.model, []int32(nil)
	if m.Pairs() > quickPairs && settings.Method == nil && !settings.Off.Has(technique.Sketch) {
		starts := job.flag(settings.Start)
		team = localsearch.Greedy(ctx, m, func(i int32) bool { return starts[i] })
	}
	if team == nil {
		return Sketch{Summary: tree.Summary{Cost: math.MaxInt64}}
	}
	cost, bound := job.RequiredCost()+m.CostOf(team), job.RequiredCost()+m.RoundUp(lagrange.Floor(m))
	return Sketch{&Plan{Chosen: team, Base: cost}, tree.Summary{Cost: cost, Bound: bound}}
}

// Mend returns a search's summary with the sketch's cost and bound, where those are better.
func (s Sketch) Mend(sum tree.Summary) tree.Summary {
	sum.Cost, sum.Bound = min(sum.Cost, s.Cost), max(sum.Bound, s.Bound)
	return sum
}
