package localsearch

import (
	"cmp"
	"context"
	"slices"

	"github.com/muster/muster/bnb/internal/flow"
	"github.com/muster/muster/bnb/internal/model"
)

// Prefixes gives a team of each size: the first k of Members leave at most the weight Undone[k] undone. The required performers
// come first.
type Prefixes struct {
	Members []int32
	Undone  []int64
}

func (p *Prefixes) add(i int32, weight int64) {
	p.Members, p.Undone = append(p.Members, i), append(p.Undone, p.Undone[len(p.Members)]-weight)
}

// GreedyPrefixes keeps adding the performer who takes the most undone weight, until nobody takes any or ctx ends. It ignores the
// model's limits.
func GreedyPrefixes(ctx context.Context, m *model.Model) Prefixes {
	p, g := Prefixes{Undone: []int64{m.TotalWeight()}}, newGreedyAssignment(m)
	for i := range m.M() {
		if m.Required[i] {
			p.add(i, g.take(i, true))
		}
	}
	for i := range bestFirst(ctx, m.M(), m.Required, func(i int32) float64 { return float64(g.take(i, false)) }) {
		p.add(i, g.take(i, true))
	}
	return p
}

// BusiestFirst orders a team by the weight that each member does in a best assignment for the whole team. Where capacities bind,
// its long prefixes are better than those of GreedyPrefixes, which never moves a unit once it is assigned.
func BusiestFirst(m *model.Model, team []int32) Prefixes {
	network, weight := flow.New(m), make([]int64, m.M())
	for _, i := range team {
		network.Add(i)
	}
	if slices.Min(m.Weight) < slices.Max(m.Weight) {
		network.Impose(make([]int64, m.Pairs()))
	}
	network.FillInOrder(flow.ByWeight(m.Weight), nil)
	for _, i := range team {
		for k, units := range network.UnitsOf(i) {
			weight[i] += units * m.Weight[m.Tasks.Of(i)[k]]
		}
	}
	p := Prefixes{Undone: []int64{m.TotalWeight()}}
	for _, i := range requiredThenHeaviest(m, team, weight) {
		p.add(i, weight[i])
	}
	return p
}

// LeastUndone returns a lower bound on the undone weight for each size of team, from 0 to everyone. No team does more than
// its members would if each had all the tasks to itself.
func LeastUndone(m *model.Model) []int64 {
	g, weight := newGreedyAssignment(m), make([]int64, m.M())
	for i := range m.M() {
		weight[i] = g.take(i, false)
	}
	bounds := []int64{m.TotalWeight()}
	for k, i := range requiredThenHeaviest(m, model.UpTo(m.M()), weight) {
		bounds = append(bounds, max(bounds[k]-weight[i], 0))
	}
	return bounds
}

func requiredThenHeaviest(m *model.Model, team []int32, weight []int64) []int32 {
	return slices.SortedStableFunc(slices.Values(team), func(a, b int32) int {
		if m.Required[a] == m.Required[b] {
			return cmp.Compare(weight[b], weight[a])
		} else if m.Required[a] {
			return -1
		}
		return 1
	})
}
