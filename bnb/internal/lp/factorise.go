package lp

import "math"

// factoriser computes LU factors. Covering bases are nearly triangular, so most pivots are slacks, or alone in their row
// or column (singletons), and create no new nonzeros. The remaining submatrix, the nucleus, is eliminated with pivots chosen by
// Markowitz's rule. A pivot's rank is its position in the order of elimination.
type factoriser struct {
	*inverse
	matrix *matrix
	order  []int32 // the basic variables, by rank
	work   int64

	columns            []int32 // the basic columns of the matrix; below, a column is an index into this
	byRow              lists   // the entries of those columns in the rows whose slack is not basic
	rowCount, colCount []int32 // how many entries are not yet pivoted; colCount is -1 for a pivoted column
	queue              []int32 // possible singletons: a column c as c, and a row r as ^r
	scratch            lists
	nucleus
}

const unranked = -1

// factorise makes b the inverse of the basis of the given variables, and returns them in the order of their slots. If the
// basis is singular, it replaces some of the variables by slacks.
func (f *factoriser) factorise(b *inverse, m *matrix, basic []int32) (order []int32, work int64) {
	if b.factors == nil || b.shared {
		b.factors = &factors{}
	}
	f.inverse, f.matrix, f.order, f.columns, f.work = b, m, f.order[:0], f.columns[:0], 0
	b.rowOf, b.rankOf, b.reciprocal, b.retired = b.rowOf[:0], withLength(b.rankOf[:0], len(m.rows)), b.reciprocal[:0], b.retired[:0]
	for _, l := range []*lists{&b.lower, &b.upper, &b.spikes, &b.etas} {
		l.reset()
	}
	for r := range b.rankOf {
		b.rankOf[r] = unranked
	}
	for _, v := range basic {
		if v >= m.width() {
			f.record(v-m.width(), v, -1)
		} else {
			f.columns = append(f.columns, v)
		}
	}
	f.pivotSingletons()
	f.pivotNucleus()
	for r, rank := range b.rankOf {
		if rank == unranked {
			f.record(int32(r), m.width()+int32(r), -1)
		}
	}
	for k, e := range b.lower.entries {
		b.lower.entries[k].index = b.rankOf[e.index]
	}
	b.lowerByRow.transpose(&b.lower, len(m.rows))
	b.upperByRow.transpose(&b.upper, len(m.rows))
	return f.order, f.work + int64(30*len(m.rows)+15*(len(b.lower.entries)+len(b.upper.entries)))
}

// record gives the next rank to a pivot whose entries of L and U have been appended. The entries of L are indexed by row until
// factorise renumbers them by rank.
func (f *factoriser) record(row, variable int32, pivot float64) {
	f.rankOf[row] = int32(len(f.rowOf))
	f.rowOf, f.order, f.reciprocal = append(f.rowOf, row), append(f.order, variable), append(f.reciprocal, 1/pivot)
	f.lower.close()
	f.upper.close()
}

// split pivots on a column's entry in the given row. Its entries in rows that have a rank go to U, and the others to L.
func (f *factoriser) split(row, column int32, entries []entry, pivot float64) {
	for _, e := range entries {
		if rank := f.rankOf[e.index]; rank != unranked {
			f.upper.entries = append(f.upper.entries, entry{rank, e.value})
		} else if e.index != row {
			f.lower.entries = append(f.lower.entries, entry{e.index, e.value / pivot})
		}
	}
	f.colCount[column] = -1
	f.record(row, f.columns[column], pivot)
}

func (f *factoriser) entriesOf(column int32) []entry { return f.matrix.byColumn.of(f.columns[column]) }

func (f *factoriser) pivotSingletons() {
	f.count()
	for next := 0; next < len(f.queue); next++ {
		row, column, pivot := f.singleton(f.queue[next])
		if math.Abs(pivot) < 1e-4 { // no singleton, or so small a pivot that it is left to the nucleus's threshold test
			continue
		}
		entries := f.entriesOf(column)
		f.split(row, column, entries, pivot)
		for _, e := range entries {
			if f.rowCount[e.index]--; f.rowCount[e.index] == 1 {
				f.queue = append(f.queue, ^e.index)
			}
		}
		for _, e := range f.byRow.of(row) {
			if f.colCount[e.index] > 0 {
				if f.colCount[e.index]--; f.colCount[e.index] == 1 {
					f.queue = append(f.queue, e.index)
				}
			}
		}
	}
}

// count sets rowCount and colCount, and queues the rows and columns that have only one entry.
func (f *factoriser) count() {
	f.scratch.reset()
	f.colCount, f.rowCount, f.queue = f.colCount[:0], f.rowCount[:0], f.queue[:0]
	for c := range int32(len(f.columns)) {
		for _, e := range f.entriesOf(c) {
			if f.rankOf[e.index] == unranked {
				f.scratch.entries = append(f.scratch.entries, e)
			}
		}
		f.scratch.close()
		if f.colCount = append(f.colCount, int32(len(f.scratch.of(c)))); f.colCount[c] == 1 {
			f.queue = append(f.queue, c)
		}
	}
	f.byRow.transpose(&f.scratch, len(f.rankOf))
	for r := range f.byRow.count() {
		if f.rowCount = append(f.rowCount, int32(len(f.byRow.of(r)))); f.rowCount[r] == 1 {
			f.queue = append(f.queue, ^r)
		}
	}
}

// singleton returns the one entry that is left in a queued column or row, or a pivot of 0.
func (f *factoriser) singleton(queued int32) (row, column int32, pivot float64) {
	if queued >= 0 && f.colCount[queued] == 1 {
		for _, e := range f.scratch.of(queued) {
			if f.rankOf[e.index] == unranked {
				return e.index, queued, e.value
			}
		}
	} else if queued < 0 && f.rankOf[^queued] == unranked {
		for _, e := range f.byRow.of(^queued) {
			if f.colCount[e.index] > 0 {
				return ^queued, e.index, e.value
			}
		}
	}
	return 0, 0, 0
}
