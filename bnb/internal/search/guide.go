package search

import "github.com/muster/muster/bnb/internal/lp"

// guide is the root's last solution, or before that the prices', for the real kinds. Its bound and reduced costs hold for every team that is better than the best, so each
// better team fixes more, with no new solve.
type guide struct {
	bound               float64
	y, reduced          []float64 // nil until the root has been solved
	ranges              []lp.Range
	fractional, version int
}

// note copies a root that has just been solved.
func (g *guide) note(x *relaxation) {
	g.y, g.reduced, g.ranges = append(g.y[:0], x.point.Y...), append(g.reduced[:0], x.reduced...), append(g.ranges[:0], x.root.Ranges()...)
	g.bound = x.workspace.Certify(x.root.LP, g.reduced)
	g.y, g.reduced, g.ranges = g.y[:x.Real()], g.reduced[:x.Real()], g.ranges[:x.Real()]
	g.fractional, g.version = len(x.fractional), g.version+1
}

// within returns the ranges of the teams that cost at most so much more than the bound.
func (g *guide) within(room float64) []lp.Range {
	ranges := make([]lp.Range, len(g.ranges))
	for i, r := range g.ranges {
		ranges[i] = affordable(r, g.reduced[i], max(room, 0))
	}
	return ranges
}

func freeCount(ranges []lp.Range) (free int) {
	for _, r := range ranges {
		if !r.Fixed() {
			free++
		}
	}
	return free
}
