package lptree

import (
	"math"

	"github.com/muster/muster/bnb/internal/lagrange"
	"github.com/muster/muster/bnb/internal/lp"
)

// Guide is the best fractional team that is known for the whole part, with its bound and reduced costs. It comes from the root's
// LP, or from the prices of a partial model before that LP is solved. Heuristics use it to see where good teams lie.
//
// The bound and the reduced costs hold for every team that is better than the best. So each time the best team improves,
// they rule out more performers, with no new solve. Each list has an entry for each real kind, and costs count in multiples
// of the part's Unit.
type Guide struct {
	Version    int // 0 until there is a guide, and one higher with each new guide
	Bound      float64
	Y, Reduced []float64
	Ranges     []lp.Range
	Fractional int // how many of Y are not whole
}

// guideByRoot makes the guide from a root that has just been solved.
func (x *Relaxation) guideByRoot() {
	g := &x.Guide
	g.Y, g.Reduced, g.Ranges = append(g.Y[:0], x.point.Y...), append(g.Reduced[:0], x.reduced...), append(g.Ranges[:0], x.root.Ranges()...)
	g.Bound = x.workspace.Certify(x.root.LP, g.Reduced)
	g.Y, g.Reduced, g.Ranges = g.Y[:x.Real()], g.Reduced[:x.Real()], g.Ranges[:x.Real()]
	g.Fractional, g.Version = len(x.fractional), g.Version+1
}

// GuideByPrices makes the guide from the best prices that an ascent has found.
func (x *Relaxation) GuideByPrices(prices *lagrange.PartialAscent) {
	const nearlyWhole = 0.02 // an ascent's y converges slowly
	g, unit := &x.Guide, float64(x.part.Unit)
	g.Y, g.Reduced, g.Ranges = append(g.Y[:0], prices.Y...), append(g.Reduced[:0], prices.Reduced...), x.WholeRanges()[:x.Real()]
	g.Bound, g.Fractional, g.Version = prices.Bound/unit, 0, g.Version+1
	for i, y := range g.Y {
		if g.Reduced[i] /= unit; math.Abs(y-math.Round(y)) < nearlyWhole {
			g.Y[i] = math.Round(y)
		} else {
			g.Fractional++
		}
	}
	x.spent += 10 * int64(x.M())
}

// RangesOfBetterTeams returns, for each real kind, how many of its members a team better than the best can have, as far as the
// guide's reduced costs tell. There must be a guide.
func (x *Relaxation) RangesOfBetterTeams() []lp.Range {
	g := &x.Guide
	ranges, room := make([]lp.Range, len(g.Ranges)), max(x.Cutoff()-g.Bound, 0)
	for i, r := range g.Ranges {
		ranges[i] = affordable(r, g.Reduced[i], room)
	}
	return ranges
}
