package table

import (
	"slices"

	"github.com/muster/muster/format/internal/celltext"
	"github.com/muster/muster/format/internal/heading"
)

// NumberedColumns returns the largest group of free columns whose headers differ only in a final number, such as "Task 1"
// and "Task 2". It returns nil if there are no two such columns, or if --columns says where the tasks are.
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

// NumbersRows reports whether a column only numbers the rows: in the sample it counts up from 0 or 1.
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

// NamesRepeat reports whether a column's names come again beside different names in the other column, as they do in a table
// of pairs. That must hold for a fifth of the rows, or for over 20 rows. It reads beyond the sample, because in a table that
// is sorted by the other column the repeats come only far down.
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

// VariesWithin reports whether two rows of the sample have the same cell in the key column, and different cells in the given
// column.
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

// AcceptNames reports whether --accept lists a cell's value itself. Passing a comparison such as ">0" does not count.
func AcceptNames(t *Table, cell string) bool {
	return slices.ContainsFunc(t.Accept, func(value string) bool { return celltext.Key(value) == celltext.Key(cell) })
}
