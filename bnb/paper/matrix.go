package paper

import (
	"cmp"
	"slices"

	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/problem"
)

// matrix is problem (1)-(4): a row i for each performer and a column j for each task. The model's Tasks
// are the sets J_i, its Performers the sets I_j, and its Capacity is D, cut down to each row's sum.
type matrix struct {
	*model.Model
	optional         []int32 // the rows that can take a column and are not required, in the instance's order
	byCapacity       []int32 // the same, by falling D
	required         int     // rows
	requiredCapacity int64   // the sum of their D
}

func newMatrix(m *model.Model) *matrix {
	a := &matrix{Model: m}
	for i := range m.M() {
		if m.Required[i] {
			a.required, a.requiredCapacity = a.required+1, a.requiredCapacity+m.Capacity[i]
		} else if m.Capacity[i] > 0 {
			a.optional = append(a.optional, i)
		}
	}
	a.byCapacity = slices.Clone(a.optional)
	slices.SortStableFunc(a.byCapacity, func(i, k int32) int { return cmp.Compare(m.Capacity[k], m.Capacity[i]) })
	return a
}

// one reports whether a_ij is 1. Any other cell is forbidden.
func (a *matrix) one(i, j int32) bool {
	_, found := slices.BinarySearch(a.Tasks.Of(i), j)
	return found
}

// surplus returns the sum of all D, less n. If it is negative, (13) and (14) have no solution.
func (a *matrix) surplus() int64 {
	sum := -int64(a.N())
	for _, d := range a.Capacity {
		sum += d
	}
	return sum
}

// point is a solution of (13)-(15). By property 1 each column holds a single 1, and point[j] is its row.
type point []int32

const none = -1

func (a *matrix) emptyPoint() point { return slices.Repeat(point{none}, int(a.N())) }

// forbidden returns the objective (12). The point is feasible for (1)-(4) if that is 0.
func (a *matrix) forbidden(x point) (cells int) {
	for j, i := range x {
		if !a.one(i, int32(j)) {
			cells++
		}
	}
	return cells
}

// team returns the optional rows that a point uses. With the required ones, their number is the objective (1).
func (a *matrix) team(x point) (rows []int32) {
	used := make([]bool, a.M())
	for _, i := range x {
		if !used[i] && !a.Required[i] {
			used[i], rows = true, append(rows, i)
		}
	}
	return rows
}

func (a *matrix) members(in *problem.Instance, x point) []problem.Member {
	tasks, members := make([][]string, a.M()), []problem.Member{}
	for j, i := range x {
		tasks[i] = append(tasks[i], in.Tasks[j].Name)
	}
	for i, p := range in.Performers {
		if p.Required || tasks[i] != nil {
			members = append(members, problem.Member{Performer: p.Name, Tasks: append([]string{}, tasks[i]...)})
		}
	}
	return members
}

// shortage returns both sides of Theorem 2's condition for a set of columns.
func (a *matrix) shortage(in *problem.Instance, columns []int32) *problem.Shortage {
	s, ones := &problem.Shortage{Need: len(columns), Performers: []string{}}, make([]int64, a.M())
	for _, j := range slices.Sorted(slices.Values(columns)) {
		s.Tasks = append(s.Tasks, in.Tasks[j].Name)
		for _, i := range a.Performers().Of(j) {
			ones[i]++
		}
	}
	for i, p := range in.Performers {
		if ones[i] > 0 {
			s.Performers, s.Capacity = append(s.Performers, p.Name), s.Capacity+int(min(a.Capacity[i], ones[i]))
		}
	}
	return s
}

// upTo returns 0, 1, ..., n-1.
func upTo(n int32) []int32 {
	all := make([]int32, n)
	for k := range all {
		all[k] = int32(k)
	}
	return all
}
