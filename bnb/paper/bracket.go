package paper

import (
	"cmp"
	"slices"
)

// bracket is the paper's approximate algorithm. It chooses a size L between the bounds, and sweeps the subsets of L rows. A
// subset that can take all the columns is a new record (steps 4 and 5). If there is none, the lower bound rises to L+1 (step
// 3).
//
// The paper leaves the choice of L open, and loops for ever if L equals the upper bound. Here two sweeps take turns, one
// just below the record and one at the lower bound, so that a long sweep at one end does not hold up the other.
func (r *run) bracket() {
	t := r.potentials()
	if t == nil {
		return
	}
	var high, low *sweep
	for lowTable := newTable(r.matrix, r.record); r.goesOn(); {
		if high == nil || high.size != r.upper-1 {
			high = newSweep(t, r.recordFirst(), r.upper-1)
		}
		if r.advance(high); r.lower >= r.upper-1 {
			continue
		}
		if low == nil || low.size != r.lower {
			low = newSweep(lowTable, r.byCapacity, r.lower)
		}
		r.advance(low)
	}
}

// recordFirst returns the optional rows by falling load in the record, and then by falling D. A sweep in that order begins
// with the record less its least loaded row, and then brings in the other rows one at a time.
func (r *run) recordFirst() []int32 {
	load := make([]int, r.M())
	for _, i := range r.record {
		load[i]++
	}
	rows := slices.Clone(r.byCapacity)
	slices.SortStableFunc(rows, func(i, k int32) int { return cmp.Compare(load[k], load[i]) })
	return rows
}
