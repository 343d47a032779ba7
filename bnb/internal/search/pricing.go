package search

import (
	"math"

	"github.com/muster/muster/bnb/internal/lagrange"
	"github.com/muster/muster/bnb/internal/lp"
	"github.com/muster/muster/bnb/internal/technique"
)

// pricing bounds a partial model by prices, before its LP, which has a row and a column for each task. The prices mostly
// rule out so many performers that a restart merges the tasks down to a few.
type pricing struct {
	ascent *lagrange.Bidding
	done   bool
}

// pricingDue holds until the prices settle, unless the LP is tiny.
func (s *Searcher) pricingDue() bool {
	const fewTasks = 40
	p := s.part
	return p.Partial() && (s.relaxation == nil || s.relaxation.root.LP == nil) && !s.pricing.done && !p.off.Has(technique.Pricing) && (p.N() > fewTasks || p.eager()) &&
		(p.MinimisesUndone || len(p.Limits) == 0)
}

// advancePricing makes a round of steps, and the guide from its prices.
func (s *Searcher) advancePricing() {
	const steps = 10
	p := &s.pricing
	if p.ascent == nil {
		p.ascent = lagrange.NewBidding(s.part.shape().real)
	}
	best := s.part.Best().Cost
	for range steps {
		p.ascent.Step(best)
	}
	bound := p.ascent.Settle(best)
	s.floor, p.done = max(s.floor, s.part.roundUp(bound/float64(s.part.unit))), p.ascent.Converged(best)
	if p.done || p.ascent.Steps()%(5*steps) == 0 {
		s.relaxed().guideBy(p.ascent)
	}
	if p.done {
		s.relaxation.prices = p.ascent
	}
}

// guideBy makes the guide from the best prices.
func (x *relaxation) guideBy(b *lagrange.Bidding) {
	g, unit := &x.guide, float64(x.part.unit)
	g.y, g.reduced, g.ranges = append(g.y[:0], b.Y...), append(g.reduced[:0], b.Reduced...), x.wholeRanges()[:x.Real()]
	g.bound, g.fractional, g.version = b.Bound/unit, 0, g.version+1
	for i, y := range g.y {
		if g.reduced[i] /= unit; math.Abs(y-math.Round(y)) < 0.02 {
			g.y[i] = math.Round(y)
		} else {
			g.fractional++
		}
	}
	x.spent += 10 * int64(x.M())
}

// beginFolded begins the root with the tasks folded that the prices' team leaves short, and with the rows of those that it
// just about serves.
func (x *relaxation) beginFolded(ranges []lp.Range) {
	const margin, cappedMargin = 0.05, 0.5 // with capacities, being in reach of the team is not being served
	rows := x.pool.Rows(x.N() + int32(len(x.Limits)))
	folded, doubtful := make([]*lp.Row, x.N()), rows[x.N():]
	for j, row := range rows[:x.N()] {
		surplus := -row.Need
		for k, i := range row.Performers {
			if i < x.Real() {
				surplus += row.Weights[k] * x.prices.Y[i]
			}
		}
		surplus /= float64(x.Share[j])
		if surplus < -cappedMargin || !x.binds && (surplus < -margin || surplus < margin && x.prices.Saturated(int32(j))) {
			folded[j] = row
		}
		if math.Abs(surplus) < margin {
			doubtful = append(doubtful, row)
		}
	}
	x.root.LP, x.spent = x.workspace.NewFolded(ranges, folded), x.spent+3*int64(x.Pairs())
	for _, row := range doubtful {
		x.root.AddRow(row)
	}
}
