package lower

import (
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/problem"
)

// ObjectivePlaces returns the decimal places of the objective: the engine's integer objective counts in units of 10^-places.
func (m *Whole) ObjectivePlaces() int {
	if m.MinimisesUndone {
		return m.WeightPlaces
	}
	return m.Places
}

// LiftObjective returns an integer objective, or a bound on one, as the user counts it. For example, 1250 is 12.5 if costs have two decimals.
func (m *Whole) LiftObjective(objective int64) float64 {
	return decimal.Float(objective, m.ObjectivePlaces())
}

// LiftCost returns what a team costs, as the user counts it.
func (m *Whole) LiftCost(team []int32) float64 {
	return decimal.Float(model.Sum(m.Prices, team), m.Places)
}

// LiftMember returns performer i as a member of a result. taken has the units that it does of each task in Tasks.Of(i).
func (m *Whole) LiftMember(i int32, taken []int64) problem.Member {
	member := problem.Member{Performer: m.Instance.Performers[i].Name, Tasks: []string{}}
	for k, units := range taken {
		if units == 0 {
			continue
		}
		task := m.Instance.Tasks[m.Tasks.Of(i)[k]]
		member.Tasks = append(member.Tasks, task.Name)
		if task.Demand > 1 {
			if member.Units == nil {
				member.Units = map[string]int{}
			}
			member.Units[task.Name] = int(units)
		}
	}
	return member
}

// LiftUnassigned returns the units that each task is missing, by the task's name. It is nil if no task misses any.
func (m *Whole) LiftUnassigned(missing []int64) (unassigned map[string]int) {
	for j, units := range missing {
		if units == 0 {
			continue
		}
		if unassigned == nil {
			unassigned = map[string]int{}
		}
		unassigned[m.Instance.Tasks[j].Name] = int(units)
	}
	return unassigned
}
