package flow

import (
	"cmp"
	"slices"

	"github.com/muster/muster/bnb/internal/model"
)

// Weighted weighs the work that a team must leave undone. Without weights, every unit weighs 1.
//
// The units that a team can do form a polymatroid, so taking the heaviest first is optimal: a hand-over never unassigns one.
type Weighted struct {
	*model.Model
	Weight []int64

	// Price is, after Undone, what one more unit of room for each task would be worth. For every team y,
	// undone >= sum of Need[j] * Price[j] - sum of y[i] * (the most that i can collect), and the team weighed meets that.
	Price []float64

	network *Network  // nil if no capacity binds, so that counting will do
	groups  [][]int32 // the tasks, by weight
	short   []int64
	work    int64
}

// NewWeighted returns the scales of a model.
func NewWeighted(m *model.Model) *Weighted {
	s := &Weighted{Model: m, Weight: m.Weight, Price: make([]float64, m.N()), short: make([]int64, m.N())}
	if s.Weight == nil {
		s.Weight = slices.Repeat([]int64{1}, int(m.N()))
	}
	if m.Binds() {
		s.useFlow()
	}
	return s
}

func (s *Weighted) useFlow() {
	if s.network == nil {
		s.network, s.groups = New(s.Model), ByWeight(s.Weight)
	}
}

// HeaviestFirst returns the tasks in falling order of weight.
func HeaviestFirst[T cmp.Ordered](weight []T) []int32 {
	order := model.UpTo(int32(len(weight)))
	slices.SortFunc(order, func(a, b int32) int { return cmp.Or(cmp.Compare(weight[b], weight[a]), cmp.Compare(a, b)) })
	return order
}

// ByWeight returns the tasks in groups of equal weight, the heaviest group first.
func ByWeight[T cmp.Ordered](weight []T) (groups [][]int32) {
	for order := HeaviestFirst(weight); len(order) > 0; {
		end := 1
		for end < len(order) && weight[order[end]] == weight[order[0]] {
			end++
		}
		groups, order = append(groups, order[:end]), order[end:]
	}
	return groups
}

// Work grows with the time spent.
func (s *Weighted) Work() int64 {
	if s.network == nil {
		return s.work
	}
	return s.work + s.network.Work
}

// Undone returns the least weight that a team, with the required performers, must leave undone.
func (s *Weighted) Undone(has func(i int32) bool) (weight int64) {
	s.work += 4*int64(s.N()) + 2*int64(s.M())
	if s.network == nil {
		return s.count(has)
	}
	n := s.network
	n.Become(func(i int32) bool { return s.Required[i] || has(i) })
	if len(s.groups) > 1 { // with equal weights any largest assignment will do, so the last one is repaired
		n.unassignAll()
	}
	clear(s.Price)
	n.FillInOrder(s.groups, func(j int32) {
		for _, stuck := range n.tasksSeen {
			s.Price[stuck] = float64(s.Weight[j])
		}
	})
	for j, missing := range n.missing {
		if weight += missing * s.Weight[j]; missing > 0 {
			s.Price[j] = float64(s.Weight[j])
		}
	}
	return weight
}

func (s *Weighted) count(has func(i int32) bool) (weight int64) {
	copy(s.short, s.Need)
	for i := range s.M() {
		if s.Required[i] || has(i) {
			for _, j := range s.Tasks.Of(i) {
				s.short[j] -= s.Share[j]
			}
			s.work += 2 * int64(len(s.Tasks.Of(i)))
		}
	}
	for j, short := range s.short {
		if s.Price[j] = 0; short > 0 {
			weight, s.Price[j] = weight+short*s.Weight[j], float64(s.Weight[j])
		}
	}
	return weight
}

// Objective returns a team's objective, and whether the team meets the model's terms.
func (s *Weighted) Objective(team []int32) (objective int64, valid bool) {
	has := make([]bool, s.M())
	for _, i := range team {
		has[i] = true
	}
	undone := s.Undone(func(i int32) bool { return has[i] })
	if s.MinimisesUndone {
		return undone, s.Affords(team)
	}
	return s.CostOf(team), s.Affords(team) && undone <= s.MostUndone
}

// FillInOrder is Fill, for one group of tasks after another. It calls stuck, unless that is nil, for each task that is the
// first to find some members exhausted.
func (n *Network) FillInOrder(groups [][]int32, stuck func(j int32)) {
	n.newRound()
	for _, tasks := range groups {
		n.fill(tasks, stuck, never)
	}
	n.Work += 2 * int64(n.N())
	n.keepShort()
}

func (n *Network) unassignAll() {
	for i := range n.M() {
		for _, pair := range n.heldBy(i) {
			j := n.Tasks.Items[pair]
			n.missing[j], n.total, n.units[pair] = n.missing[j]+n.units[pair], n.total+n.units[pair], 0
			n.markShort(j)
		}
		n.Work += 4 * int64(n.heldCount[i])
		n.heldCount[i], n.spare[i] = 0, n.Capacity[i]
	}
}

// Impose makes the assignment the given one, by pair, which must be the team's and within shares and capacities.
func (n *Network) Impose(units []int64) {
	n.unassignAll()
	for i := range n.M() {
		for pair := n.Tasks.Start[i]; pair < n.Tasks.Start[i+1]; pair++ {
			if units[pair] > 0 {
				n.assign(i, pair, units[pair])
			}
		}
	}
}
