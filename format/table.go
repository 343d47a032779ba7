package format

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/muster/muster/format/internal/celltext"
	"github.com/muster/muster/format/internal/heading"
	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/sheet"
	"github.com/muster/muster/internal/text"
)

const noColumn = -1

// table is a sheet whose header has been found. It keeps its first error, and then yields no more rows.
type table struct {
	input.Options
	input.Log
	Sheet  *sheet.Sheet
	side   string      // the flag that gave this table, without dashes, such as "tasks"; "" for the main table
	titles string      // the text of the rows above the header
	header sheet.Row   // its Number is 0 if the file has no header and the columns were numbered
	sample []sheet.Row // the first rows of data, from which the kind of each column is guessed

	roles  map[string]int    // the column of each role that has been assigned so far
	fates  map[int]string    // what became of a column without a role: "task", "tasks", "total", "not used" or "ignored"
	denied map[string]bool   // the roles that --columns says no column has, as in --columns cost=
	isName func(string) bool // if set, reports a known name, so that the row of a performer called "Total" is kept

	plain     []string       // heading.Key of each header, computed once
	points    map[int]string // by column: the decimal separator that its numbers show, or "" if they show none
	totalRows int            // the rows of totals met so far
}

// newTable returns a table whose header has not been looked for yet.
func newTable(s *sheet.Sheet, options input.Options, side string) *table {
	t := &table{Options: options, Sheet: s, side: side, roles: map[string]int{}, fates: map[int]string{}, denied: map[string]bool{}, points: map[int]string{}}
	for role, header := range options.Columns {
		t.denied[role] = header == ""
	}
	return t
}

// openTable returns a file's table with its header found, and transposed if the options ask for that. In a workbook, the sheet
// named after side is preferred.
func openTable(f input.File, options input.Options, side string) (*table, error) {
	s, err := f.Sheet(options, side)
	if err != nil {
		return nil, err
	}
	t := newTable(s, options, side)
	if t.findHeader(); t.Sheet.Frame && t.failure() == nil {
		t.settleIndex()
	}
	if options.Transpose && t.failure() == nil {
		t.Sheet, t.NoHeader, t.NoNames = t.Sheet.Turned(t.header.Number), t.NoNames, t.NoHeader
		t.findHeader()
	}
	if t.Sheet.Note != "" {
		t.Note("%s", t.Sheet.Note)
	}
	return t, t.failure()
}

func (t *table) failAt(row sheet.Row, column int, format string, args ...any) {
	t.Fail(fmt.Errorf("%s: %s", t.Sheet.Place(max(row.Number, 1), column), fmt.Sprintf(format, args...)))
}

func (t *table) failure() error { return cmp.Or(t.Sheet.Err, t.Err) }

func (t *table) headers() string {
	headers := slices.DeleteFunc(slices.Clone(t.header.Cells), celltext.IsEmpty)
	for k, header := range headers {
		headers[k] = input.Excerpt(header)
	}
	return text.List(headers, 12)
}

func sameHeader(a, b string) bool { return strings.EqualFold(a, strings.TrimSpace(b)) }

func (t *table) hasHeader(name string) bool {
	return slices.ContainsFunc(t.header.Cells, func(header string) bool { return sameHeader(header, name) })
}

func (t *table) isFree(column int) bool { return !t.hasRole(column) && !t.isIgnored(column) }

func (t *table) hasRole(column int) bool {
	for _, taken := range t.roles {
		if taken == column {
			return true
		}
	}
	return false
}

func (t *table) isIgnored(column int) bool { return t.ignores(t.header.Cell(column)) }

func (t *table) ignores(header string) bool {
	return slices.ContainsFunc(t.Ignore, func(ignored string) bool { return sameHeader(header, ignored) })
}

// find returns the column that would have a role: the one that --columns names, or the free one whose header fits best.
func (t *table) find(role string) int {
	if column, found := t.roles[role]; found {
		return column
	}
	if name, given := t.Columns[role]; given {
		return slices.IndexFunc(t.header.Cells, func(header string) bool { return name != "" && sameHeader(header, name) })
	}
	if t.plain == nil {
		for _, header := range t.header.Cells {
			t.plain = append(t.plain, heading.Key(header))
		}
	}
	best, bestRank := noColumn, -1
	for column, header := range t.header.Cells {
		if r := heading.RankKey(role, t.plain[column]); r >= 0 && (best == noColumn || r <= bestRank) && t.isFree(column) && !t.isNamed(header) {
			if r == bestRank && role != "performer" && role != "task" && !celltext.IsMark(header) {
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
			t.Note("%s from '%s'", cmp.Or(map[string]string{"demand": "each task's demand"}[role], role), text.Safe(input.Excerpt(t.header.Cell(column))))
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
	var used []bool
	for _, row := range append([]sheet.Row{t.header}, t.sample...) {
		used = append(used, make([]bool, max(0, len(row.Cells)-len(used)))...)
		for column, cell := range row.Cells {
			used[column] = used[column] || cell != ""
		}
	}
	for column := range used {
		if used[column] && t.isFree(column) {
			columns = append(columns, column)
		}
	}
	return columns
}

// cells returns a column's first cells.
func (t *table) cells(column int) (cells []string) {
	for _, row := range t.sample {
		if !isTotals(row) {
			cells = append(cells, row.Cell(column))
		}
	}
	return cells
}

// anyCell reports whether something holds for any of a column's first cells that are not empty.
func (t *table) anyCell(column int, holds func(string) bool) bool {
	return slices.ContainsFunc(t.sample, func(row sheet.Row) bool { return row.Cell(column) != "" && holds(row.Cell(column)) })
}

// body yields the rows below the header, without a repeated header.
func (t *table) body(yield func(sheet.Row) bool) {
	for row := range t.Sheet.Rows {
		if t.Err != nil || row.Number > t.header.Number && (t.header.Number == 0 || t.Sheet.Frame || !slices.Equal(row.Cells, t.header.Cells)) && !yield(row) {
			return
		}
	}
}

// data is body without totals.
func (t *table) data(yield func(sheet.Row) bool) {
	for row := range t.body {
		if isTotals(row) && (t.isName == nil || !slices.ContainsFunc(row.Cells, t.isName)) {
			t.noteTotals(row)
		} else if !yield(row) {
			return
		}
	}
}

// needWidth fails if a row has more cells than the header: a separator in a name has then moved the others.
func (t *table) needWidth(row sheet.Row) {
	for column := len(t.header.Cells); column < len(row.Cells) && t.Sheet.Separator != 0; column++ {
		if row.Cells[column] != "" {
			t.failAt(row, column, "%q has no header above it; add one, or put quotes around a cell that holds %q", input.Excerpt(row.Cells[column]), t.Sheet.Separator)
		}
	}
}

func (t *table) layout() (columns []input.Column) {
	roles := map[int]string{}
	for role, column := range t.roles {
		roles[column] = max(roles[column], role)
	}
	for column, header := range t.header.Cells {
		if role := cmp.Or(roles[column], t.fates[column]); role != "" {
			columns = append(columns, input.Column{Table: t.side, Header: header, Role: role})
		}
	}
	return columns
}
