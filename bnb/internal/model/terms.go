package model

import "slices"

// Terms are the side conditions and the objective of a model: limits on the team, and how much work may stay undone. Under the
// zero value a team is valid if it does all the work, and its objective is its cost.
type Terms struct {
	Limits []Limit

	// Weight, unless it is nil, is what a unit of each task is worth, and work may then stay undone.
	Weight []int64
	// With MinimisesUndone every cost is 0, and a team's objective is the least weight that it must leave undone. Otherwise the
	// objective is the cost, and a valid team leaves at most the weight MostUndone undone.
	MinimisesUndone bool
	MostUndone      int64
}

// Limit is the constraint sum of Spend[i] * y[i] <= Most, such as a budget or a largest team size. What required performers spend
// is already subtracted from Most, so their Spend is 0.
type Limit struct {
	Spend []int64
	Most  int64
}

// MostNeed bounds a task's need where work may stay undone, since the LP counts its units in an int32.
const MostNeed = 1_000_000_000

// Partial reports whether work may stay undone.
func (t *Terms) Partial() bool { return t.Weight != nil }

// Coupled reports whether the terms tie together performers who share no task, so that the model has no independent parts.
func (t *Terms) Coupled() bool { return t.Partial() || len(t.Limits) > 0 }

// Affords reports whether a team is within the limits.
func (t *Terms) Affords(team []int32) bool {
	return !slices.ContainsFunc(t.Limits, func(l Limit) bool { return Sum(l.Spend, team) > l.Most })
}

// SpendsNoMore reports whether performer a spends no more than performer b under every limit.
func (t *Terms) SpendsNoMore(a, b int32) bool {
	return !slices.ContainsFunc(t.Limits, func(l Limit) bool { return l.Spend[a] > l.Spend[b] })
}

// On returns a copy of the terms for a model that has only the given performers and tasks, numbered in the given order.
func (t *Terms) On(performers, tasks []int32) Terms {
	on := Terms{MinimisesUndone: t.MinimisesUndone, MostUndone: t.MostUndone}
	for _, l := range t.Limits {
		on.Limits = append(on.Limits, Limit{Pick(l.Spend, performers), l.Most})
	}
	if t.Partial() {
		on.Weight = Pick(t.Weight, tasks)
	}
	return on
}

// Sum adds up the values at the given indices.
func Sum(values []int64, indices []int32) (sum int64) {
	for _, index := range indices {
		sum += values[index]
	}
	return sum
}

// Flags says, for each number below n, whether it is among the given ones.
func Flags(n int32, numbers []int32) []bool {
	flags := make([]bool, n)
	for _, k := range numbers {
		flags[k] = true
	}
	return flags
}

// UpTo returns the numbers below n.
func UpTo(n int32) []int32 {
	numbers := make([]int32, n)
	for k := range n {
		numbers[k] = k
	}
	return numbers
}

// WithStandIns returns the kinds as the LP sees them. Where work may stay undone, it appends a stand-in for each task: a kind
// without members, whose y counts the task's undone units. Hall's condition then holds as if all work had to be done, and the
// undone weight is linear in y, so it becomes the objective or one more limit.
func (k *Kinds) WithStandIns() *Kinds {
	if !k.Partial() {
		return k
	}
	n, ones := int(k.N()), slices.Repeat([]int64{1}, int(k.N()))
	m := &Model{
		Cost: slices.Concat(k.Cost, make([]int64, n)), Capacity: slices.Concat(k.Capacity, ones), Required: slices.Concat(k.Required, make([]bool, n)),
		Need: k.Need, Share: k.Share, Tasks: Lists{slices.Clone(k.Tasks.Start), slices.Clone(k.Tasks.Items)},
	}
	m.Limits = slices.Clone(k.Limits)
	if k.MinimisesUndone {
		copy(m.Cost[k.M():], k.Weight)
	} else {
		m.Limits = append(m.Limits, Limit{slices.Concat(make([]int64, k.M()), k.Weight), k.MostUndone})
	}
	count := slices.Clone(k.Count)
	for j := range k.N() {
		m.Tasks.Items, count = append(m.Tasks.Items, j), append(count, int32(k.Need[j]))
		m.Tasks.Close()
	}
	return &Kinds{m.Index(), count, k.Members, k.KindOf}
}

// TotalWeight returns the weight of all the work of a partial model.
func (m *Model) TotalWeight() (total int64) {
	for j, weight := range m.Weight {
		total += weight * m.Need[j]
	}
	return total
}

// Among returns the model that has only the team's members, and only the tasks that weigh something. Its performer k is team[k],
// and none of its performers is required.
func (m *Model) Among(team []int32) *Model {
	own := &Model{
		Cost: Pick(m.Cost, team), Capacity: Pick(m.Capacity, team), Required: make([]bool, len(team)), Tasks: NewLists(len(team), 0),
	}
	number, tasks := make([]int32, m.N()), slices.DeleteFunc(UpTo(m.N()), func(j int32) bool { return m.Partial() && m.Weight[j] == 0 })
	for k, j := range tasks {
		number[j] = int32(k + 1)
	}
	for _, i := range team {
		for _, j := range m.Tasks.Of(i) {
			if number[j] > 0 {
				own.Tasks.Items = append(own.Tasks.Items, number[j]-1)
			}
		}
		own.Tasks.Close()
	}
	own.Need, own.Share, own.Terms = Pick(m.Need, tasks), Pick(m.Share, tasks), m.On(team, tasks)
	return own.Index()
}
