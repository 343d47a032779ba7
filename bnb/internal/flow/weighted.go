package flow

import (
	"cmp"
	"slices"

	"github.com/muster/muster/bnb/internal/model"
)

// Weighted computes the least weight of work that a team must leave undone. In a model without weights, every unit weighs 1.
//
// The sets of units that a team can do form a polymatroid, so the greedy order is optimal: tasks are filled heaviest first, and
// an augmenting path for a lighter task never unassigns a unit of a heavier one.
type Weighted struct {
	*model.Model
	Weight []int64

	// Price is, after Undone, the dual value of a unit of each task. Let income(i) be the highest total price of units that
	// performer i can take. Then for every team y
	//
	//	undone weight >= sum of Need[j] * Price[j] - sum of y[i] * income(i),
	//
	// with equality for the team that was given to Undone.
	Price []float64

	network *Network  // nil if no capacity can bind, since it is then enough to count each task's members
	groups  [][]int32 // the tasks in groups of equal weight, heaviest first
	short   []int64
	work    int64
}

// NewWeighted returns a Weighted for the teams of a model.
func NewWeighted(m *model.Model) *Weighted {
	w := &Weighted{Model: m, Weight: m.Weight, Price: make([]float64, m.N()), short: make([]int64, m.N())}
	if w.Weight == nil {
		w.Weight = slices.Repeat([]int64{1}, int(m.N()))
	}
	if m.Binds() {
		w.useFlow()
	}
	return w
}

func (w *Weighted) useFlow() {
	if w.network == nil {
		w.network, w.groups = New(w.Model), ByWeight(w.Weight)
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
func (w *Weighted) Work() int64 {
	if w.network == nil {
		return w.work
	}
	return w.work + w.network.Work
}

// Undone returns the least weight that a team, with the required performers, must leave undone.
func (w *Weighted) Undone(has func(i int32) bool) (weight int64) {
	w.work += 4*int64(w.N()) + 2*int64(w.M())
	if w.network == nil {
		return w.count(has)
	}
	n := w.network
	n.Become(func(i int32) bool { return w.Required[i] || has(i) })
	if len(w.groups) > 1 { // with equal weights any largest assignment will do, so the last one is repaired
		n.unassignAll()
	}
	clear(w.Price)
	n.FillInOrder(w.groups, func(j int32) {
		for _, stuck := range n.tasksSeen {
			w.Price[stuck] = float64(w.Weight[j])
		}
	})
	for j, missing := range n.missing {
		if weight += missing * w.Weight[j]; missing > 0 {
			w.Price[j] = float64(w.Weight[j])
		}
	}
	return weight
}

func (w *Weighted) count(has func(i int32) bool) (weight int64) {
	copy(w.short, w.Need)
	for i := range w.M() {
		if w.Required[i] || has(i) {
			for _, j := range w.Tasks.Of(i) {
				w.short[j] -= w.Share[j]
			}
			w.work += 2 * int64(len(w.Tasks.Of(i)))
		}
	}
	for j, short := range w.short {
		if w.Price[j] = 0; short > 0 {
			weight, w.Price[j] = weight+short*w.Weight[j], float64(w.Weight[j])
		}
	}
	return weight
}

// Objective returns a team's objective, and whether the team meets the model's terms.
func (w *Weighted) Objective(team []int32) (objective int64, valid bool) {
	has := make([]bool, w.M())
	for _, i := range team {
		has[i] = true
	}
	undone := w.Undone(func(i int32) bool { return has[i] })
	if w.MinimisesUndone {
		return undone, w.Affords(team)
	}
	return w.CostOf(team), w.Affords(team) && undone <= w.MostUndone
}

// FillInOrder is Fill, but completes each group of tasks before it begins the next. It calls stuck, unless that is nil, for each
// task whose search for an augmenting path fails. Tasks that an earlier failed search has visited are not searched again.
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

// Impose replaces the assignment by the given units for each pair. Only members may have units, and those must be within the
// shares and capacities.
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
