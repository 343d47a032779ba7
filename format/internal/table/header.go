package table

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/muster/muster/format/internal/celltext"
	"github.com/muster/muster/format/internal/heading"
	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/sheet"
)

// TakeSample sets t.Sample to the sheet's first rows, and returns the most cells that any of them fills.
func TakeSample(t *Table) (widest int) {
	const mostRows, mostCells = 200, 4 << 20
	cells := 0
	t.Sample = nil
	for row := range t.Sheet.Rows {
		t.Sample, widest, cells = append(t.Sample, row.Clone()), max(widest, row.Filled()), cells+len(row.Cells)
		if len(t.Sample) == mostRows || cells > mostCells {
			break
		}
	}
	return widest
}

// FindHeader sets t.Header, and sets t.Sample to the first rows below it. The header is the first row that is not a title. A
// title is a row that is much narrower than the table, or that has a better header just below it.
func FindHeader(t *Table) {
	const mostTitles = 20
	widest := TakeSample(t)
	switch {
	case t.NoHeader && t.Format != input.Coverage:
		numberColumns(t)
		return
	case t.Sheet.Features || t.Format == input.Coverage && t.Side == "" || t.Sheet.Frame && len(t.Sample) > 0:
		t.Header, t.Sample = t.Sample[0], t.Sample[1:]
		return
	case widest == 1 && t.Side == "tasks":
		findSingleHeader(t)
		return
	}
	for k, row := range t.Sample[:min(len(t.Sample), mostTitles)] {
		known, filled := CountHeadings(t, row), row.Filled()
		if filled < 2 && (widest > 2 || row.Cell(0) != "") || 2*filled < widest && known < 2 || isAboveHeader(t, row, t.Sample[k+1:]) {
			t.Titles += strings.Join(row.Cells[:min(len(row.Cells), 100)], " ") + " "
			continue
		}
		t.Header, t.Sample = row, t.Sample[k+1:]
		if separator := t.Sheet.Separator; (separator == ' ' || separator == '\t') && row.Cell(0) != "" && celltext.AllNumeric(row.Cells) && !t.NoNames && len(t.Columns) == 0 {
			RefuseUnlabelled(t)
		}
		return
	}
	t.Fail(errors.New("the format is not recognised: expected JSON, GeoJSON, a table with a header over two or more columns, " +
		"or an OR-Library, PACE, DIMACS or Matrix Market file; for a list of edges, give --format edges"))
}

// CountHeadings returns how many of a row's first 100 cells are known headers, or are named by --columns.
func CountHeadings(t *Table, row sheet.Row) (count int) {
	for _, cell := range row.Cells[:min(len(row.Cells), 100)] {
		if heading.IsKnown(cell) || cell != "" && t.IsNamed(cell) {
			count++
		}
	}
	return count
}

// isAboveHeader reports whether one of the next three rows is the real header, so that this row is a title or names groups
// of columns.
func isAboveHeader(t *Table, row sheet.Row, below []sheet.Row) bool {
	known, filled := CountHeadings(t, row), row.Filled()
	for k, next := range below[:min(len(below), 3)] {
		if next.Filled() < filled || slices.ContainsFunc(next.Cells, celltext.LooksNumeric) {
			continue
		}
		theirs := CountHeadings(t, next)
		if theirs > max(known, 1) {
			return true
		}
		spansGroups := len(slices.Compact(slices.DeleteFunc(slices.Clone(row.Cells), celltext.IsEmpty))) < filled || filled+1 < next.Filled()
		if k == 0 && !slices.ContainsFunc(next.Cells, celltext.IsMarkOrNumber) && (known == 0 && theirs > 0 && (next.Filled() > filled || t.Side != "") || spansGroups && theirs >= known) {
			return true
		}
	}
	return false
}

// findSingleHeader finds the header of a table that has one column, of names. It is a known header among the first three
// rows, or else a first row that suggests names. Without either, the table has no header.
func findSingleHeader(t *Table) {
	label := func(row sheet.Row) string { return strings.Join(row.Cells, "") }
	k := slices.IndexFunc(t.Sample[:min(len(t.Sample), 3)], func(row sheet.Row) bool { return CountHeadings(t, row) > 0 })
	if top := label(t.Sample[0]); k < 0 && (!heading.SuggestsNames(top) || strings.ContainsAny(top, "0123456789") || len(top) == 1) {
		numberColumns(t)
		return
	}
	t.Header, t.Sample = t.Sample[max(k, 0)], t.Sample[max(k, 0)+1:]
}

// numberColumns makes up the header 1, 2, 3 and so on for a table that has none. A first column that holds names is headed
// "name", and is not counted.
func numberColumns(t *Table) {
	first, width := math.MaxInt, 0
	for row := range t.Sheet.Rows {
		first, width = min(first, slices.IndexFunc(row.Cells, func(cell string) bool { return cell != "" })), max(width, len(row.Cells))
	}
	if t.NoNames && !t.Transpose {
		first = 0
	}
	// A number that only fits if the first column counts too, as in --columns task=1,performer=2 of two columns, shows that it does.
	t.NoNames = t.NoNames || t.Side == "" && t.IsNamed(strconv.Itoa(width-first)) && !t.IsNamed("name")
	t.Header = sheet.Row{Cells: make([]string, width)}
	for column, number := first, 1; column < width; column++ {
		if t.Header.Cells[column] = "name"; column > first || t.NoNames {
			t.Header.Cells[column], number = strconv.Itoa(number), number+1
		}
	}
}

// RefuseUnlabelled fails for a table that has neither a header nor a column of names.
func RefuseUnlabelled(t *Table) {
	t.FailAt(t.Header, 0, "the table holds only values, with no header row and no column of names. Give --no-header --no-names if it is a matrix, "+
		"or else its format: --format edges, --format orlib, or --format pairs --no-header")
}
