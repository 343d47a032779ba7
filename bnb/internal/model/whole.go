package model

import (
	"errors"
	"math"
	"math/big"
	"slices"

	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/problem"
)

// Whole is the model of an instance before presolve. Both number tasks and performers alike.
type Whole struct {
	*Model
	Prices []int64 // costs times 10^Places, those of required performers included
	Places int

	WeightPlaces int     // likewise, of the weights
	Newcomer     []int64 // 1 for each performer who is not in the plan to keep, if there is one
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
	w.Model = m.Index()
	w.Newcomer = make([]int64, len(costs))
	if in.Keep != nil {
		was := map[string]bool{}
		for _, member := range in.Keep {
			was[member.Performer] = true
		}
		for i, p := range in.Performers {
			if !was[p.Name] {
				w.Newcomer[i] = 1
			}
		}
	}
	w.pose(in)
	return w, nil
}

// RequiredCost returns what the required performers add to the objective, which the model leaves out.
func (w *Whole) RequiredCost() (cost int64) {
	for i, required := range w.Required {
		if required && !w.MinimisesUndone {
			cost += w.Prices[i]
		}
	}
	return cost
}

// pose gives the model the terms of the instance's question.
func (w *Whole) pose(in *problem.Instance) {
	if !in.Weighs() {
		return
	}
	w.Weight, w.WeightPlaces, _ = decimal.ScaleEach(len(in.Tasks), func(j int) (float64, int) { return in.Tasks[j].Worth(), in.Tasks[j].Units() })
	if w.MinimisesUndone = in.Cover == nil; !w.MinimisesUndone {
		spared := new(big.Rat).Sub(big.NewRat(1, 1), decimal.Exact(*in.Cover))
		w.MostUndone = decimal.Floor(spared.Mul(spared, big.NewRat(w.TotalWeight(), 1)), 0)
		return
	}
	clear(w.Cost)
	w.limit(in)
}

func (w *Whole) limit(in *problem.Instance) {
	if in.MaxTeam != nil {
		w.addLimit(slices.Repeat([]int64{1}, int(w.M())), int64(*in.MaxTeam))
	}
	if in.Budget != nil {
		w.addLimit(w.Prices, decimal.Floor(decimal.Exact(*in.Budget), w.Places))
	}
}

// addLimit adds a limit, less what the required performers spend. Most is negative if they are over it.
func (w *Whole) addLimit(spend []int64, most int64) {
	l := Limit{slices.Clone(spend), most}
	for i, required := range w.Required {
		if required {
			l.Spend[i], l.Most = 0, l.Most-spend[i]
		}
	}
	w.Limits = append(w.Limits, l)
}

// ObjectivePlaces returns the decimal places of the objective.
func (w *Whole) ObjectivePlaces() int {
	if w.MinimisesUndone {
		return w.WeightPlaces
	}
	return w.Places
}

// CanReplace reports whether performer a can take b's place with no more cost, spending or newcomers.
func (w *Whole) CanReplace(a, b int32) bool {
	return w.Cost[a] <= w.Cost[b] && w.SpendsNoMore(a, b) && w.Newcomer[a] <= w.Newcomer[b]
}

// Keeping returns the model of the fewest newcomers, among the teams whose objective is at most the given one.
func (w *Whole) Keeping(in *problem.Instance, objective int64) *Whole {
	m := *w.Model
	k := &Whole{Model: &m, Prices: w.Prices, Places: w.Places}
	m.Cost, m.Required, m.Limits = slices.Clone(w.Newcomer), make([]bool, m.M()), nil
	for i, p := range in.Performers {
		if m.Required[i] = p.Required; p.Required {
			m.Cost[i] = 0
		}
	}
	if m.MinimisesUndone {
		m.MinimisesUndone, m.MostUndone = false, objective
		k.limit(in)
	} else {
		k.addLimit(w.Prices, objective)
	}
	return k
}
