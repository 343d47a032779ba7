package lptree

import (
	"github.com/muster/muster/bnb/internal/lp"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/bnb/internal/part"
	"github.com/muster/muster/bnb/internal/presolve"
)

// Reduce returns the part with each real kind held to the given range, presolved again and split into new parts. The ranges
// are first widened to hold the given valid team, so that every new part has a team. The new parts keep the cuts that lie within them.
func (x *Relaxation) Reduce(ranges []lp.Range, team []int32) part.Reduction {
	p, counts := x.part, x.Counts(team)
	inTeam := model.Flags(p.M(), x.Team(func(kind int32) int32 { return counts[kind] }))
	chosen, parts := presolve.Within(p.Model, func(i int32) (in, out bool) {
		kind, rank := x.Place(i)
		return rank < min(ranges[kind].Lower, counts[kind]), rank >= max(ranges[kind].Upper, counts[kind]) && !p.Required[i]
	}, inTeam, p.Off)
	r := part.NewReduction(chosen, parts, inTeam)
	cuts := x.rootCuts
	if !x.root.ready {
		cuts = x.pool.Cuts()
	}
	if !p.Partial() { // the cuts of a partial model have terms for stand-ins, whose tasks presolve may have merged
		x.passCuts(cuts, r)
	}
	x.spent += 100*int64(p.M()) + 10*int64(p.Pairs()) + 200*int64(r.Pairs())
	return r
}

// passCuts gives each new part the cuts whose undecided performers all lie in that part. What the chosen performers
// contribute to a cut is taken off its need.
func (x *Relaxation) passCuts(cuts []*lp.Row, r part.Reduction) {
	const dropped, chosen = 0, -1
	partOf, number := make([]int, x.part.M()), make([]int32, x.part.M()) // parts count from 1
	for k, p := range r.Parts {
		for i, was := range p.Origin {
			partOf[was], number[was] = k+1, int32(i)
		}
	}
	for _, i := range r.Chosen {
		partOf[i] = chosen
	}
	for _, cut := range cuts {
		row, home, inOnePart := &lp.Row{Need: cut.Need}, dropped, true
		for k, kind := range cut.Performers {
			for _, i := range x.Members.Of(kind) {
				if partOf[i] == chosen {
					row.Need -= cut.Weights[k]
				} else if partOf[i] != dropped {
					home, inOnePart = partOf[i], inOnePart && (home == dropped || home == partOf[i])
					row.Performers, row.Weights = append(row.Performers, number[i]), append(row.Weights, cut.Weights[k])
				}
			}
		}
		if x.spent += 10 * int64(len(cut.Performers)); inOnePart && home != dropped && row.Need > 0 {
			r.Parts[home-1].Cuts = append(r.Parts[home-1].Cuts, row)
		}
	}
}
