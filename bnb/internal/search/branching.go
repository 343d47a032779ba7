package search

import (
	"cmp"
	"math"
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
	probe      lp.LP
	tried      int64 // the work of measuring branches, which is held to a third
}

type candidate struct {
	performer int32
	score     float64
}

func (b *branching) observe(i int32, include bool, fraction, gain float64) {
	side, distance := 0, fraction
	if include {
		side, distance = 1, 1-fraction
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

func (x *relaxation) branchReliably(n *node, depth int) (choice, outcome) {
	x.candidates = x.candidates[:0]
	for _, i := range x.fractional {
		y := x.fraction(i)
		x.candidates = append(x.candidates, candidate{i, score(y*x.estimate(i, 0), (1-y)*x.estimate(i, 1))})
	}
	slices.SortFunc(x.candidates, func(a, b candidate) int { return cmp.Compare(b.score, a.score) })
	x.spent += 40 * int64(len(x.candidates))

	const mostCandidates, lookahead, reliable, shallow, mostWork = 10, 4, 4, 4, 100_000_000
	best, bestAt, end := candidate{score: -1}, 0, x.work()+mostWork
	for k, c := range x.candidates[:min(len(x.candidates), mostCandidates)] {
		p := x.pseudo[c.performer]
		unreliable := depth < shallow || min(p[0].Count, p[1].Count) < reliable
		if unreliable && x.work() < end && 3*x.tried < x.work() && !x.part.off.Has(technique.StrongBranching) {
			var gains [2]float64
			for side, include := range []bool{false, true} {
				var possible bool
				if gains[side], possible = x.try(n, c.performer, include); possible {
					continue
				}
				x.scribe.assumes(x.choiceAt(c.performer), include)
				x.scribe.closes(x.probe, nil)
				if !x.decide(n, x.choiceAt(c.performer), !include) {
					return choice{}, closed
				}
				return choice{}, paused
			}
			c.score = score(gains[0], gains[1])
		}
		if !(c.score <= best.score) {
			best, bestAt = c, k
		} else if k >= bestAt+lookahead {
			break
		}
	}
	return x.choiceAt(best.performer), solved
}

func (x *relaxation) fraction(i int32) float64 { return x.point.Y[i] - math.Floor(x.point.Y[i]) }

// choiceAt returns the choice that cuts off a fractional y.
func (x *relaxation) choiceAt(i int32) choice { return choice{i, int32(x.point.Y[i])} }

// try measures one branch, and reports whether it may hold a better team.
func (x *relaxation) try(n *node, i int32, include bool) (gain float64, possible bool) {
	const pivots = 10
	defer func(before int64) { x.tried += x.work() - before }(x.work())
	x.probe = n.Copy(x.probe)
	probe, cutoff := node{LP: x.probe}, x.cutoff()
	if !x.decide(&probe, x.choiceAt(i), include) {
		return 0, false
	}
	status := probe.Solve(cutoff+1e-6, pivots)
	if status == lp.Infeasible {
		return cutoff + 1 - n.Objective(), x.witness.feasible(probe.Ranges()) && !x.refuted(&probe)
	}
	gain = probe.Objective() - n.Objective()
	x.observe(i, include, x.fraction(i), gain)
	return gain, status != lp.CutOff || x.workspace.Certify(probe.LP, x.reduced) <= cutoff
}

// branchGreedily picks the performer that the LP wants most, which leads to teams soon.
func (x *relaxation) branchGreedily(*node, int) (choice, outcome) {
	return x.choiceAt(slices.MaxFunc(x.fractional, func(a, b int32) int { return cmp.Compare(x.fraction(a), x.fraction(b)) })), solved
}
