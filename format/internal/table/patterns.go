package table

import (
	"slices"

	"github.com/muster/muster/format/internal/celltext"
	"github.com/muster/muster/format/internal/heading"
)

// NumberedColumns returns the last run of columns that are headed alike, such as "Task 1" and "Task 2".
func NumberedColumns(t *Table) (columns []int) {
	if _, given := t.Columns["tasks"]; given {
		return nil
	}
	byStem := map[string][]int{}
	for _, column := range t.FreeColumns() {
		if s := heading.Stem(t.Header.Cell(column)); s != "" {
			if byStem[s] = append(byStem[s], column); len(byStem[s]) > max(len(columns), 1) {
				columns = byStem[s]
			}
		}
	}
	return columns
}

// NumbersRows reports whether a column counts up from 0 or 1.
func NumbersRows(t *Table, column int) bool {
	cells := t.SampleCells(column)
	for k, cell := range cells {
		start, _ := celltext.AsNumber(cells[0])
		if number, isNumber := celltext.AsNumber(cell); !isNumber || start > 1 || number != start+float64(k) {
			return false
		}
	}
	return true
}

// NamesRepeat reports whether a good share of a column's names come again, beside another name in the other column.
// Where a table is sorted by the other column, that shows only far down.
func NamesRepeat(t *Table, column, other int) bool {
	const mostRows = 200_000
	beside, rows, again := map[string]string{}, 0, 0
	for row := range t.Body {
		if before, seen := beside[row.Cell(column)]; !seen {
			beside[row.Cell(column)] = row.Cell(other)
		} else if before != row.Cell(other) {
			again++
		}
		if rows++; again > 20 || rows == mostRows {
			break
		}
	}
	return again > 20 || again > 0 && 5*again >= rows
}

// VariesWithin reports whether two of the first rows agree in the key and differ in the column.
func VariesWithin(t *Table, column, key int) bool {
	seen := map[string]string{}
	for _, row := range t.Sample {
		if before, known := seen[row.Cell(key)]; known && before != row.Cell(column) {
			return true
		}
		seen[row.Cell(key)] = row.Cell(column)
	}
	return false
}

// AcceptNames reports whether --accept names a cell's value itself, as opposed to a comparison that it passes.
func AcceptNames(t *Table, cell string) bool {
	return slices.ContainsFunc(t.Accept, func(value string) bool { return celltext.Key(value) == celltext.Key(cell) })
}
