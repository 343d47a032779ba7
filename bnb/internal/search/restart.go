package search

import (
	"cmp"

	"github.com/muster/muster/bnb/internal/technique"
)

// restarts proposes to begin a part again, once its root has fixed so many performers that presolve has much to do. What is
// left holds the best team and all better ones, so it has the part's optimum.
type restarts struct {
	proposal *Reduction
	// What it last looked at:
	cost    int64
	version int
	free    int // the performers that were free when presolve last gained too little
}

// restartDue reports whether the root or the best team has changed since it last looked. A tableau's whole proof may take
// less time than a restart, and a proof that is well on its way would lose too much.
func (s *Searcher) restartDue() bool {
	const worthIt, wellOn = 20_000_000, 0.2
	x, r := s.relaxation, &s.restarts
	return s.leads && x != nil && x.guide.y != nil && (r.cost != s.part.Best().Cost || r.version != x.guide.version) &&
		!s.part.off.Has(technique.Restarts) && s.proof.closedShare < wellOn && (!x.dense || s.part.Partial() || s.proofWork > worthIt || s.part.eager())
}

// mostKept returns the share of the performers that may still be free for a restart to pay.
func (s *Searcher) mostKept() float64 {
	switch {
	case s.part.eager():
		return 0.99
	case s.relaxation.root.LP == nil: // the prices have done this, and the LP is all ahead
		return 0.8
	case !s.relaxation.root.ready: // more cuts may soon fix more
		return 0.3
	case s.proof.nodes > 100:
		return 0.5
	}
	return 0.7
}

func (s *Searcher) considerRestart() {
	x, r, best := s.relaxation, &s.restarts, s.part.Best()
	r.cost, r.version = best.Cost, x.guide.version
	x.spent += 4 * int64(x.M())
	ranges := x.guide.within(x.cutoff() - x.guide.bound)
	free := freeCount(ranges)
	if float64(free) > s.mostKept()*float64(cmp.Or(r.free, freeCount(x.wholeRanges()[:x.Real()]))) {
		return
	}
	reduction := x.reduce(ranges, best.Members())
	if float64(reduction.pairs()) > max(0.9, s.mostKept())*float64(s.part.Pairs()) {
		r.free = free
		return
	}
	slices := 20 // more small pieces than that wait for their turn as parts
	reduction, nodes := SolveSmall(reduction, s.part.off, s.rng.Uint64(), func() bool { slices--; return slices < 0 })
	reduction.inherit(s.part.CostOf(reduction.Chosen)+reduction.Undone, s.floor)
	r.proposal, s.proof.nodes = new(reduction.WithoutProved()), s.proof.nodes+nodes
	s.tally.Count("restarts.parts", int64(len(r.proposal.Pieces)))
	s.tally.Count("restarts.performers", int64(s.part.M())-r.proposal.performers())
}

// inherit bounds each piece by the floor of the whole, given what the chosen cost: none can gain more than the whole.
func (r Reduction) inherit(chosen, floor int64) {
	gap := chosen - floor
	for _, p := range r.Pieces {
		gap += p.Objective
	}
	for k, p := range r.Pieces {
		r.Pieces[k].Bound = max(p.Bound, p.Objective-max(gap, 0))
	}
}

// Restart returns, once, a smaller form of the part that the searcher proposes to go on with. If its owner does not take
// that, it goes on as before.
func (s *Searcher) Restart() (proposal *Reduction) {
	proposal, s.restarts.proposal = s.restarts.proposal, nil
	return proposal
}
