package lp

import (
	"math"
	"slices"
)

// nucleus is the submatrix of a basis that is left once the singletons have been pivoted. It needs Gaussian elimination.
type nucleus struct {
	active, done             [][]entry // by column: its entries in rows not yet pivoted, and in pivoted rows
	pattern                  [][]int32 // by row: the columns that have an active entry in it
	rowsByCount, colsByCount buckets
	multiplier               []float64 // by row, during a pivot
	met                      []int32   // by row: the last column of this pivot step that already had an entry in the row
}

// buckets groups rows or columns by their count of entries, in one doubly linked list for each count. The first item of a list
// has ^count as its previous.
type buckets struct{ first, next, previous []int32 }

const none = -1

func (b *buckets) reset(items, counts int) {
	b.first, b.next, b.previous = withLength(b.first[:0], counts), withLength(b.next[:0], items), withLength(b.previous[:0], items)
	for k := range b.first {
		b.first[k] = none
	}
}

func (b *buckets) insert(item int32, count int) {
	next := b.first[count]
	if b.next[item], b.previous[item], b.first[count] = next, ^int32(count), item; next != none {
		b.previous[next] = item
	}
}

func (b *buckets) remove(item int32) {
	next, previous := b.next[item], b.previous[item]
	if previous < 0 {
		b.first[^previous] = next
	} else {
		b.next[previous] = next
	}
	if next != none {
		b.previous[next] = previous
	}
}

// pivotNucleus eliminates until no column has an acceptable pivot.
func (f *factoriser) pivotNucleus() {
	size := len(f.rankOf) - len(f.rowOf)
	if size == 0 {
		return
	}
	f.loadNucleus(size)
	for ; size > 0; size-- {
		row, column := f.choosePivot(size)
		if row == none {
			return
		}
		f.eliminate(row, column)
	}
}

func (f *factoriser) loadNucleus(size int) {
	rows, columns := len(f.rankOf), len(f.columns)
	f.active, f.done, f.pattern = withLength(f.active, columns), withLength(f.done, columns), withLength(f.pattern, rows)
	f.multiplier, f.met = zeroed(f.multiplier, rows), withLength(f.met, rows)
	f.rowsByCount.reset(rows, size+1)
	f.colsByCount.reset(columns, size+1)
	for r := range f.pattern {
		f.pattern[r] = f.pattern[r][:0]
	}
	for c := range int32(columns) {
		if f.colCount[c] < 0 {
			continue
		}
		f.active[c], f.done[c] = f.active[c][:0], f.done[c][:0]
		for _, e := range f.entriesOf(c) {
			if f.rankOf[e.index] == unranked {
				f.active[c], f.pattern[e.index] = append(f.active[c], e), append(f.pattern[e.index], c)
			} else {
				f.done[c] = append(f.done[c], e)
			}
		}
		f.colsByCount.insert(c, len(f.active[c]))
	}
	for r, rank := range f.rankOf {
		if rank == unranked {
			f.rowsByCount.insert(int32(r), len(f.pattern[r]))
		}
	}
}

// choosePivot looks at a few of the shortest columns and rows. Among their entries that are not small for their column,
// it takes the one that can create the fewest new nonzeros: (entries in its row - 1) * (entries in its column - 1).
func (f *factoriser) choosePivot(size int) (row, column int32) {
	const enough, threshold, singular = 4, 0.1, 1e-9
	row, column = none, none
	least, seen := math.MaxInt, 0
	consider := func(c, only int32) {
		largest := singular
		for _, e := range f.active[c] {
			if size := math.Abs(e.value); size > largest {
				largest = size
			}
		}
		for _, e := range f.active[c] {
			fill := (len(f.pattern[e.index]) - 1) * (len(f.active[c]) - 1)
			if fill < least && (only == none || only == e.index) && math.Abs(e.value) > threshold*largest+singular {
				row, column, least = e.index, c, fill
			}
		}
		f.work += 10 + 3*int64(len(f.active[c]))
	}
	for count := 1; count <= size; count++ {
		found := func() bool { seen++; return row != none && (seen >= enough || least <= (count-1)*(count-1)) }
		for c := f.colsByCount.first[count]; c != none; c = f.colsByCount.next[c] {
			if consider(c, none); found() {
				return row, column
			}
		}
		for r := f.rowsByCount.first[count]; r != none; r = f.rowsByCount.next[r] {
			for _, c := range f.pattern[r] {
				if (count-1)*(len(f.active[c])-1) < least {
					consider(c, r)
				}
			}
			if found() {
				return row, column
			}
		}
	}
	return row, column
}

func (f *factoriser) eliminate(row, column int32) {
	pivot := f.takeEntry(column, row)
	f.split(row, column, append(f.done[column], f.active[column]...), pivot)
	f.colsByCount.remove(column)
	f.rowsByCount.remove(row)
	below := f.lower.of(f.lower.count() - 1)
	for _, e := range below {
		f.multiplier[e.index], f.met[e.index] = e.value, none
		f.leavePattern(e.index, column)
	}
	for _, c := range f.pattern[row] {
		if c != column {
			f.subtractPivotColumn(c, f.takeEntry(c, row), below)
			f.colsByCount.remove(c)
			f.colsByCount.insert(c, len(f.active[c]))
		}
	}
	for _, e := range below {
		f.multiplier[e.index] = 0
		f.rowsByCount.remove(e.index)
		f.rowsByCount.insert(e.index, len(f.pattern[e.index]))
	}
}

// takeEntry moves column c's entry in the pivot's row from active to done, and returns its value.
func (f *factoriser) takeEntry(c, row int32) float64 {
	active, k := f.active[c], 0
	for active[k].index != row {
		k++
	}
	e := active[k]
	active[k] = active[len(active)-1]
	f.active[c], f.done[c] = active[:len(active)-1], append(f.done[c], e)
	return e.value
}

func (f *factoriser) leavePattern(r, c int32) {
	pattern := f.pattern[r]
	pattern[slices.Index(pattern, c)] = pattern[len(pattern)-1]
	f.pattern[r] = pattern[:len(pattern)-1]
}

func (f *factoriser) subtractPivotColumn(c int32, times float64, below []entry) {
	active, kept := f.active[c], 0
	for _, e := range active {
		e.value -= times * f.multiplier[e.index]
		if f.met[e.index] = c; math.Abs(e.value) > negligible {
			active[kept] = e
			kept++
		} else {
			f.leavePattern(e.index, c)
		}
	}
	active = active[:kept]
	for _, e := range below {
		if f.met[e.index] != c {
			active, f.pattern[e.index] = append(active, entry{e.index, -times * e.value}), append(f.pattern[e.index], c)
		}
	}
	f.active[c], f.work = active, f.work+20+3*int64(len(active)+len(below))
}
