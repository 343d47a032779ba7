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

// reorder gathers ones along the staircase. The paper asks for that but gives no rule, so this is ours.
// Rows go by falling D, required ones first, and each is followed by D of its unplaced columns, those with
// the fewest ones first. A row that has fewer than D left waits, and such rows come last, fullest first.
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
