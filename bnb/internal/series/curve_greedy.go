package series

import (
	"context"
	"slices"

	"github.com/muster/muster/bnb/internal/localsearch"
	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/problem"
)

// greedyPoints returns a first point for every size of a curve of undone weight, in about the time of one brief search. The
// team of size k is the first k members of a greedy team. Where capacities bind, the first k members of fullTeam, busiest
// first, are tried too, and the better of the two teams is taken.
func (p *curveSearch) greedyPoints(ctx context.Context, first, last int) ([]problem.Point, error) {
	m := p.whole.Model
	families := []localsearch.Prefixes{localsearch.GreedyPrefixes(ctx, m)}
	if m.Binds() && ctx.Err() == nil {
		team, err := p.fullTeam(ctx)
		if err != nil {
			return nil, err
		}
		if team != nil {
			families = append(families, localsearch.BusiestFirst(m, team))
		}
	}
	names, longest := make([][]string, len(families)), 0
	for f, family := range families {
		names[f], longest = namesOf(p.in, family.Members), max(longest, len(family.Members))
	}
	var points []problem.Point
	bounds := localsearch.LeastUndone(m)
	for size := first; size <= min(last, max(longest, first)) && !p.ends(points); size++ {
		point := problem.Point{Size: size, LowerBound: decimal.Float(bounds[size], p.whole.WeightPlaces), Performers: []string{}}
		for f, family := range families {
			k := min(size, len(family.Members))
			if undone := decimal.Float(family.Undone[k], p.whole.WeightPlaces); point.Objective == nil || undone < *point.Objective {
				point.Objective, point.Performers = &undone, names[f][:k:k]
			}
		}
		points = append(points, point)
	}
	return points, nil
}

// fullTeam searches briefly for the fewest performers who do all the work that can be done. It returns nil if it finds no team.
func (p *curveSearch) fullTeam(ctx context.Context) ([]int32, error) {
	in := *p.in
	in.MaxTeam, in.AllowUnassigned, in.Performers = nil, true, slices.Clone(in.Performers)
	for i := range in.Performers {
		in.Performers[i].Cost = nil
	}
	result, err := p.solve(ctx, Step{Instance: &in, Brief: true, Tick: func(int64) {}})
	if err != nil {
		return nil, err
	}
	return teamOf(result.Performers(), numbersByName(&in)), nil
}
