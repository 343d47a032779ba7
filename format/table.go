package format

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/muster/muster/format/internal/sheet"
	"github.com/muster/muster/internal/text"
)

const noColumn = -1

// table is a sheet whose header has been found. It keeps its first error, and then yields no more rows.
type table struct {
	*sheet.Sheet
	Options
	header sheet.Row
	sample []sheet.Row    // the first rows of data
	roles  map[string]int // the columns found so far
	points map[int]string // by column: the decimal point that its numbers show
	notes  []string
	err    error
}

func openTable(f file, options Options, preferredSheet string) (t *table, err error) {
	t = &table{Options: options, roles: map[string]int{}, points: map[int]string{}}
	if !f.isWorkbook {
		t.Sheet = sheet.FromText(string(f.data))
	} else if t.Sheet, err = sheet.FromWorkbook(f.data, options.Sheet, preferredSheet, options.limit()); err != nil {
		return nil, err
	}
	if t.findHeader(); options.Transpose && t.failure() == nil {
		t.Sheet = t.Turned(t.header.Number)
		t.findHeader()
	}
	if t.Note != "" {
		t.note("%s", t.Note)
	}
	return t, t.failure()
}

// findHeader passes over titles: rows much narrower than the table, and rows that the next one outdoes as a header.
func (t *table) findHeader() {
	const sampled, mostTitles = 200, 20
	t.sample = nil
	widest := 0
	for row := range t.Rows {
		if t.sample, widest = append(t.sample, row.Clone()), max(widest, row.Filled()); len(t.sample) == sampled {
			break
		}
	}
	headingsIn := func(row sheet.Row) int {
		return len(slices.DeleteFunc(slices.Clone(row.Cells[:min(len(row.Cells), 100)]), func(cell string) bool { return !isHeading(cell) }))
	}
	for k, row := range t.sample[:min(len(t.sample), mostTitles)] {
		known, filled := headingsIn(row), row.Filled()
		if filled < 2 && (widest > 2 || row.Cell(0) != "") || 2*filled < widest && known < 2 {
			continue
		}
		if k+1 < len(t.sample) {
			next := t.sample[k+1]
			spansGroups := len(slices.Compact(slices.DeleteFunc(slices.Clone(row.Cells), isEmpty))) < filled || filled+1 < next.Filled()
			if !slices.ContainsFunc(next.Cells, isMarkOrNumber) && next.Filled() >= filled && (known == 0 && headingsIn(next) > 0 && next.Filled() > filled || spansGroups && headingsIn(next) >= known) {
				continue
			}
		}
		t.header, t.sample = row, t.sample[k+1:]
		return
	}
	t.fail(errors.New(`the format is not recognised: expected JSON, a table with a header over two or more columns, an OR-Library file or a PACE file`))
}

func isEmpty(cell string) bool { return cell == "" }

func (t *table) fail(err error) { t.err = cmp.Or(t.err, err) }

func (t *table) failAt(row sheet.Row, column int, format string, args ...any) {
	t.fail(fmt.Errorf("%s: %s", t.Place(row.Number, column), fmt.Sprintf(format, args...)))
}

func (t *table) failure() error { return cmp.Or(t.Err, t.err) }

func (t *table) note(format string, args ...any) {
	t.notes = append(t.notes, fmt.Sprintf(format, args...))
}

func (t *table) headers() string {
	return text.List(slices.DeleteFunc(slices.Clone(t.header.Cells), isEmpty), 12)
}

func sameHeader(a, b string) bool { return strings.EqualFold(a, strings.TrimSpace(b)) }

// isFree reports whether a column has no role, and is not to be ignored.
func (t *table) isFree(column int) bool {
	for _, taken := range t.roles {
		if taken == column {
			return false
		}
	}
	header := t.header.Cell(column)
	return !slices.ContainsFunc(t.Ignore, func(ignored string) bool { return sameHeader(header, ignored) })
}

// find returns the column that would have a role: the one that --columns names, or the free one whose header fits best.
func (t *table) find(role string) int {
	if column, found := t.roles[role]; found {
		return column
	}
	if name, given := t.Columns[role]; given {
		column := slices.IndexFunc(t.header.Cells, func(header string) bool { return name != "" && sameHeader(header, name) })
		if column == noColumn && name != "" {
			t.fail(fmt.Errorf("--columns names %q%s, but the columns are %s", name, text.Suggest(name, slices.Values(t.header.Cells)), t.headers()))
		}
		return column
	}
	best, bestRank := noColumn, -1
	for column, header := range t.header.Cells {
		if r := rank(role, header); r >= 0 && (best == noColumn || r <= bestRank) && t.isFree(column) && !t.isNamed(header) {
			if r == bestRank && role != "performer" && role != "task" {
				t.failAt(t.header, column, "both %q and %q could be the %s; rename one, or choose with --columns %[3]s=HEADER", t.header.Cell(best), header, role)
			}
			if r != bestRank {
				best, bestRank = column, r
			}
		}
	}
	return best
}

func (t *table) isNamed(header string) bool {
	for _, name := range t.Columns {
		if sameHeader(header, name) {
			return true
		}
	}
	return false
}

// take gives a role to its column, if there is one, and says so in the summary.
func (t *table) take(role string) int { return t.assign(role, t.find(role)) }

func (t *table) assign(role string, column int) int {
	if _, had := t.roles[role]; !had && column != noColumn {
		if t.roles[role] = column; t.header.Cell(column) != "" {
			t.note("%s from '%s'", cmp.Or(map[string]string{"demand": "each task's demand"}[role], role), text.Safe(t.header.Cell(column)))
		}
	}
	return column
}

// takeNames gives the role "name" to the column that --columns names, or one of the given roles, or else the first.
func (t *table) takeNames(orFirst bool, roles ...string) int {
	if _, given := t.Columns["name"]; given {
		return t.take("name")
	}
	for _, role := range roles {
		if column := t.find(role); column != noColumn {
			return t.assign("name", column)
		}
	}
	if free := t.freeColumns(); orFirst && len(free) > 0 {
		return t.assign("name", free[0])
	}
	return noColumn
}

// freeColumns returns those without a role that have a header or data.
func (t *table) freeColumns() (columns []int) {
	width := len(t.header.Cells)
	for _, row := range t.sample {
		width = max(width, len(row.Cells))
	}
	for column := range width {
		if t.isFree(column) && (t.header.Cell(column) != "" || t.anyCell(column, func(string) bool { return true })) {
			columns = append(columns, column)
		}
	}
	return columns
}

// anyCell reports whether something holds for any of a column's first cells that are not empty.
func (t *table) anyCell(column int, holds func(string) bool) bool {
	return slices.ContainsFunc(t.sample, func(row sheet.Row) bool { return row.Cell(column) != "" && holds(row.Cell(column)) })
}

func (t *table) noteUnused() {
	var unused []string
	for _, column := range t.freeColumns() {
		unused = append(unused, "'"+t.header.Cell(column)+"'")
	}
	if len(unused) > 0 {
		t.note("%s not used", text.List(unused, 3))
	}
}

// data yields the rows below the header, without a repeated header or totals.
func (t *table) data(yield func(sheet.Row) bool) {
	for row := range t.Rows {
		switch {
		case row.Number <= t.header.Number || slices.Equal(row.Cells, t.header.Cells):
		case isTotals(row):
			t.note("totals in row %d left out", row.Number)
		case !yield(row) || t.err != nil:
			return
		}
	}
}

// isTotals reports whether a row is the word for a total, followed by nothing but numbers.
func isTotals(row sheet.Row) bool {
	first := slices.IndexFunc(row.Cells, func(cell string) bool { return cell != "" })
	label := row.Cells[first]
	if len(label) < 3 || len(label) > 16 || !strings.ContainsRune("tTsSgG\xd0", rune(label[0])) && label[0] < 0xd0 { // this runs for every row
		return false
	}
	return slices.Contains(totals, plain(label)) && !slices.ContainsFunc(row.Cells[first+1:], func(cell string) bool { return cell != "" && !looksNumeric(cell) })
}

// needWidth fails if a row has more cells than the header: a separator in a name has then moved the others.
func (t *table) needWidth(row sheet.Row) {
	for column := len(t.header.Cells); column < len(row.Cells) && t.Sheet.Separator != 0; column++ {
		if row.Cells[column] != "" {
			t.failAt(row, column, "%q has no header above it; add one, or put quotes around a cell that holds %q", excerpt(row.Cells[column]), t.Sheet.Separator)
		}
	}
}
