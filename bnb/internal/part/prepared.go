package part

import (
	"slices"

	"github.com/muster/muster/bnb/internal/evaluate"
	"github.com/muster/muster/bnb/internal/lagrange"
	"github.com/muster/muster/bnb/internal/lp"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/bnb/internal/presolve"
	"github.com/muster/muster/bnb/internal/technique"
	"github.com/muster/muster/internal/tree"
)

// Prepared is a part that is ready to be searched: its presolved model, a valid team, and a lower bound.
type Prepared struct {
	presolve.Part
	Team             []int32
	Objective, Bound int64
	Cuts             []*lp.Row // kept from before a restart, with a term for each performer
}

// Prepare returns a part with a valid team and a bound. If every performer is required, that team is the only one, and so is proved.
func Prepare(presolved presolve.Part, team []int32, bound int64) Prepared {
	p := Prepared{Part: presolved, Team: team, Objective: evaluate.ObjectiveOfValid(presolved.Model, team), Bound: bound}
	if !slices.Contains(presolved.Required, false) {
		p.Bound = p.Objective
	}
	return p
}

// FirstBound returns a quick lower bound for a feasible model. It is 0 where work may stay undone.
func FirstBound(m *model.Model) int64 {
	if m.Partial() {
		return 0
	}
	return m.RoundUp(max(lagrange.Floor(m), lagrange.Counting(m)))
}

// FirstTeam returns the prepared team, labelled with the number that the part has in its job.
func (p Prepared) FirstTeam(number int) tree.Team {
	return tree.NewTeam(number, p.M(), p.Team, p.Objective)
}

// NewShared returns the part in the form that searchers work on, under the number that it has in its job.
func (p Prepared) NewShared(number int, off technique.Set) *Shared {
	shared := New(p.Model, p.FirstTeam(number), off)
	shared.Inherited = p.Cuts
	return shared
}

// Undone returns what the team's undone work adds to its objective. That is 0 unless the model minimises undone work.
func (p Prepared) Undone() int64 { return p.Objective - p.CostOf(p.Team) }

// OriginalTeam returns the team in the numbers of the model that the part was cut from.
func (p Prepared) OriginalTeam() []int32 { return model.Pick(p.Origin, p.Team) }
