// Package sheet turns files as people save them into rows of cells: gzipped or not, CSV in any encoding with any
// separator, a workbook, or GeoJSON.
package sheet

import (
	"fmt"
	"iter"
	"slices"
	"strings"
	"unicode"

	"github.com/muster/muster/problem"
)

// Row is a row that is not empty. Its cells have no spaces around them.
type Row struct {
	Number int      // from 1, as a spreadsheet shows it
	Cells  []string // as they are shown
	Exact  []string // from a workbook: its numbers before formatting, and otherwise ""
}

// Cell returns the cell of a column, which may be missing or negative.
func (r Row) Cell(column int) string {
	if column < 0 || column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}

// ExactCell returns the number that a workbook holds in a cell, or "".
func (r Row) ExactCell(column int) string { return Row{Cells: r.Exact}.Cell(column) }

// Filled returns the number of cells that are not empty.
func (r Row) Filled() (count int) {
	for _, cell := range r.Cells {
		if cell != "" {
			count++
		}
	}
	return count
}

// Clone returns a copy that stays valid after the loop that yielded the row has moved on.
func (r Row) Clone() Row { return Row{r.Number, slices.Clone(r.Cells), slices.Clone(r.Exact)} }

// Sheet is a grid of cells.
type Sheet struct {
	// Rows yields the rows that are not empty, and can be ranged over many times. It reuses a row's memory, so Clone a row
	// to keep it. At an error it sets Err and stops.
	Rows        iter.Seq[Row]
	Err         error
	Separator   byte                 // of a text file
	Note        string               // a choice made in reading the sheet, for the summary line
	Assumptions []problem.Assumption // about a workbook's hidden cells and formulas
	Features    bool                 // the first row names GeoJSON's properties, and each other is a feature
	System      string               // the coordinate reference system that GeoJSON declares, such as "EPSG:2263"
	Frame       bool                 // the first row is a DataFrame's header, and the first column its index
	transposed  bool
}

// Place names a cell for a message as a spreadsheet does, such as "row 3, cell B3". Rows count from 1 and columns from 0.
func (s *Sheet) Place(row, column int) string {
	if s.Features {
		return fmt.Sprint("feature ", max(row-1, 1))
	}
	if column++; s.transposed {
		row, column = column, row
	}
	letters := ""
	for ; column > 0; column = (column - 1) / 26 {
		letters = string(rune('A'+(column-1)%26)) + letters
	}
	return fmt.Sprintf("row %d, cell %s%[1]d", row, letters)
}

// put sets a cell, and lengthens the row if it has to.
func put(cells []string, at int, cell string) []string {
	if at >= len(cells) {
		if cell == "" {
			return cells
		}
		cells = append(cells, make([]string, at+1-len(cells))...)
	}
	cells[at] = cell
	return cells
}

func filledRows(rows []Row) iter.Seq[Row] {
	return slices.Values(slices.DeleteFunc(rows, func(r Row) bool { return r.Filled() == 0 }))
}

// Trim removes white space from around a cell, including zero-width spaces and byte-order marks.
func Trim(cell string) string {
	if last := len(cell) - 1; last < 0 || '!' <= cell[0] && cell[0] <= '~' && '!' <= cell[last] && cell[last] <= '~' {
		return cell
	}
	return strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' })
}
