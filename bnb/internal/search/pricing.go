package search

import (
	"github.com/muster/muster/bnb/internal/lagrange"
	"github.com/muster/muster/bnb/internal/technique"
)

// pricing bounds a part in which work may stay undone, by Lagrangian prices. It comes before the root's LP, which has a row and a
// column for each task and so can be huge. The prices often rule out so many performers that a restart merges the tasks down to a few.
type pricing struct {
	ascent *lagrange.PartialAscent // nil until the first step
	done   bool
}

func (p *pricing) work() int64 {
	if p.ascent == nil {
		return 0
	}
	return p.ascent.Work
}

// pricingDue holds until the prices have converged. A part with few tasks goes straight to its LP.
func (s *Searcher) pricingDue() bool {
	const fewTasks = 40
	p, x := s.state.Part, s.state.Relaxation
	applies := p.Partial() && (p.MinimisesUndone || len(p.Limits) == 0) && !p.Off.Has(technique.Pricing)
	return applies && !s.pricing.done && (x == nil || !x.RootBegun()) && (p.N() > fewTasks || p.Eager())
}

// advancePricing makes a round of steps. After every fifth round, and after the last, it makes the guide from the prices.
func (s *Searcher) advancePricing() {
	const steps = 10
	p := s.state.Part
	if s.pricing.ascent == nil {
		s.pricing.ascent = lagrange.NewPartialAscent(p.Shape().RealKinds)
	}
	ascent, best := s.pricing.ascent, p.Best().Cost
	for range steps {
		ascent.Step(best)
	}
	s.state.Floor = max(s.state.Floor, p.CostAtLeast(ascent.UpdateBound(best)/float64(p.Unit)))
	s.pricing.done = ascent.Converged(best)
	if s.pricing.done || ascent.Steps()%(5*steps) == 0 {
		s.relaxation().GuideByPrices(ascent)
	}
	if s.pricing.done {
		s.relaxation().FoldBy(ascent)
	}
}
