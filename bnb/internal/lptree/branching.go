package lptree

import (
	"cmp"
	"math"
	"slices"

	"github.com/muster/muster/bnb/internal/lp"
	"github.com/muster/muster/bnb/internal/part"
	"github.com/muster/muster/bnb/internal/technique"
)

// branching is reliability branching: it trusts a performer's pseudo-costs once they rest on enough
// observations, and until then measures both branches by a few pivots.
type branching struct {
	pseudo     []part.PseudoCost
	overall    part.PseudoCost // of all performers, for those that have not been observed yet
	fractional []int32         // the real kinds whose y is fractional in the last LP solution
	candidates []candidate
	trial      lp.LP // in which a branch is measured
	tried      int64 // the work of measuring branches, which is held to a third of all work
}

type candidate struct {
	performer int32
	score     float64
}

// observe records that a branch on performer i, whose y had the given fraction, raised the LP's value by the gain.
func (b *branching) observe(i int32, include bool, fraction, gain float64) {
	side, distance := 0, fraction
	if include {
		side, distance = 1, 1-fraction
	}
	for _, p := range []*part.PseudoCost{&b.pseudo[i], &b.overall} {
		p[side].Sum += max(gain, 0) / max(distance, 0.01)
		p[side].Count++
	}
}

// adopt takes over the pseudo-costs of a warm start.
func (b *branching) adopt(pseudo []part.PseudoCost) {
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

// branchReliably picks the performer whose two branches promise the greatest product of gains. If measuring shows that one
// branch holds no better team, the node takes the other branch at once.
func (x *Relaxation) branchReliably(n *node, depth int) (choice, outcome) {
	x.candidates = x.candidates[:0]
	for _, i := range x.fractional {
		y := x.fraction(i)
		x.candidates = append(x.candidates, candidate{i, score(y*x.estimate(i, 0), (1-y)*x.estimate(i, 1))})
	}
	slices.SortFunc(x.candidates, func(a, b candidate) int { return cmp.Compare(b.score, a.score) })
	x.spent += 40 * int64(len(x.candidates))

	const mostCandidates, lookahead, reliable, shallow, mostWork = 10, 4, 4, 4, 100_000_000
	best, bestAt, end := candidate{score: -1}, 0, x.Work()+mostWork
	for k, c := range x.candidates[:min(len(x.candidates), mostCandidates)] {
		p := x.pseudo[c.performer]
		unreliable := depth < shallow || min(p[0].Count, p[1].Count) < reliable
		if unreliable && x.Work() < end && 3*x.tried < x.Work() && !x.part.Off.Has(technique.StrongBranching) {
			var gains [2]float64
			for side, include := range []bool{false, true} {
				var possible bool
				if gains[side], possible = x.try(n, c.performer, include); possible {
					continue
				}
				x.recordAssumed(x.choiceAt(c.performer), include)
				x.recordClosed(x.trial, nil)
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

func (x *Relaxation) fraction(i int32) float64 { return x.point.Y[i] - math.Floor(x.point.Y[i]) }

// choiceAt returns the choice that cuts off a fractional y.
func (x *Relaxation) choiceAt(i int32) choice { return choice{i, int32(x.point.Y[i])} }

// try measures what one branch gains in a few pivots, and reports whether the branch may hold a better team.
func (x *Relaxation) try(n *node, i int32, include bool) (gain float64, possible bool) {
	const pivots = 10
	defer func(before int64) { x.tried += x.Work() - before }(x.Work())
	x.trial = n.Copy(x.trial)
	trial, cutoff := node{LP: x.trial}, x.Cutoff()
	if !x.decide(&trial, x.choiceAt(i), include) {
		return 0, false
	}
	status := trial.Solve(cutoff+1e-6, pivots)
	if status == lp.Infeasible {
		return cutoff + 1 - n.Objective(), x.feasibility.feasible(trial.Ranges()) && !x.refuted(&trial)
	}
	gain = trial.Objective() - n.Objective()
	x.observe(i, include, x.fraction(i), gain)
	return gain, status != lp.CutOff || x.workspace.Certify(trial.LP, x.reduced) <= cutoff
}

// branchGreedily picks the performer that the LP wants most, which leads to teams soon.
func (x *Relaxation) branchGreedily(*node, int) (choice, outcome) {
	return x.choiceAt(slices.MaxFunc(x.fractional, func(a, b int32) int { return cmp.Compare(x.fraction(a), x.fraction(b)) })), solved
}
