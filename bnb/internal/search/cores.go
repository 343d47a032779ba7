package search

import (
	"github.com/muster/muster/bnb/internal/cores"
)

// coreSearch is the second way to a proof, by package cores, for set covers with equal costs. Its bound holds for the whole part,
// and so for every subtree. Each searcher has its own, which takes the performers in another random order.
type coreSearch struct {
	search *cores.Search // nil between runs

	work     int64
	bound    int64       // the highest bound of any run, as a cost
	earlier  [2]coreMark // the last two marks, the older one first
	lastRise int64       // the run's work when its own bound last rose
	runs     int
}

// coreMark records the bound after some amount of work, so that its pace can be judged. A mark is made each time that the work has grown by half.
type coreMark struct{ work, bound int64 }

// advanceCores does a slice of work. A run that has stalled gives way to a new run in another order, which may stall twice as long.
func (s *Searcher) advanceCores() {
	const slice, firstPatience = 500_000, 300_000_000
	c, p := &s.cores, s.state.Part
	var before, conflicts, found int64
	if c.search == nil {
		c.search, c.lastRise = cores.New(p.Model, s.ruledOut(), p.Best().Has, s.state.Rng), 0
	} else {
		before, conflicts, found = c.search.Work(), c.search.Conflicts(), c.search.Cores
	}
	size, floor := c.search.Bound(), s.state.Floor
	if team := c.search.Run(slice); team != nil {
		s.state.Offer(team)
	}
	if c.search.Bound() > size {
		c.lastRise = c.search.Work()
	}
	c.work += c.search.Work() - before
	c.bound = max(c.bound, p.Unit*min(c.search.Bound(), p.Best().Cost/p.Unit))
	s.state.Floor = max(s.state.Floor, c.bound)
	if c.work > c.earlier[1].work*3/2 {
		c.earlier = [2]coreMark{c.earlier[1], {c.work, c.bound}}
	}
	s.state.Tally.Count("cores.work", c.search.Work()-before)
	s.state.Tally.Count("cores.conflicts", c.search.Conflicts()-conflicts)
	s.state.Tally.Count("cores.cores", c.search.Cores-found)
	s.state.Tally.Count("cores.bound", s.state.Floor-floor)
	if c.search.Work() > 3*c.lastRise+firstPatience<<min(c.runs, 30) {
		c.search, c.runs = nil, c.runs+1
	}
}

// ruledOut returns a test of whether the guide's reduced costs show a performer to be in no better team.
func (s *Searcher) ruledOut() func(i int32) bool {
	if !s.state.HasGuide() {
		return func(int32) bool { return false }
	}
	x := s.state.Relaxation
	ranges := x.RangesOfBetterTeams()
	return func(i int32) bool { return ranges[x.KindOf[i]].Upper == 0 }
}
