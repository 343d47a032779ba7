package paper

import (
	"cmp"
	"slices"
)

// bracket is the paper's approximate algorithm. It chooses an L between the bounds: a subset of L rows that
// solves (16)-(18) is a new record (steps 4 and 5), and if there is none the lower bound passes L (step 3).
//
// The paper leaves L open, and loops if it equals the upper bound. Here two sweeps take turns, one just below
// the record and one at the lower bound, so that a long sweep at one end does not hold up the other.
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

// recordFirst orders the rows by their load in the record, and then by D. A sweep so begins with the record
// less one row, and then lets in one outsider after another.
func (r *run) recordFirst() []int32 {
	load := make([]int, r.M())
	for _, i := range r.record {
		load[i]++
	}
	rows := slices.Clone(r.byCapacity)
	slices.SortStableFunc(rows, func(i, k int32) int { return cmp.Compare(load[k], load[i]) })
	return rows
}
