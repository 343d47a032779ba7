package format

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/muster/muster/format/internal/celltext"
	"github.com/muster/muster/format/internal/heading"
	"github.com/muster/muster/format/internal/sheet"
)

// takeSample keeps the first rows, and returns the most cells that one of them fills.
func (t *table) takeSample() (widest int) {
	const mostRows, mostCells = 200, 4 << 20
	cells := 0
	t.sample = nil
	for row := range t.Sheet.Rows {
		t.sample, widest, cells = append(t.sample, row.Clone()), max(widest, row.Filled()), cells+len(row.Cells)
		if len(t.sample) == mostRows || cells > mostCells {
			break
		}
	}
	return widest
}

// findHeader passes over titles: rows much narrower than the table, and rows that a later one outdoes as a header.
func (t *table) findHeader() {
	const mostTitles = 20
	widest := t.takeSample()
	switch {
	case t.NoHeader:
		t.numberColumns()
		return
	case t.Sheet.Features || t.Sheet.Frame && len(t.sample) > 0:
		t.header, t.sample = t.sample[0], t.sample[1:]
		return
	case widest == 1 && t.side == "tasks":
		t.findHeading()
		return
	}
	for k, row := range t.sample[:min(len(t.sample), mostTitles)] {
		known, filled := t.headingsIn(row), row.Filled()
		if filled < 2 && (widest > 2 || row.Cell(0) != "") || 2*filled < widest && known < 2 || t.isOutdone(row, t.sample[k+1:]) {
			t.titles += strings.Join(row.Cells[:min(len(row.Cells), 100)], " ") + " "
			continue
		}
		t.header, t.sample = row, t.sample[k+1:]
		if separator := t.Sheet.Separator; (separator == ' ' || separator == '\t') && row.Cell(0) != "" && celltext.AllNumeric(row.Cells) && !t.NoNames && len(t.Columns) == 0 {
			t.refuseBare()
		}
		return
	}
	t.Fail(errors.New("the format is not recognised: expected JSON, GeoJSON, a table with a header over two or more columns, " +
		"or an OR-Library, PACE, DIMACS or Matrix Market file; for a list of edges, give --format edges"))
}

func (t *table) headingsIn(row sheet.Row) (count int) {
	for _, cell := range row.Cells[:min(len(row.Cells), 100)] {
		if heading.IsKnown(cell) || cell != "" && t.isNamed(cell) {
			count++
		}
	}
	return count
}

// isOutdone reports whether a row is a title, or names groups of columns, above the real header.
func (t *table) isOutdone(row sheet.Row, below []sheet.Row) bool {
	known, filled := t.headingsIn(row), row.Filled()
	for k, next := range below[:min(len(below), 3)] {
		if next.Filled() < filled || slices.ContainsFunc(next.Cells, celltext.LooksNumeric) {
			continue
		}
		theirs := t.headingsIn(next)
		if theirs > max(known, 1) {
			return true
		}
		spansGroups := len(slices.Compact(slices.DeleteFunc(slices.Clone(row.Cells), celltext.IsEmpty))) < filled || filled+1 < next.Filled()
		if k == 0 && !slices.ContainsFunc(next.Cells, celltext.IsMarkOrNumber) && (known == 0 && theirs > 0 && (next.Filled() > filled || t.side != "") || spansGroups && theirs >= known) {
			return true
		}
	}
	return false
}

// findHeading finds the header of a table of names alone: a known heading among its first rows, or else a likely word at
// its top. Without either it has none.
func (t *table) findHeading() {
	label := func(row sheet.Row) string { return strings.Join(row.Cells, "") }
	k := slices.IndexFunc(t.sample[:min(len(t.sample), 3)], func(row sheet.Row) bool { return t.headingsIn(row) > 0 })
	if top := label(t.sample[0]); k < 0 && (!heading.SuggestsNames(top) || strings.ContainsAny(top, "0123456789") || len(top) == 1) {
		t.numberColumns()
		return
	}
	t.header, t.sample = t.sample[max(k, 0)], t.sample[max(k, 0)+1:]
}

// numberColumns makes up the header of a table that has none. The first column, if it holds names, is not counted.
func (t *table) numberColumns() {
	first, width := math.MaxInt, 0
	for row := range t.Sheet.Rows {
		first, width = min(first, slices.IndexFunc(row.Cells, func(cell string) bool { return cell != "" })), max(width, len(row.Cells))
	}
	if t.NoNames && !t.Transpose {
		first = 0
	}
	t.header = sheet.Row{Cells: make([]string, width)}
	for column, number := first, 1; column < width; column++ {
		if t.header.Cells[column] = "name"; column > first || t.NoNames {
			t.header.Cells[column], number = strconv.Itoa(number), number+1
		}
	}
}
