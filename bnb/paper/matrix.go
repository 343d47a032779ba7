package paper

import (
	"cmp"
	"slices"

	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/problem"
)

// matrix is the problem (1)-(4), with a row i for each performer and a column j for each task. In the embedded model,
// Tasks.Of(i) is the paper's set J_i of the columns that row i can take, and Performers().Of(j) is the set I_j of the rows
// that can take column j. Capacity[i] is D_i, cut down to the number of ones in the row.
type matrix struct {
	*model.Model
	optional         []int32 // the rows that can take a column and are not required, in the instance's order
	byCapacity       []int32 // the same, by falling D
	required         int     // the number of required rows
	requiredCapacity int64   // the sum of the required rows' D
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

// surplus returns the total capacity less the number of columns. If it is negative, there is no point at all, even with
// forbidden cells.
func (a *matrix) surplus() int64 {
	sum := -int64(a.N())
	for _, d := range a.Capacity {
		sum += d
	}
	return sum
}

// point is a solution of the constraints (13)-(15), which may use forbidden cells. By the paper's property 1, each column of
// a solution x holds a single 1, so point[j] is the row that takes column j.
type point []int32

// none stands for no row, no column or no node.
const none = -1

func (a *matrix) emptyPoint() point { return slices.Repeat(point{none}, int(a.N())) }

// forbidden returns the number of forbidden cells that a point uses, which is the objective (12). The point is feasible if
// that is 0.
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

// members returns a feasible point as a result's team, which includes the required performers even if they are idle.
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

// shortage describes a set of columns that breaks Theorem 2's condition. Need and Capacity are the condition's two sides.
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
