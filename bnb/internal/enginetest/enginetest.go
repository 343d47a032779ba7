// Package enginetest draws small models together with all their valid teams, so that each package of the engine can test its own
// laws. The teams come from package oracle, which tries every set of performers and shares no code with the engine.
// Only tests import this package.
package enginetest

import (
	"math"
	"slices"

	"pgregory.net/rapid"

	"github.com/muster/muster/bnb/internal/lower"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/internal/oracle"
	"github.com/muster/muster/internal/tree"
	"github.com/muster/muster/problem"
)

// Case is a feasible model of at most 11 performers. It has not been presolved, but as after presolve every performer can do some work.
type Case struct {
	*model.Model
	Instance *problem.Instance
	Teams    []Team // every valid team, best first; each has all of the model's required performers
}

// Team is a valid team, with its objective as the model counts it: in integers, and without the cost of required performers.
type Team struct {
	Members   []int32 // in rising order
	Objective int64
}

// Optimum returns the objective of the best team.
func (c Case) Optimum() int64 { return c.Teams[0].Objective }

// Worst returns the valid team with the highest objective. A search that starts from it has the most to find.
func (c Case) Worst() Team { return c.Teams[len(c.Teams)-1] }

// Numbered returns a team of the case in the form that searchers exchange, for part 0.
func (c Case) Numbered(team Team) tree.Team {
	return tree.NewTeam(0, c.M(), team.Members, team.Objective)
}

// AllWork draws a case in which a team must do all the work, at the least cost.
func AllWork(t *rapid.T) Case { return draw(t, func(*problem.Instance) {}) }

// PartialWork draws a case in which work may stay undone. It has either limits on the team, or a share of the work to cover.
func PartialWork(t *rapid.T) Case {
	return draw(t, func(in *problem.Instance) {
		if rapid.Bool().Draw(t, "limited") {
			oracle.Limit(t, in)
		} else {
			in.Cover = new(float64(rapid.IntRange(5, 19).Draw(t, "cover")) / 20)
		}
	})
}

// Any draws from AllWork and PartialWork.
func Any(t *rapid.T) Case {
	if rapid.Bool().Draw(t, "partial") {
		return PartialWork(t)
	}
	return AllWork(t)
}

// PlainCover draws a set cover with equal costs: there are no capacities, and no task needs a second performer.
func PlainCover(t *rapid.T) Case {
	return draw(t, func(in *problem.Instance) {
		for i := range in.Performers {
			in.Performers[i].Capacity, in.Performers[i].Cost = nil, nil
		}
		for j := range in.Tasks {
			in.Tasks[j].Copies = 0
		}
	})
}

// draw draws instances, and lets ask change each, until one has a task and a valid team.
func draw(t *rapid.T, ask func(*problem.Instance)) Case {
	for range 100 {
		in := oracle.Valued(11, 18).Draw(t, "instance")
		for i := range in.Performers {
			in.Performers[i].Excluded = false // the model only takes their tasks away, so its teams may have them and the oracle's may not
		}
		in.Performers = slices.DeleteFunc(in.Performers, func(p problem.Performer) bool { return len(p.Tasks) == 0 || p.Capacity != nil && *p.Capacity == 0 })
		ask(in)
		m, err := lower.Of(in)
		if err != nil {
			t.Fatal(err)
		}
		if teams := teamsOf(in, m); len(teams) > 0 && m.N() > 0 && m.M() > 0 {
			return Case{m.Model, in, teams}
		}
	}
	t.Skip("no instance had a team")
	return Case{}
}

func teamsOf(in *problem.Instance, m *lower.Whole) (teams []Team) {
	var required uint
	for i, is := range m.Required {
		if is {
			required |= 1 << i
		}
	}
	for _, team := range oracle.Teams(in) {
		if team.Members&required == required {
			members := slices.DeleteFunc(model.UpTo(m.M()), func(i int32) bool { return team.Members>>i&1 == 0 })
			teams = append(teams, Team{members, int64(math.Round(team.Objective*math.Pow10(m.ObjectivePlaces()))) - m.RequiredCost()})
		}
	}
	return teams
}
