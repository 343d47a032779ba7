package search

import (
	"cmp"
	"slices"

	"github.com/muster/muster/bnb/internal/lp"
	"github.com/muster/muster/bnb/internal/technique"
)

// PseudoCost is how much the bound has risen for each unit that y moved, on excluding [0] and
// including [1] a performer.
type PseudoCost [2]struct {
	Sum   float64
	Count int64
}

// branching is reliability branching: it trusts a performer's pseudo-costs once they rest on enough
// observations, and until then measures both branches by a few pivots.
type branching struct {
	pseudo     []PseudoCost
	overall    PseudoCost
	fractional []int32 // at the last point
	candidates []candidate
	probe      lp.Tableau
}

type candidate struct {
	performer int32
	score     float64
}

func (b *branching) observe(i int32, include bool, y, gain float64) {
	side, distance := 0, y
	if include {
		side, distance = 1, 1-y
	}
	for _, p := range []*PseudoCost{&b.pseudo[i], &b.overall} {
		p[side].Sum += max(gain, 0) / max(distance, 0.01)
		p[side].Count++
	}
}

func (b *branching) adopt(pseudo []PseudoCost) {
	copy(b.pseudo, pseudo)
	for _, p := range b.pseudo {
		for side := range p {
			b.overall[side].Sum += p[side].Sum
			b.overall[side].Count += p[side].Count
		}
	}
}

func (b *branching) estimate(i int32, side int) float64 {
	p := b.pseudo[i][side]
	if p.Count == 0 {
		if p = b.overall[side]; p.Count == 0 {
			return 1
		}
	}
	return p.Sum / float64(p.Count)
}

func score(down, up float64) float64 { return max(down, 1e-4) * max(up, 1e-4) }

func (x *relaxation) branchReliably(n *node, depth int) (int32, outcome) {
	x.candidates = x.candidates[:0]
	for _, i := range x.fractional {
		y := x.point.Y[i]
		x.candidates = append(x.candidates, candidate{i, score(y*x.estimate(i, 0), (1-y)*x.estimate(i, 1))})
	}
	slices.SortFunc(x.candidates, func(a, b candidate) int { return cmp.Compare(b.score, a.score) })
	x.spent += 40 * int64(len(x.candidates))

	const mostCandidates, reliable, shallow, mostWork = 10, 4, 4, 100_000_000
	best, end := candidate{score: -1}, x.work()+mostWork
	for _, c := range x.candidates[:min(len(x.candidates), mostCandidates)] {
		p := x.pseudo[c.performer]
		unreliable := depth < shallow || min(p[0].Count, p[1].Count) < reliable
		if unreliable && x.work() < end && !x.off.Has(technique.StrongBranching) {
			var gains [2]float64
			for side, include := range []bool{false, true} {
				var possible bool
				if gains[side], possible = x.try(n, c.performer, include); possible {
					continue
				}
				if !x.fix(n, c.performer, stateOf(!include)) {
					return -1, closed
				}
				return -1, paused
			}
			c.score = score(gains[0], gains[1])
		}
		if !(c.score <= best.score) {
			best = c
		}
	}
	return best.performer, solved
}

// try measures one branch, and reports whether it may hold a better team.
func (x *relaxation) try(n *node, i int32, include bool) (gain float64, possible bool) {
	const pivots = 15
	x.probe.CopyFrom(n.Tableau)
	probe, cutoff := node{Tableau: &x.probe}, x.cutoff()
	if !x.fix(&probe, i, stateOf(include)) {
		return 0, false
	}
	status := probe.Solve(cutoff+1e-6, pivots)
	if status == lp.Infeasible {
		return cutoff + 1 - n.Objective, x.feasible(probe.States())
	}
	gain = probe.Objective - n.Objective
	x.observe(i, include, x.point.Y[i], gain)
	return gain, status != lp.CutOff || probe.Certify(x.reduced) <= cutoff
}

// branchGreedily picks the performer that the LP wants most, which leads to teams soon.
func (x *relaxation) branchGreedily(*node, int) (int32, outcome) {
	return slices.MaxFunc(x.fractional, func(a, b int32) int { return cmp.Compare(x.point.Y[a], x.point.Y[b]) }), solved
}
