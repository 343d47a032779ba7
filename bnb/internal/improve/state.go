package improve

import (
	"math/rand/v2"

	"github.com/muster/muster/bnb/internal/lptree"
	"github.com/muster/muster/bnb/internal/part"
	"github.com/muster/muster/internal/tree"
)

// State is what one searcher shares with its heuristics. Both read it, and both add to the bound and the counts.
// It belongs to one goroutine.
type State struct {
	Part       *part.Shared
	Rng        *rand.Rand
	Relaxation *lptree.Relaxation // nil until the searcher has begun on the root or has prices
	Floor      int64              // a proved bound on the whole part
	Tally      tree.Tally         // the counts for --stats since the searcher's last report

	Work     int64 // that the heuristics have done
	LastGain int64 // what Work was when the searcher last found a better team
	Gained   int64 // how much the searcher has taken off the best team's objective in all
}

// Offer makes a team the part's best if it is valid and better, and reports whether it was.
func (s *State) Offer(members []int32) bool {
	gain := s.Part.OfferMembers(members)
	if gain > 0 {
		s.Gained, s.LastGain = s.Gained+gain, s.Work
	}
	return gain > 0
}

// HasGuide reports whether the relaxation has a guide.
func (s *State) HasGuide() bool { return s.Relaxation != nil && s.Relaxation.Guide.Version > 0 }

// RootReady reports whether the relaxation's root is finished, so that subtrees can be searched.
func (s *State) RootReady() bool { return s.Relaxation != nil && s.Relaxation.RootReady() }

// RelaxationWork returns the work that the relaxation has done, for the searcher and for the heuristics together.
func (s *State) RelaxationWork() int64 {
	if s.Relaxation == nil {
		return 0
	}
	return s.Relaxation.Work()
}

// workSinceGain returns how long the heuristics have gone without a better team.
func (s *State) workSinceGain() int64 { return s.Work - s.LastGain }
