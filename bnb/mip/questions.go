package mip

import (
	"fmt"
	"slices"

	"github.com/muster/muster/bnb/internal/lower"
	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/problem"
)

// addLimits adds the rows that limit the team's size and its cost, if the instance has such limits. If the question
// minimises something other than cost, it also takes the costs out of the objective.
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

// addUndone adds the variable u[j], the undone units of task j, to the task's row, and returns its column.
func (p *Program) addUndone(j int, need int64) int {
	u := p.add(column{name: fmt.Sprint("u", j+1), upper: float64(need)})
	p.rows[j].terms = append(p.rows[j].terms, term{u, 1})
	return u
}

// weighUndone adds a variable u[j] for the undone units of each task. Under a limit on the team, their weight becomes the objective.
// Under Cover, a row limits their weight: a cover of 90% allows 10% of the total weight to stay undone.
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

// minimiseRadius makes a new variable, radius, the objective. Each pair gets a binary z[i,j] that must be 1 if x[i,j] is
// above 0, and the row radius >= distance[i,j] * z[i,j]. takes holds the column of each x[i,j].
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

// withPairs returns a copy of an instance with AllPairs in which every pair is listed. It returns an invalid instance
// unchanged, for the caller's validation to reject.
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
