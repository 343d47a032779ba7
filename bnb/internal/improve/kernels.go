package improve

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/muster/muster/bnb/internal/localsearch"
	"github.com/muster/muster/bnb/internal/lp"
)

// kernels looks for teams within a kernel: the performers that the guide is least sure of. Everyone else is decided as the
// guide says, unless a good team disagrees. Where the LP is nearly whole, the kernel is small and falls into independent
// parts. A kernel grows while its search ends in a proof.
type kernels struct {
	*State
	newSubSolver NewSubSolver

	solver SubSolver // nil between kernels
	size   float64   // how many other performers are left free for each fractional one; at least 1
	tries  int
}

// Ready holds if under a quarter of the guide is fractional. A part with a dense tableau is small, and is mostly proved before
// a kernel could pay, so it waits until its proof is long.
func (k *kernels) Ready(now Situation) bool {
	x := k.Relaxation
	return k.HasGuide() && (now.Long || !x.Dense) && (4*x.Guide.Fractional < int(x.Real()) || k.Part.Eager())
}

func (k *kernels) Run() (work int64) {
	const leastPerPair, growth, spread = 10_000, 2.5, 4
	if k.solver == nil {
		r := k.Relaxation.Reduce(k.ranges(), k.team())
		perPair := float64(k.workSinceGain()) / 20 / float64(1+r.Pairs()) // the longer nothing is gained, the more work a kernel gets
		k.solver, k.tries = k.newSubSolver(r, offInSubSolver(k.Part), k.Rng.Uint64(), max(perPair, leastPerPair)), k.tries+1
	}
	before := k.solver.Work()
	k.solver.Run(10 * slice)
	work = k.solver.Work() - before + 10*int64(k.Part.M())
	if team, undone := k.solver.Team(); k.Part.CostOf(team)+undone < k.Part.Best().Cost {
		k.Offer(team)
	}
	if k.solver.Done() {
		if k.size = min(growth*max(k.size, 1), float64(k.Part.M())); !k.solver.Proved() {
			k.size = 1 + spread*k.Rng.Float64()
		}
		k.Release()
	}
	return work
}

func (k *kernels) Release() { k.solver = nil }

// ranges returns the kernel. It leaves free the fractional performers, and those whose reduced cost, with some noise, is nearest to 0.
func (k *kernels) ranges() []lp.Range {
	g := &k.Relaxation.Guide
	ranges, fractional := make([]lp.Range, len(g.Y)), 0
	var doubtful []candidate
	for i, y := range g.Y {
		if ranges[i] = (lp.Range{Lower: int32(y), Upper: int32(math.Ceil(y))}); !ranges[i].Fixed() {
			fractional++
		}
		if ranges[i] != g.Ranges[i] {
			doubtful = append(doubtful, candidate{int32(i), (math.Abs(g.Reduced[i]) + 0.01) * (1 + k.Rng.Float64())})
		}
	}
	slices.SortFunc(doubtful, func(a, b candidate) int { return cmp.Compare(a.score, b.score) })
	for _, c := range doubtful[:min(len(doubtful), int(max(k.size, 1)*float64(fractional+1)))] {
		ranges[c.performer] = g.Ranges[c.performer]
	}
	k.Relaxation.Charge(100 * int64(len(g.Y)))
	return ranges
}

// team returns the team that the kernel must hold. That is the best team, except in the first kernel, which takes the guide
// rounded up: early on, that is often much nearer to the optimum than the best team is.
func (k *kernels) team() []int32 {
	x := k.Relaxation
	if k.tries > 0 || k.Part.Coupled() {
		return k.Part.Best().Members()
	}
	x.Charge(30 * int64(k.Part.Pairs()))
	return localsearch.Greedy(context.Background(), k.Part.Model, func(i int32) bool {
		kind, rank := x.Place(i)
		return float64(rank) < x.Guide.Y[kind]
	})
}
