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

	Orders   tree.Orders      // the latest from the book
	Batch    tree.BatchReport // how far the searcher is with the last batch of cells that it began
	Local    float64          // the share of the recent windows in which the part looked like a map: see window.isLocal
	proposal *Proposal

	Work     int64 // that the heuristics have done
	LastGain int64 // what Work was when the searcher last found a better team
	Gained   int64 // how much the searcher has taken off the best team's objective in all
}

// Offer makes a team the part's best if it is valid and better, and reports whether it was.
func (s *State) Offer(members []int32) bool { return s.credit(s.Part.OfferMembers(members)) }

// Apply makes a move on the part's best team, as far as that is valid and gains. It reports whether it gained.
func (s *State) Apply(move tree.Move) bool { return s.credit(s.Part.Apply(move)) }

func (s *State) credit(gain int64) bool {
	if gain > 0 {
		s.Gained, s.LastGain = s.Gained+gain, s.Work
	}
	return gain > 0
}

// Proposal is new prices that the leading searcher wants all searchers to use. They do so once the book has taken the round.
type Proposal struct {
	*part.Prices
	Round *tree.Round
}

// Proposal returns the prices that the searcher proposes, or nil if the part has them by now, or has later ones.
func (s *State) Proposal() *Proposal {
	if shared := s.Part.Prices(); s.proposal != nil && shared != nil && shared.Serial >= s.proposal.Serial {
		s.proposal = nil
	}
	return s.proposal
}

func (s *State) propose(prices *part.Prices) {
	prices.ID, prices.Serial = s.Rng.Uint64()>>11|1, 1 // below 2^53, so that any reader of JSON keeps it whole
	if shared := s.Part.Prices(); shared != nil {
		prices.Serial = shared.Serial + 1
	}
	s.proposal = &Proposal{prices, prices.Round(s.Part.Model)}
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
