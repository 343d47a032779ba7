package search

import (
	"cmp"

	"github.com/muster/muster/bnb/internal/lp"
	"github.com/muster/muster/bnb/internal/part"
	"github.com/muster/muster/bnb/internal/technique"
)

// restarts proposes to begin a part again, once the guide's reduced costs have fixed so many performers that presolve has much
// to do. The smaller parts that are proposed hold the best team and all better ones, so together they have the part's optimum.
type restarts struct {
	proposal *part.Reduction

	seenCost    int64 // the best team's cost when a restart was last considered
	seenVersion int   // the guide's version at that time
	free        int   // how many kinds were free when presolve last gained too little
}

// restartDue reports whether to consider a restart. Only the leading searcher does.
func (s *Searcher) restartDue() bool {
	p, x := s.state.Part, s.state.Relaxation
	if !s.leads || !s.state.HasGuide() || p.Off.Has(technique.Restarts) {
		return false
	}
	changed := s.restarts.seenCost != p.Best().Cost || s.restarts.seenVersion != x.Guide.Version
	// A restart throws the tree away, so it must come early.
	early := s.proof.ClosedShare < 0.2
	// The whole proof of a small cover, with a dense tableau, may take less time than a restart.
	worthwhile := !x.Dense || p.Partial() || s.proofWork > 20_000_000 || p.Eager()
	return changed && early && worthwhile
}

// mostKept returns the largest share of the performers that may still be free for a restart to pay.
func (s *Searcher) mostKept() float64 {
	switch x := s.state.Relaxation; {
	case s.state.Part.Eager():
		return 0.99
	case !x.RootBegun(): // the guide comes from prices, so no work on the LP is lost
		return 0.8
	case !x.RootReady(): // more cuts may soon fix more
		return 0.3
	case s.proof.Nodes > 100:
		return 0.5
	}
	return 0.7
}

// considerRestart makes a proposal if enough performers are fixed, and presolve then removes enough pairs.
func (s *Searcher) considerRestart() {
	p, x, r := s.state.Part, s.state.Relaxation, &s.restarts
	best := p.Best()
	r.seenCost, r.seenVersion = best.Cost, x.Guide.Version
	x.Charge(4 * int64(x.M()))
	ranges := x.RangesOfBetterTeams()
	free := countFree(ranges)
	if float64(free) > s.mostKept()*float64(cmp.Or(r.free, countFree(x.WholeRanges()[:x.Real()]))) {
		return
	}
	reduction := x.Reduce(ranges, best.Members())
	if float64(reduction.Pairs()) > max(0.9, s.mostKept())*float64(p.Pairs()) {
		r.free = free
		return
	}
	rounds := 20 // the small parts that are left after this many rounds are leased like any others
	reduction, nodes := SolveSmall(reduction, p.Off, s.state.Rng.Uint64(), func() bool { rounds--; return rounds < 0 })
	reduction.InheritBound(p.CostOf(reduction.Chosen), s.state.Floor)
	r.proposal = new(reduction.WithoutProved())
	s.proof.Nodes += nodes
	s.state.Tally.Count("restarts.parts", int64(len(r.proposal.Parts)))
	s.state.Tally.Count("restarts.performers", int64(p.M())-r.proposal.Performers())
}

func countFree(ranges []lp.Range) (free int) {
	for _, r := range ranges {
		if !r.Fixed() {
			free++
		}
	}
	return free
}

// Restart returns the smaller form of the part that the searcher proposes to go on with, or nil. It returns each proposal
// once. If the searcher's owner does not take the proposal, the search goes on as before.
func (s *Searcher) Restart() (proposal *part.Reduction) {
	proposal, s.restarts.proposal = s.restarts.proposal, nil
	return proposal
}
