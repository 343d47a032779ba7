package search

import (
	"slices"

	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/bnb/internal/technique"
	"github.com/muster/muster/internal/tree"
)

// Nested searches the pieces of a reduction one after another, within another search, and takes their restarts itself.
// Each piece gets work in proportion to its size. At any time it has a team.
type Nested struct {
	off     technique.Set
	seed    uint64
	perPair float64

	settled  Reduction // the chosen, with the teams of the pieces that are proved
	waiting  []Piece   // the last is being searched
	left     []Piece   // given up
	searcher *Searcher

	Work, Nodes int64
}

// unlimited is more work for a pair than any search gets.
const unlimited = 1e9

// NewNested returns a search that gives each piece so much work for each of its pairs.
func NewNested(r Reduction, off technique.Set, seed uint64, perPair float64) *Nested {
	n := &Nested{off: off, seed: seed, perPair: perPair, settled: Reduction{Chosen: slices.Clone(r.Chosen), Undone: r.Undone}, waiting: slices.Clone(r.Pieces)}
	slices.Reverse(n.waiting)
	return n
}

// Done reports whether every piece has been proved or given up.
func (n *Nested) Done() bool { return len(n.waiting) == 0 }

// proved reports whether the team is the reduction's best.
func (n *Nested) proved() bool { return n.Done() && len(n.left) == 0 }

// Run searches for about so much work.
func (n *Nested) Run(work int64) {
	for end := n.Work + work; !n.Done() && n.Work < end; {
		n.advance(end - n.Work)
	}
}

func (n *Nested) advance(work int64) {
	p := &n.waiting[len(n.waiting)-1]
	if n.searcher == nil {
		part := p.NewPart(0, n.off)
		n.searcher, n.Work = New(part, n.seed, 0), n.Work+20_000+50*int64(p.Pairs())
		n.searcher.Take(tree.Subtree{Bound: p.Bound})
	}
	s, limit := n.searcher, int64(n.perPair*float64(p.Pairs()))
	if p.Bound < s.part.Best().Cost && s.work() < limit {
		s.Run(min(work, limit-s.work()))
		report := s.Report()
		n.Work, n.Nodes = n.Work+report.Work, n.Nodes+report.Nodes
		if p.Team, p.Objective, p.Bound = report.Team.Members(), report.Team.Cost, report.Team.Cost; report.Rest != nil {
			p.Bound = report.Rest.LowerBound()
		}
	}
	piece, restart, proved := *p, s.Restart(), p.Bound >= s.part.Best().Cost
	if !proved && restart == nil && s.work() < limit {
		return
	}
	switch n.waiting, n.searcher = n.waiting[:len(n.waiting)-1], nil; {
	case proved:
		n.settled.settle(piece)
	case restart == nil:
		n.left = append(n.left, piece)
	default:
		n.settled.Chosen = append(n.settled.Chosen, model.Pick(piece.Origin, restart.Chosen)...)
		n.settled.Undone += restart.Undone
		for _, smaller := range slices.Backward(restart.Pieces) {
			smaller.Origin = model.Pick(piece.Origin, smaller.Origin)
			n.waiting = append(n.waiting, smaller)
		}
	}
}

// Rest returns the reduction that is still to be proved. Its pieces have the best teams and bounds so far.
func (n *Nested) Rest() Reduction {
	return Reduction{slices.Compact(slices.Sorted(slices.Values(n.settled.Chosen))), slices.Concat(n.left, n.waiting), n.settled.Undone}
}

// undone returns what the best team so far adds to the objective beside its cost.
func (n *Nested) undone() int64 {
	undone := n.settled.Undone
	for _, p := range slices.Concat(n.left, n.waiting) {
		undone += p.Objective - p.CostOf(p.Team)
	}
	return undone
}

// team returns the best team so far, in rising order.
func (n *Nested) team() []int32 {
	team := slices.Clone(n.settled.Chosen)
	for _, p := range slices.Concat(n.left, n.waiting) {
		team = append(team, model.Pick(p.Origin, p.Team)...)
	}
	slices.Sort(team)
	return slices.Compact(team)
}

// SolveSmall searches the small pieces briefly, since there may be thousands that are not worth a lease. It returns what
// is left, and the nodes searched. It asks now and then whether to stop.
func SolveSmall(r Reduction, off technique.Set, seed uint64, stop func() bool) (rest Reduction, nodes int64) {
	const mostPairs, perPair = 300, 15_000
	isLarge := func(p Piece) bool { return p.Pairs() > mostPairs || off.Has(technique.SmallParts) }
	n := NewNested(Reduction{r.Chosen, slices.DeleteFunc(slices.Clone(r.Pieces), isLarge), r.Undone}, off|technique.Restarts, seed, perPair)
	for !n.Done() && !stop() {
		n.Run(10_000_000)
	}
	rest = n.Rest()
	for _, p := range r.Pieces {
		if isLarge(p) {
			rest.Pieces = append(rest.Pieces, p)
		}
	}
	return rest, n.Nodes
}
