package mip

import (
	"fmt"
	"slices"

	"github.com/muster/muster/bnb/internal/lower"
	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/problem"
)

// addLimits adds the rows for the size of the team and for the budget. The cost is then no objective.
func (p *Program) addLimits(in *problem.Instance) {
	size, budget := row{name: "max_team"}, row{name: "budget"}
	for i, performer := range in.Performers {
		if size.terms, budget.terms = append(size.terms, term{i, -1}), append(budget.terms, term{i, 0 - performer.Price()}); in.Minimised() != problem.TeamCost {
			p.columns[i].cost = 0
		}
	}
	if in.MaxTeam != nil {
		size.least = float64(-*in.MaxTeam)
		p.rows = append(p.rows, size)
	}
	if in.Budget != nil {
		budget.least = 0 - *in.Budget
		p.rows = append(p.rows, budget)
	}
}

func (p *Program) addUndone(j int, need int64) int {
	u := p.add(column{name: fmt.Sprint("u", j+1), upper: float64(need)})
	p.rows[j].terms = append(p.rows[j].terms, term{u, 1})
	return u
}

// weighUndone makes the undone weight the objective, or holds it to what the share allows.
func (p *Program) weighUndone(in *problem.Instance, m *lower.Whole) {
	cover := row{name: "cover", least: decimal.Float(-m.MostUndone, m.WeightPlaces)}
	for j, t := range in.Tasks {
		if u := p.addUndone(j, m.Need[j]); m.MinimisesUndone {
			p.columns[u].cost = t.Worth()
		} else {
			cover.terms = append(cover.terms, term{u, 0 - t.Worth()})
		}
	}
	if !m.MinimisesUndone {
		p.rows = append(p.rows, cover)
	}
}

// minimiseRadius adds a whole z[i,j] that is 1 wherever x[i,j] is above 0, and a radius of at least distance[i,j] * z[i,j].
func (p *Program) minimiseRadius(in *problem.Instance, takes map[[2]int32]int) {
	radius := p.add(column{name: "radius", cost: 1})
	for i, performer := range in.Performers {
		for k, j := range performer.Tasks {
			x, exists := takes[[2]int32{int32(i), int32(j)}]
			if !exists {
				continue
			}
			z, distance := p.add(column{name: fmt.Sprintf("z%d_%d", i+1, j+1), upper: 1, whole: true}), performer.Distances[k]
			p.columns[radius].upper = max(p.columns[radius].upper, distance)
			p.rows = append(p.rows, row{name: fmt.Sprintf("use%d_%d", i+1, j+1), terms: []term{{z, p.columns[x].upper}, {x, -1}}},
				row{name: fmt.Sprintf("reach%d_%d", i+1, j+1), terms: []term{{radius, 1}, {z, 0 - distance}}})
		}
	}
}

// withPairs lists the pairs of an instance that has AllPairs, if it is valid.
func withPairs(in *problem.Instance) *problem.Instance {
	if in.Validate() != nil {
		return in
	}
	listed := *in
	listed.AllPairs, listed.Performers = false, slices.Clone(in.Performers)
	for i := range listed.Performers {
		listed.Performers[i].Tasks, listed.Performers[i].Distances = in.Reach(i)
	}
	return &listed
}
