package search

import "github.com/muster/muster/bnb/internal/technique"

// long is the work after which a proof counts as long: about a second.
const long = 400_000_000

// isLong reports whether the part has had that much. Until then the arms that are slow to start are held back.
func (s *Searcher) isLong() bool { return s.work() > long || s.part.eager() }

// due reports whether the heuristics are behind their share of the work. That is half at first and after each better team,
// and little once they have long found none. In a long proof they get more: most while the LP or the end of the tree seems
// out of reach, but no more than half a percent of what the tree seems to need.
func (h *heuristics) due() bool {
	const little, most, firstEffort, patience = 0.05, 8, 5_000_000, 2
	x, pairs := h.relaxation, float64(h.part.Pairs())
	proof := float64(h.proofWork + h.cores.work/16)
	// The head start matters from a million pairs on, where setting up the LP takes seconds and gigabytes.
	allowed, solved := pairs*pairs/5000, x != nil && x.guide.y != nil
	if x == nil && float64(h.work) < allowed {
		return true
	}
	if solved || h.part.shape().dense {
		allowed += min(proof+200*pairs, float64(firstEffort+patience*h.lastGain)) + little*proof
	} else {
		allowed += 2 * little * proof // the root's solution will soon lead to far better teams
	}
	switch {
	case !h.isLong():
	case !solved:
		allowed += 2 * most * h.hopelessness() * max(0, proof-long)
	case !x.root.ready:
		allowed += 0.4 * proof
	default:
		allowed += proof * min(most*h.hopelessness(), 0.005/h.proof.closedShare)
	}
	return float64(h.work) < allowed
}

// hopelessness is 1 for a gap of some 5%, and falls as the gap narrows to one cost unit.
func (h *heuristics) hopelessness() float64 {
	const least, wideGap = 0.06, 0.05
	best := h.part.Best().Cost
	return min(1, least+float64(best-h.floor-h.part.unit)/float64(max(best, 1))/wideGap)
}

// coresDue reports whether cores are behind their share of the work. Their bound is held against the LP's, as it would be if
// it went on rising as it did over the later half of their work. They get most while they lead and are near the best team, or gain and are about level;
// half while they are stuck at that level; and little otherwise, or once the tree is in sight of its end.
func (s *Searcher) coresDue() bool {
	const little, most, easy = 0.03, 8, 5e6 // many proofs take no more work than that, and so are spared
	const sparse = 25                       // performers for a task. With more, the first cores are as quick, but the next ones are huge
	c, others := &s.cores, float64(s.proofWork+s.heuristics.work)
	switch off := s.part.off; {
	case off.Has(technique.Cores) || !s.part.isPlain():
		return false
	case off.Has(technique.Tree): // that switch holds only where cores can take over
		return true
	case s.part.eager():
		return float64(c.work) < others
	}
	share, gain, level := little, c.bound-c.earlier[0].bound, s.lpFloor()-s.part.unit
	young := c.work < 30_000*int64(s.part.Pairs())
	if young { // the first cores are found in rounds, which make the pace uneven
		level -= level / 3
	}
	if c.bound+3*gain >= level && s.part.Pairs() <= sparse*int(s.part.N()) {
		if share = 1; gain > 0 || young || c.bound > s.lpFloor() && float64(c.bound) > 0.98*float64(s.part.Best().Cost) {
			share = most
		}
		share = max(little, min(share, 2*others/easy, 0.001/s.proof.closedShare))
	}
	return float64(c.work) < share*(others-easy)
}

// lpFloor is the part's bound without cores.
func (s *Searcher) lpFloor() int64 {
	if s.relaxation == nil {
		return 0
	}
	return s.relaxation.root.bound
}
