package tree

import (
	"fmt"
	"slices"
)

// Summary says how far a search has come, over all parts: what the best teams cost, and the lower bound.
type Summary struct {
	Cost, Bound int64
	Explored    float64 // the closed share of the tree, averaged over the parts; for display only
	Nodes       int64
	Activity    Activity
}

// Activity says what searchers do in the parts whose trees are out of reach. It is zero if there is no such part.
type Activity struct {
	Crew                 int // how many searchers those parts can use
	Batches, BatchesDone int // of cells, in their present rounds
}

func (a *Activity) add(p Part) {
	if a.Crew += p.Crew; p.Crew == 0 || p.Round == nil {
		return
	}
	for _, batch := range p.Round.Batches {
		if a.Batches++; batch.Done {
			a.BatchesDone++
		}
	}
}

// String returns the activity in a few words, or "" for the zero value.
func (a Activity) String() string {
	switch {
	case a.Crew == 0:
		return ""
	case a.BatchesDone == a.Batches:
		return "improving the team"
	}
	return fmt.Sprintf("improving the team, and the bound by cells (%d/%d)", a.BatchesDone, a.Batches)
}

// WithinGap reports whether the bound is at most the given share below the cost.
func (s Summary) WithinGap(gap float64) bool { return float64(s.Cost-s.Bound) <= gap*float64(s.Cost) }

// Merge returns the summary with the cost of another team and another bound for the same job, where those are better. Both
// bnb.Solve and the ledger count a job's greedy team beside its search in this way.
func (s Summary) Merge(cost, bound int64) Summary {
	s.Cost, s.Bound = min(s.Cost, cost), max(s.Bound, bound)
	return s
}

// Summary returns how far the search has come.
func (b *Book) Summary() Summary {
	sum := Summary{Cost: b.cost(), Bound: b.Base, Explored: 1, Nodes: b.Nodes}
	bounds := make([]int64, len(b.Parts))
	count := func(s Subtree) {
		bounds[s.Part] = min(bounds[s.Part], s.LowerBound())
		sum.Explored = max(0, sum.Explored-s.Share()*b.weight(s.Part))
	}
	for k, p := range b.Parts {
		bounds[k] = p.Best.Cost
		for _, s := range p.Open {
			count(s)
		}
	}
	for _, l := range b.Leases {
		for s := range l.All() {
			count(s)
		}
	}
	for k, p := range b.Parts {
		if sum.Bound += bounds[k]; bounds[k] < p.Best.Cost {
			sum.Activity.add(p)
		}
	}
	sum.Bound = max(sum.Bound, b.Floor)
	return sum
}

// Tighten raises each part's floor to the least bound of its subtrees, and returns the cost and the bound that Summary would.
// It is cheap enough to run after every command of a large cluster: it stops at the first subtree whose bound is still at the
// floor, and mostly that is the first that it looks at.
func (b *Book) Tighten() Summary {
	sum := Summary{Cost: b.cost(), Bound: b.Base}
	for k := range b.Parts {
		p := &b.Parts[k]
		least := p.Best.Cost
		atFloor := func(bound int64) bool {
			least = min(least, bound)
			return least <= p.Floor
		}
		if !slices.ContainsFunc(p.Open, func(s Subtree) bool { return atFloor(s.LowerBound()) }) &&
			!slices.ContainsFunc(b.Leases, func(l Lease) bool { return l.Subtree.Part == k && atFloor(l.lowerBound()) }) {
			p.Floor = least
		}
		sum.Bound += least
	}
	sum.Bound = max(sum.Bound, b.Floor)
	return sum
}
