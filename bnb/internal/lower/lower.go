// Package lower translates between the user's terms and the engine's. [Of] lowers a problem.Instance, with its names, decimal costs
// and question, to a model.Model, which has only numbered performers and tasks, integers and rows of limits. The methods in lift.go
// turn the engine's numbers back into the names and decimals of a result.
//
// A new field of an instance belongs here if it can be expressed by performers, tasks and limits. The engine then need not know it.
package lower

import (
	"errors"
	"math"
	"slices"

	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/problem"
)

// Whole is the model of a whole instance, before presolve. It numbers tasks and performers as the instance does.
type Whole struct {
	*model.Model
	Instance *problem.Instance

	Prices       []int64 // each performer's cost times 10^Places. Unlike Cost, it is set for required performers and under every question
	Places       int
	WeightPlaces int     // a task's Weight is its weight in the instance times 10^WeightPlaces
	Newcomer     []int64 // 1 for each performer who is not in the plan to keep; all 0 if there is no such plan
}

// Of validates an instance and builds its model. The instance must not change while the model is in use.
func Of(in *problem.Instance) (*Whole, error) {
	if err := in.Validate(); err != nil {
		return nil, err
	}
	costs, pairs := make([]float64, len(in.Performers)), 0
	for i, p := range in.Performers {
		costs[i], pairs = p.Price(), pairs+len(p.Tasks)
	}
	if max(pairs, len(in.Performers), len(in.Tasks)) > math.MaxInt32-2 {
		return nil, errors.New("the instance has over two billion tasks, performers or pairs; split it")
	}
	m := &Whole{Instance: in, Newcomer: newcomers(in)}
	m.Prices, m.Places, _ = decimal.Scale(costs)
	m.Model = coveringModel(in, m.Prices, pairs)
	m.addQuestion()
	return m, nil
}

// coveringModel returns the model in which a team must do all the work at the least cost.
func coveringModel(in *problem.Instance, prices []int64, pairs int) *model.Model {
	m := &model.Model{
		Cost: slices.Clone(prices), Capacity: make([]int64, len(prices)), Required: make([]bool, len(prices)),
		Need: make([]int64, len(in.Tasks)), Share: make([]int64, len(in.Tasks)), Tasks: model.NewLists(len(prices), pairs),
	}
	for j, t := range in.Tasks {
		m.Need[j], m.Share[j] = int64(t.Units()), int64(max(t.Demand, 1))
	}
	for i, p := range in.Performers {
		if m.Capacity[i] = math.MaxInt64; p.Capacity != nil {
			m.Capacity[i] = int64(*p.Capacity)
		}
		// Unless the team's size is limited, a performer who costs nothing never hurts. The result leaves it out if it stays idle.
		if m.Required[i] = p.Required || m.Cost[i] == 0 && !p.Excluded && in.MaxTeam == nil; m.Required[i] {
			m.Cost[i] = 0
		}
		if !p.Excluded {
			for _, j := range p.Tasks {
				m.Tasks.Items = append(m.Tasks.Items, int32(j))
			}
		}
		m.Tasks.Close()
		slices.Sort(m.Tasks.Of(int32(i)))
	}
	return m.Index()
}

// RequiredCost returns what the required performers add to the objective. The engine's objective leaves that out.
func (m *Whole) RequiredCost() (cost int64) {
	for i, required := range m.Required {
		if required && !m.MinimisesUndone {
			cost += m.Prices[i]
		}
	}
	return cost
}
