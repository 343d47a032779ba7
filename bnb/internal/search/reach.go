package search

import "github.com/muster/muster/bnb/internal/technique"

// This file decides when a part is too large to prove. Work then goes to what narrows its gap, and not to its tree.

// teamSize caches the number of members of the best team.
type teamSize struct {
	cost    int64
	members int
}

func (s *Searcher) members() int {
	if best := s.state.Part.Best(); s.team.cost != best.Cost {
		s.team = teamSize{best.Cost, best.Size()}
	}
	return s.team.members
}

// largeTeam is the least number of members at which a part may count as too large to prove.
const largeTeam = 100

// onlyImproves reports whether the searcher has no share in the proof of a large part. It need not wait to see whether that proof
// is short: if it did, each newcomer to a job would begin with a second of the heuristics that suit small parts.
func (s *Searcher) onlyImproves() bool { return !s.leads && !s.Busy() && s.members() >= largeTeam }

// isHelped reports whether other searchers have gained far more than this one, so that it can leave the team to them.
func (s *Searcher) isHelped() bool {
	return s.firstCost-s.state.Part.Best().Cost > 4*s.state.Gained
}

// outOfReach reports whether the part's tree has no prospect of closing: after some seconds, a large team is still several members
// and over a percent above the bound. That changes back if the gap narrows enough.
func (s *Searcher) outOfReach() bool {
	const leastWork, leastMembersInGap, leastGap = 2 * long, 5, 0.0125
	p := s.state.Part
	const alternatives = technique.Windows | technique.Interchange | technique.Cells // a sub-solver has none of them
	if p.Coupled() || p.Off&alternatives == alternatives || s.work() < leastWork && !p.Eager() && !s.onlyImproves() {
		return false
	}
	gap, members := 1-float64(s.state.Floor)/float64(max(p.Best().Cost, 1)), float64(s.members())
	if p.Eager() { // so that tests reach both states on small parts
		return s.state.Work%4 != 0
	}
	return members >= largeTeam && gap*members >= leastMembersInGap && gap >= leastGap
}

// treeWaits reports whether the searcher leaves the tree unbegun. A tree that is out of reach would only hand out branches for which
// every worker must solve the root's LP again. The proof still goes on, since probes search the same tree for a rising bound.
func (s *Searcher) treeWaits() bool {
	return s.held != nil && len(s.held.Path) == 0 && s.outOfReach() && !s.state.Part.Off.Has(technique.Probing)
}

// crew returns how many searchers the part can use beside its tree: see tree.Part.Crew. On a map, searchers' gains add up while
// each has a few tens of members to itself. Without locality they do not, so one searcher works on the bound and one on the team.
func (s *Searcher) crew() int {
	const membersEach, withoutLocality = 16, 2
	switch {
	case !s.outOfReach():
		return 0
	case s.state.Local < 0.5:
		return withoutLocality
	}
	return max(withoutLocality, s.members()/membersEach)
}
