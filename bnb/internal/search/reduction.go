package search

import (
	"slices"

	"github.com/muster/muster/bnb/internal/flow"
	"github.com/muster/muster/bnb/internal/lagrange"
	"github.com/muster/muster/bnb/internal/lp"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/bnb/internal/presolve"
	"github.com/muster/muster/bnb/internal/technique"
	"github.com/muster/muster/internal/tree"
)

// Reduction is a part cut down to some of its teams, presolved and split. The chosen, with a team for each piece, are a
// team for the part.
type Reduction struct {
	Chosen []int32
	Pieces []Piece
	Undone int64 // what the chosen add to the objective beside their cost, where no piece is left to count it
}

// Piece is an independent piece of a model, with a first team and a first bound.
type Piece struct {
	presolve.Part
	Team             []int32
	Objective, Bound int64
	Cuts             []*lp.Row // by performer
}

// WithoutProved returns the reduction with the teams of proved pieces among the chosen, who are then in rising order.
func (r Reduction) WithoutProved() (rest Reduction) {
	rest.Chosen, rest.Undone = slices.Clone(r.Chosen), r.Undone
	for _, p := range r.Pieces {
		if p.Bound < p.Objective {
			rest.Pieces = append(rest.Pieces, p)
		} else {
			rest.settle(p)
		}
	}
	slices.Sort(rest.Chosen)
	rest.Chosen = slices.Compact(rest.Chosen)
	return rest
}

// settle takes a proved piece's team among the chosen.
func (r *Reduction) settle(p Piece) {
	r.Chosen, r.Undone = append(r.Chosen, model.Pick(p.Origin, p.Team)...), r.Undone+p.Objective-p.CostOf(p.Team)
}

// NewPiece returns a piece with a valid team and a bound. Without performers to choose from, that team is proved.
func NewPiece(part presolve.Part, team []int32, bound int64) Piece {
	p := Piece{Part: part, Team: team, Objective: flow.Objective(part.Model, team), Bound: bound}
	if !slices.Contains(part.Required, false) {
		p.Bound = p.Objective
	}
	return p
}

// Floor returns a first bound for a feasible model.
func Floor(m *model.Model) int64 {
	if m.Partial() {
		return 0
	}
	return m.RoundUp(lagrange.Floor(m))
}

// First returns the piece's team, for the part of the given number.
func (p Piece) First(number int) tree.Team {
	return tree.NewTeam(number, p.M(), p.Team, p.Objective)
}

// NewPart returns the piece as the part of the given number.
func (p Piece) NewPart(number int, off technique.Set) *Part {
	part := NewPart(p.Model, p.First(number), off)
	part.inherited = p.Cuts
	return part
}

// reduce cuts the part down to the given ranges, widened to hold a feasible team. That team so has a share in each piece,
// and no piece is without one.
func (x *relaxation) reduce(ranges []lp.Range, team []int32) Reduction {
	p, counts := x.part, x.Counts(team)
	inTeam := make([]bool, p.M())
	for _, i := range x.Team(func(kind int32) int32 { return counts[kind] }) {
		inTeam[i] = true
	}
	chosen, parts := presolve.Within(p.Model, func(i int32) (in, out bool) {
		kind, rank := x.Place(i)
		return rank < min(ranges[kind].Lower, counts[kind]), rank >= max(ranges[kind].Upper, counts[kind]) && !p.Required[i]
	}, inTeam, p.off)
	r := newReduction(chosen, parts, inTeam)
	cuts := x.rootCuts
	if !x.root.ready {
		cuts = x.pool.Cuts()
	}
	if !p.Partial() { // there they speak of stand-ins, which presolve has merged
		x.passCuts(cuts, r)
	}
	x.spent += 100*int64(p.M()) + 10*int64(p.Pairs()) + 200*int64(r.pairs())
	return r
}

func newReduction(chosen []int32, parts []presolve.Part, inTeam []bool) Reduction {
	r := Reduction{Chosen: chosen}
	for _, part := range parts {
		var team []int32
		for i, was := range part.Origin {
			if inTeam[was] || part.Required[i] {
				team = append(team, int32(i))
			}
		}
		r.Pieces = append(r.Pieces, NewPiece(part, team, Floor(part.Model)))
	}
	return r
}

func (r Reduction) pairs() (pairs int) {
	for _, p := range r.Pieces {
		pairs += p.Pairs()
	}
	return pairs
}

func (r Reduction) performers() (count int64) {
	for _, p := range r.Pieces {
		count += int64(p.M())
	}
	return count
}

// passCuts gives each piece the cuts that lie within it, once the chosen are taken off their need.
func (x *relaxation) passCuts(cuts []*lp.Row, r Reduction) {
	const dropped, chosen = 0, -1
	piece, number := make([]int, x.part.M()), make([]int32, x.part.M()) // pieces count from 1
	for k, p := range r.Pieces {
		for i, was := range p.Origin {
			piece[was], number[was] = k+1, int32(i)
		}
	}
	for _, i := range r.Chosen {
		piece[i] = chosen
	}
	for _, cut := range cuts {
		row, home, alone := &lp.Row{Need: cut.Need}, dropped, true
		for k, kind := range cut.Performers {
			for _, i := range x.Members.Of(kind) {
				if piece[i] == chosen {
					row.Need -= cut.Weights[k]
				} else if piece[i] != dropped {
					home, alone = piece[i], alone && (home == dropped || home == piece[i])
					row.Performers, row.Weights = append(row.Performers, number[i]), append(row.Weights, cut.Weights[k])
				}
			}
		}
		if x.spent += 10 * int64(len(cut.Performers)); alone && home != dropped && row.Need > 0 {
			r.Pieces[home-1].Cuts = append(r.Pieces[home-1].Cuts, row)
		}
	}
}
