package search

import (
	"github.com/muster/muster/bnb/internal/cores"
	"github.com/muster/muster/bnb/internal/model"
)

// coreSearch is the second way to a proof, for plain covers with equal costs. It bounds the whole part, and so every
// subtree of it. Each searcher has its own, in another order.
type coreSearch struct {
	search *cores.Search // nil between runs

	work     int64
	bound    int64 // the best of its runs, as a cost
	earlier  [2]coreMark
	lastRise int64 // the run's work when its own bound last rose
	runs     int
}

// coreMark is the bound after so much work. One is made each time that the work has grown by half.
type coreMark struct{ work, bound int64 }

// isPlain reports whether cores suit the model. Costs split them, they know no terms, and with capacities they stay below the LP's bound.
func isPlain(m *model.Model, unit int64) bool {
	for j := range m.N() {
		if m.Copies(j) > 1 {
			return false
		}
	}
	for i, cost := range m.Cost {
		if cost != unit && !m.Required[i] {
			return false
		}
	}
	return !m.Binds() && !m.Coupled()
}

// advanceCores does a slice of work. A run that has stalled gives way to one in another order, which gets longer.
func (s *Searcher) advanceCores() {
	const slice, firstPatience = 500_000, 300_000_000
	c, p := &s.cores, s.part
	var before, conflicts, found int64
	if c.search == nil {
		c.search, c.lastRise = cores.New(p.Model, s.ruledOut(), p.Best().Has, s.rng), 0
	} else {
		before, conflicts, found = c.search.Work(), c.search.Conflicts(), c.search.Cores
	}
	size, floor := c.search.Bound(), s.floor
	if team := c.search.Run(slice); team != nil {
		s.offer(team)
	}
	if c.search.Bound() > size {
		c.lastRise = c.search.Work()
	}
	c.work += c.search.Work() - before
	c.bound = max(c.bound, p.unit*min(c.search.Bound(), p.Best().Cost/p.unit))
	s.floor = max(s.floor, c.bound)
	if c.work > c.earlier[1].work*3/2 {
		c.earlier = [2]coreMark{c.earlier[1], {c.work, c.bound}}
	}
	s.tally.Count("cores.work", c.search.Work()-before)
	s.tally.Count("cores.conflicts", c.search.Conflicts()-conflicts)
	s.tally.Count("cores.cores", c.search.Cores-found)
	s.tally.Count("cores.bound", s.floor-floor)
	if c.search.Work() > 3*c.lastRise+firstPatience<<min(c.runs, 30) {
		c.search, c.runs = nil, c.runs+1
	}
}

// ruledOut tells who is in no better team, by the root's reduced costs.
func (s *Searcher) ruledOut() func(i int32) bool {
	x := s.relaxation
	if x == nil || x.guide.y == nil {
		return func(int32) bool { return false }
	}
	ranges := x.guide.within(x.cutoff() - x.guide.bound)
	return func(i int32) bool { return ranges[x.KindOf[i]].Upper == 0 }
}
