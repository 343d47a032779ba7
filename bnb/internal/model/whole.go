package model

import (
	"errors"
	"math"
	"slices"

	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/problem"
)

// Whole is the model of an instance before presolve. Both number tasks and performers alike.
type Whole struct {
	*Model
	Prices []int64 // costs times 10^Places, those of required performers included
	Places int
}

// Of validates an instance and builds its model.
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
	w := &Whole{}
	w.Prices, w.Places, _ = decimal.Scale(costs)

	m := &Model{
		Cost: slices.Clone(w.Prices), Capacity: make([]int64, len(costs)), Required: make([]bool, len(costs)),
		Need: make([]int64, len(in.Tasks)), Share: make([]int64, len(in.Tasks)), Tasks: NewLists(len(costs), pairs),
	}
	for j, t := range in.Tasks {
		m.Need[j], m.Share[j] = int64(t.Units()), int64(max(t.Demand, 1))
	}
	for i, p := range in.Performers {
		if m.Capacity[i] = math.MaxInt64; p.Capacity != nil {
			m.Capacity[i] = int64(*p.Capacity)
		}
		// Having a free performer never hurts. The result leaves it out if it stays idle.
		if m.Required[i] = p.Required || m.Cost[i] == 0 && !p.Excluded; m.Required[i] {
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
	w.Model = m.Index()
	return w, nil
}

// RequiredCost returns what the required performers cost, which the model leaves out.
func (w *Whole) RequiredCost() (cost int64) {
	for i, required := range w.Required {
		if required {
			cost += w.Prices[i]
		}
	}
	return cost
}
