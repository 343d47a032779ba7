package search

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/muster/muster/bnb/internal/localsearch"
	"github.com/muster/muster/bnb/internal/lp"
	"github.com/muster/muster/bnb/internal/technique"
)

// kernels looks for teams among those that the root is least sure of. Everyone else is decided as its reduced cost says,
// unless a good team disagrees. Where the LP is nearly whole, what is left is small and falls apart. A kernel grows while
// its search ends in a proof.
type kernels struct {
	nested *Nested
	size   float64 // performers left free beside the fractional ones, for each of those; at least 1
	tries  int
}

func (h *heuristics) wantsKernel() bool {
	x := h.relaxation
	return x != nil && x.guide.y != nil && (h.isLong() || !h.part.shape().dense) &&
		(4*x.guide.fractional < int(x.Real()) || h.part.eager())
}

// searchKernel does a slice of work, and returns how much.
func (h *heuristics) searchKernel() (work int64) {
	const leastPerPair, growth, spread = 10_000, 2.5, 4
	k := &h.kernels
	if k.nested == nil {
		r := h.relaxation.reduce(h.kernelRanges(), h.kernelTeam())
		perPair := float64(h.work-h.lastGain) / 20 / float64(1+r.pairs()) // the longer nothing is gained, the more they get
		k.nested, k.tries = NewNested(r, h.part.innerOff(), h.rng.Uint64(), max(perPair, leastPerPair)), k.tries+1
	}
	before := k.nested.Work
	k.nested.Run(10 * heuristicSlice)
	work = k.nested.Work - before + 10*int64(h.part.M())
	if team := k.nested.team(); h.part.CostOf(team)+k.nested.undone() < h.part.Best().Cost {
		h.offer(team)
	}
	if k.nested.Done() {
		if k.size = min(growth*max(k.size, 1), float64(h.part.M())); !k.nested.proved() {
			k.size = 1 + spread*h.rng.Float64()
		}
		k.nested = nil
	}
	return work
}

// kernelRanges leaves free the fractional performers, and those of least reduced cost.
func (h *heuristics) kernelRanges() []lp.Range {
	g := &h.relaxation.guide
	ranges, fractional := make([]lp.Range, len(g.y)), 0
	var doubtful []candidate
	for i, y := range g.y {
		if ranges[i] = (lp.Range{Lower: int32(y), Upper: int32(math.Ceil(y))}); !ranges[i].Fixed() {
			fractional++
		}
		if ranges[i] != g.ranges[i] {
			doubtful = append(doubtful, candidate{int32(i), (math.Abs(g.reduced[i]) + 0.01) * (1 + h.rng.Float64())})
		}
	}
	slices.SortFunc(doubtful, func(a, b candidate) int { return cmp.Compare(a.score, b.score) })
	for _, c := range doubtful[:min(len(doubtful), int(max(h.kernels.size, 1)*float64(fractional+1)))] {
		ranges[c.performer] = g.ranges[c.performer]
	}
	h.relaxation.spent += 100 * int64(len(g.y))
	return ranges
}

// kernelTeam is the best team, or at first the root's solution rounded up, which may be far nearer to the best there is.
func (h *heuristics) kernelTeam() []int32 {
	x := h.relaxation
	if h.kernels.tries > 0 || h.part.Coupled() {
		return h.part.Best().Members()
	}
	x.spent += 30 * int64(h.part.Pairs())
	return localsearch.Greedy(context.Background(), h.part.Model, func(i int32) bool {
		kind, rank := x.Place(i)
		return float64(rank) < x.guide.y[kind]
	})
}

// innerOff returns the techniques that a search within this one goes without.
func (p *Part) innerOff() technique.Set {
	return p.off&^technique.Restraint | technique.Regions | technique.Probing | technique.Kernels | technique.Cores
}
