package paper

import (
	"cmp"
	"slices"
)

func (r *run) northWest() { r.tryStart(NorthWest) }

// northWestPoint is the method of the north-west corner: each row in turn takes the next D columns.
func (a *matrix) northWestPoint() point {
	x := a.emptyPoint()
	rows, columns := a.reorder()
	for _, i := range rows {
		taken := min(a.Capacity[i], int64(len(columns)))
		for _, j := range columns[:taken] {
			x[j] = i
		}
		columns = columns[taken:]
	}
	return x
}

// reorder orders the rows and the columns so that the cells which the north-west corner method takes are mostly ones. The
// paper asks for such an order but gives no rule, so this rule is muster's own.
//
// Rows go by falling D, the required ones first. Each row claims D of the unplaced columns that it can take, starting with
// those that the fewest rows can take. A row with fewer than D such columns is put off. Those rows come last, the one with
// the most unplaced columns first.
func (a *matrix) reorder() (rows, columns []int32) {
	placed := make([]bool, a.N())
	unplaced := func(i int32) []int32 {
		return slices.DeleteFunc(slices.Clone(a.Tasks.Of(i)), func(j int32) bool { return placed[j] })
	}
	place := func(i int32, open []int32) {
		slices.SortStableFunc(open, func(j, k int32) int { return cmp.Compare(len(a.Performers().Of(j)), len(a.Performers().Of(k))) })
		for _, j := range open[:min(a.Capacity[i], int64(len(open)))] {
			placed[j], columns = true, append(columns, j)
		}
		rows = append(rows, i)
	}
	var waiting []int32
	for _, i := range append(slices.DeleteFunc(upTo(a.M()), func(i int32) bool { return !a.Required[i] }), a.byCapacity...) {
		if open := unplaced(i); int64(len(open)) >= a.Capacity[i] {
			place(i, open)
		} else {
			waiting = append(waiting, i)
		}
	}
	left := make([]int, a.M())
	for _, i := range waiting {
		left[i] = len(unplaced(i))
	}
	slices.SortStableFunc(waiting, func(i, k int32) int { return cmp.Compare(left[k], left[i]) })
	for _, i := range waiting {
		place(i, unplaced(i))
	}
	return rows, append(columns, slices.DeleteFunc(upTo(a.N()), func(j int32) bool { return placed[j] })...)
}
