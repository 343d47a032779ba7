package search

import "github.com/muster/muster/bnb/internal/technique"

// long is the work after which a proof counts as long: about a second.
const long = 400_000_000

// isLong reports whether the searcher has done that much work. Until then, the heuristics that are slow to start are held back.
func (s *Searcher) isLong() bool {
	return s.work() > long || s.state.Part.Eager() || s.onlyImproves() || s.isHelped() && s.members() >= largeTeam
}

// heuristicsDue reports whether the heuristics have had less work than they are allowed.
func (s *Searcher) heuristicsDue() bool {
	const little, most = 0.05, 8               // shares, as multiples of the proof's work
	const firstEffort, patience = 5_000_000, 2 // they keep an even share until their work is this, plus twice what their last gain took
	state := &s.state
	done, pairs, proof := float64(state.Work), float64(state.Part.Pairs()), float64(s.proofWork+s.cores.work/16)

	// The heuristics get a head start. It matters from a million pairs on, where setting up the LP takes seconds and gigabytes.
	allowed := pairs * pairs / 5000
	if state.Relaxation == nil && done < allowed {
		return true
	}
	// They get as much as the proof while they keep finding teams, and little after that. While a large root LP is still
	// being solved they get little too, because its solution will soon lead to far better teams.
	if state.HasGuide() || state.Part.Shape().Dense {
		allowed += min(proof+200*pairs, float64(firstEffort+patience*state.LastGain)) + little*proof
	} else {
		allowed += 2 * little * proof
	}
	// In a long proof they get more, and most when the proof seems out of reach.
	switch {
	case !s.isLong():
	case s.outOfReach():
		allowed += 2 * most * proof
	case !state.HasGuide():
		allowed += 2 * most * s.gapWidth() * max(0, proof-long)
	case !state.RootReady():
		allowed += 0.4 * proof
	default:
		// The whole tree seems to need proof / ClosedShare, and they get at most half a percent of that.
		allowed += proof * min(most*s.gapWidth(), 0.005/s.proof.ClosedShare)
	}
	return done < allowed
}

// gapWidth rates the gap between the best team and the bound. It is 1 for a gap of about 5% or more, and falls to 0.06 as the gap
// narrows to one Unit.
func (s *Searcher) gapWidth() float64 {
	const least, wideGap = 0.06, 0.05
	best := s.state.Part.Best().Cost
	return min(1, least+float64(best-s.state.Floor-s.state.Part.Unit)/float64(max(best, 1))/wideGap)
}

// easyProof is the work that many proofs need in all. The search by cores gets nothing until the other work has passed it.
const easyProof = 5e6

// coresDue reports whether the search by cores has had less work than it is allowed. It runs only on a set cover with
// equal costs: unequal costs split the cores, they cannot express limits, and with capacities their bound stays below the LP's.
func (s *Searcher) coresDue() bool {
	p, done, others := s.state.Part, float64(s.cores.work), float64(s.proofWork+s.state.Work)
	switch {
	case p.Off.Has(technique.Cores) || !p.IsPlainCover():
		return false
	case p.Off.Has(technique.Tree): // this switch takes effect only here, where cores can finish the proof alone
		return true
	case p.Eager():
		return done < others
	}
	return done < s.coresShare(others)*(others-easyProof)
}

// coresShare returns how much work the search by cores gets, as a multiple of all the other work.
func (s *Searcher) coresShare(others float64) float64 {
	const little, even, most = 0.03, 1, 8
	const sparse = 25 // performers for each task, on average
	p, c, lpBound := s.state.Part, &s.cores, s.lpBound()
	recentGain := c.bound - c.earlier[0].bound // over about the later half of the cores' work

	// The first cores are found in rounds, so the bound of a young search rises unevenly, and is held to a lower standard.
	young, standard := c.work < 30_000*int64(p.Pairs()), lpBound-p.Unit
	if young {
		standard -= standard / 3
	}
	// Cores are worth more than a little only if, at their present pace, they will catch up with the LP. In a dense part the
	// first cores come as quickly as in a sparse one, but the next ones are huge.
	catchesUp, isSparse := c.bound+3*recentGain >= standard, p.Pairs() <= sparse*int(p.N())
	// Nor are they if that pace leaves them far below the best team.
	hopeless := s.outOfReach() && float64(c.bound+4*recentGain) < 0.95*float64(p.Best().Cost)
	if !catchesUp || !isSparse || hopeless {
		return little
	}
	// A bound that has stalled gets an even share, unless it is ahead of the LP and so near the best team that it may finish the proof.
	share, nearlyProves := float64(even), c.bound > lpBound && float64(c.bound) > 0.98*float64(p.Best().Cost)
	if recentGain > 0 || young || nearlyProves {
		share = most
	}
	// The share grows gradually after an easy proof's work, and shrinks once the tree is in sight of its end.
	return max(little, min(share, 2*others/easyProof, 0.001/s.proof.ClosedShare))
}

// lpBound returns the bound that the root's LP has proved so far.
func (s *Searcher) lpBound() int64 {
	if s.state.Relaxation == nil {
		return 0
	}
	return s.state.Relaxation.RootBound()
}
