package lp

import (
	"math"
	"slices"
)

// matrix holds an LP's rows, restricted to the live performers: those that have a column, since they are not fixed or are still
// basic. Each row is scaled so that its largest weight is 1. Variable c is column c, and variable width + r is the slack of row
// r, whose column is -1 in that row. A matrix does not change once made, so copies of an LP share it.
type matrix struct {
	rows        []*Row
	scale, need []float64 // by row; need is reduced by what the performers without a column contribute
	byColumn    lists

	// By row. A row of ones has no weights, which nearly halves the memory that pricing reads.
	columns [][]int32
	weights [][]float64

	performers []int32 // by column
	columnOf   []int32 // by performer, or gone
}

func (m *matrix) width() int32 { return int32(len(m.performers)) }

// newMatrix returns the matrix of the rows on the live performers. Every other performer is taken to be at its lower bound.
func newMatrix(rows []*Row, ranges []Range, live func(i int32) bool, scratch *lists) (m *matrix, work int64) {
	m = &matrix{
		rows: rows, scale: make([]float64, len(rows)), need: make([]float64, len(rows)), columnOf: make([]int32, len(ranges)),
		columns: make([][]int32, len(rows)), weights: make([][]float64, len(rows)),
	}
	for i := range int32(len(ranges)) {
		if m.columnOf[i] = gone; live(i) {
			m.columnOf[i], m.performers = m.width(), append(m.performers, i)
		}
	}
	scratch.reset()
	weighted := 0
	for r, row := range rows {
		scale, need := 1/largest(row.Weights), row.Need
		for k, i := range row.Performers {
			if c := m.columnOf[i]; c != gone {
				scratch.entries = append(scratch.entries, entry{c, row.Weights[k] * scale})
			} else {
				need -= row.Weights[k] * float64(ranges[i].Lower)
			}
		}
		if scratch.close(); scale != 1 || slices.Contains(row.Weights, -1) {
			m.weights[r], weighted = []float64{}, weighted+len(scratch.of(int32(r)))
		}
		m.scale[r], m.need[r], work = scale, need*scale, work+20+3*int64(len(row.Weights))
	}
	m.byColumn.transpose(scratch, len(m.performers))
	columns := make([]int32, len(scratch.entries))
	for k, e := range scratch.entries {
		columns[k] = e.index
	}
	weights := make([]float64, 0, weighted)
	for r := range scratch.count() {
		if m.columns[r] = columns[scratch.start[r]:scratch.start[r+1]]; m.weights[r] != nil {
			for _, e := range scratch.of(r) {
				weights = append(weights, e.value)
			}
			m.weights[r] = weights[len(weights)-len(m.columns[r]):]
		}
	}
	return m, work + 8*int64(len(columns)+len(ranges))
}

func largest(weights []float64) (most float64) {
	for _, weight := range weights {
		if weight = math.Abs(weight); weight > most {
			most = weight
		}
	}
	return most
}

// addRow adds x times row r to sums, by column.
func (m *matrix) addRow(sums []float64, r int32, x float64) {
	columns, weights := m.columns[r], m.weights[r]
	if weights == nil {
		for _, c := range columns {
			sums[c] += x
		}
		return
	}
	for k, c := range columns[:len(weights)] {
		sums[c] += x * weights[k]
	}
}
