// Package table finds the header of a sheet, gives roles such as "cost" to its columns, and reads its rows and numbers. It
// does not know whether the table is a matrix, lists, pairs or points: package shape decides that.
package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/muster/muster/format/internal/celltext"
	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/sheet"
	"github.com/muster/muster/internal/text"
)

// Table is a sheet with a header. It keeps its first error, and then yields no more rows.
type Table struct {
	input.Options
	input.Log
	Sheet  *sheet.Sheet
	Side   string      // the flag that gave this table, without dashes, such as "tasks"; "" for the main table
	Titles string      // the text of the rows above the header
	Header sheet.Row   // its Number is 0 if the file has no header and the columns were numbered
	Sample []sheet.Row // the first rows of data, from which the kind of each column is guessed

	Roles  map[string]int    // the column of each role that has been assigned so far
	Uses   map[int]string    // what became of a column without a role: "task", "tasks", "total", "not used" or "ignored"
	Denied map[string]bool   // the roles that --columns says no column has, as in --columns cost=
	IsName func(string) bool // if set, reports a known name, so that the row of a performer called "Total" is kept

	// Strays are the entries of --ignore that name no column of any table, and whether each has since been met as a row or a task.
	Strays map[string]bool
	// RowRoles has the role that --columns gives to a row of a matrix, by the row's label in lower case.
	RowRoles map[string]string
	// Spanned counts the names that ranges in lists have stood for so far.
	Spanned int

	keys          []string       // heading.Key of each header, computed once
	decimalPoints map[int]string // by column: the decimal separator that its numbers show, or "" if they show none
	totalRows     int            // the rows of totals met so far
}

// NoColumn stands for a column that the table does not have. Its cells are all empty.
const NoColumn = -1

// New returns a table whose header has not been looked for yet.
func New(s *sheet.Sheet, options input.Options, side string) *Table {
	t := &Table{Options: options, Sheet: s, Side: side, Roles: map[string]int{}, Uses: map[int]string{}, Denied: map[string]bool{}, RowRoles: map[string]string{}, decimalPoints: map[int]string{}}
	for role, header := range options.Columns {
		t.Denied[role] = header == ""
	}
	return t
}

// FailAt records an error that starts with the position of a cell.
func (t *Table) FailAt(row sheet.Row, column int, format string, args ...any) {
	t.Fail(fmt.Errorf("%s: %s", t.Sheet.Place(max(row.Number, 1), column), fmt.Sprintf(format, args...)))
}

// Failure returns the sheet's own error, such as an unclosed quote, or else the first one recorded.
func (t *Table) Failure() error { return cmp.Or(t.Sheet.Err, t.Err) }

// Body yields the rows below the header. It skips copies of the header, which appear where files have been joined.
func (t *Table) Body(yield func(sheet.Row) bool) {
	for row := range t.Sheet.Rows {
		if t.Err != nil || row.Number > t.Header.Number && (t.Header.Number == 0 || t.Sheet.Frame || !slices.Equal(row.Cells, t.Header.Cells)) && !yield(row) {
			return
		}
	}
}

// Data yields the rows of Body, except rows of totals, which it notes.
func (t *Table) Data(yield func(sheet.Row) bool) {
	for row := range t.Body {
		if IsTotals(row) && (t.IsName == nil || !slices.ContainsFunc(row.Cells, t.IsName)) {
			NoteTotals(t, row)
		} else if !yield(row) {
			return
		}
	}
}

// CheckWidth fails if a row of a text file has more cells than the header. That usually means that a name holds the
// separator, and has shifted the cells after it.
func (t *Table) CheckWidth(row sheet.Row) {
	for column := len(t.Header.Cells); column < len(row.Cells) && t.Sheet.Separator != 0; column++ {
		if row.Cells[column] != "" {
			t.FailAt(row, column, "%q has no header above it; add one, or put quotes around a cell that holds %q", input.Excerpt(row.Cells[column]), t.Sheet.Separator)
		}
	}
}

// SampleCells returns a column's cells in the sample, without those in rows of totals.
func (t *Table) SampleCells(column int) (cells []string) {
	for _, row := range t.Sample {
		if !IsTotals(row) {
			cells = append(cells, row.Cell(column))
		}
	}
	return cells
}

// AnyCell reports whether a test holds for any of a column's cells in the sample that is not empty.
func (t *Table) AnyCell(column int, holds func(string) bool) bool {
	return slices.ContainsFunc(t.Sample, func(row sheet.Row) bool { return row.Cell(column) != "" && holds(row.Cell(column)) })
}

// HeaderList lists the headers for a message.
func (t *Table) HeaderList() string {
	headers := slices.DeleteFunc(slices.Clone(t.Header.Cells), celltext.IsEmpty)
	for k, header := range headers {
		headers[k] = input.Excerpt(header)
	}
	return text.List(headers, 12)
}

// HasHeader reports whether a column has this header, in any letter case.
func (t *Table) HasHeader(name string) bool {
	return slices.ContainsFunc(t.Header.Cells, func(header string) bool { return sameHeader(header, name) })
}

// LabelsRow reports whether some row has this label in one of its first cells, in any letter case.
func (t *Table) LabelsRow(name string) bool {
	const firstCells = 3
	for row := range t.Body {
		if slices.ContainsFunc(row.Cells[:min(len(row.Cells), firstCells)], func(cell string) bool { return sameHeader(cell, name) }) {
			return true
		}
	}
	return false
}

func sameHeader(a, b string) bool { return strings.EqualFold(a, strings.TrimSpace(b)) }
