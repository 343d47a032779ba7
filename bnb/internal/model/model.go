// Package model holds an instance in the integer form that the engine works on.
package model

import "math"

// Model is the general problem. Task j needs Need[j] units, of which one performer may take at most
// Share[j]; Need[j] is a multiple of Share[j]. A plain task is (1, 1), a demand of k is (k, k) and
// k copies are (k, 1). By Hall's theorem a team y is feasible exactly when, for every set of tasks J,
//
//	sum over i of min(Capacity[i], sum of Share[j] over J and i's tasks) * y[i] >= sum of Need[j] over J.
//
// A model does not change once Index has been called. Throughout the engine, i is a performer and j is a task. A pair is a
// performer with a task that it can do, and is numbered by its index in Tasks.Items.
type Model struct {
	Cost     []int64 // 0 for a required performer, whose cost is added outside the model
	Capacity []int64 // at most Offer(i)
	Required []bool
	Need     []int64
	Share    []int64
	Tasks    Lists // by performer: the tasks that it can do
	Terms

	performers Lists // by task: the performers who can do it
}

// Index completes a model whose exported fields are set. It lists the performers of each task, and lowers each capacity to at
// most Offer(i).
func (m *Model) Index() *Model {
	m.performers = m.Tasks.Transpose(m.N())
	for i := range m.M() {
		m.Capacity[i] = min(m.Capacity[i], m.Offer(i))
	}
	return m
}

// M returns the number of performers.
func (m *Model) M() int32 { return int32(len(m.Cost)) }

// N returns the number of tasks.
func (m *Model) N() int32 { return int32(len(m.Need)) }

// Pairs returns the number of pairs of a performer and a task that it can do.
func (m *Model) Pairs() int { return len(m.Tasks.Items) }

// Performers returns, for each task, who can do it.
func (m *Model) Performers() *Lists { return &m.performers }

// Copies returns the fewest performers that task j needs.
func (m *Model) Copies(j int32) int64 { return m.Need[j] / m.Share[j] }

// Offer returns the units that performer i could take if its capacity were unlimited. A capacity below that "can bind".
func (m *Model) Offer(i int32) (units int64) {
	for _, j := range m.Tasks.Of(i) {
		units += m.Share[j]
	}
	return units
}

// Binds reports whether any capacity can bind. If none can, the problem is a set cover.
func (m *Model) Binds() bool {
	for i := range m.M() {
		if m.Capacity[i] < m.Offer(i) {
			return true
		}
	}
	return false
}

// CostUnit returns the greatest common divisor of the costs, or of the weights if those are minimised: every team's
// objective is a multiple of it.
func (m *Model) CostUnit() int64 {
	unit, costs := int64(0), m.Cost
	if m.MinimisesUndone {
		costs = m.Weight
	}
	for _, c := range costs {
		if unit = GCD(unit, c); unit == 1 {
			break
		}
	}
	return max(unit, 1)
}

// CostOf returns the cost of a team.
func (m *Model) CostOf(team []int32) int64 { return Sum(m.Cost, team) }

// GCD returns the greatest common divisor of two numbers that are not negative.
func GCD(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// RoundUp raises a lower bound on the objective to the next multiple of CostUnit, since no team's objective lies in between.
func (m *Model) RoundUp(bound float64) int64 {
	unit := m.CostUnit()
	return (int64(math.Ceil(max(bound, 0))) + unit - 1) / unit * unit
}
