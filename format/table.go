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
	*sheet.Sheet
	input.Options
	side                    string // the flag that gave it, without dashes; "" for the main table
	titles                  string // the text above the header
	header                  sheet.Row
	plain                   []string          // the headers, as roles are matched
	sample                  []sheet.Row       // the first rows of data
	roles                   map[string]int    // the columns found so far
	fates                   map[int]string    // of the columns that have no role
	denied                  map[string]bool   // the roles that --columns says no column has
	points                  map[int]string    // by column: the decimal point that its numbers show
	isName                  func(string) bool // if set, reports a known name, which is never a word for totals
	totalRows, totalColumns int               // met so far
	units                   string            // how distances are measured
	unit                    string            // the symbol of their unit, if it is known
	measured                bool              // the pairs have distances
	unweighed               bool              // a weight could not be read, and none is needed
	notes                   []string
	closing                 []string // notes that come last
	err                     error
}

func openTable(f input.File, options input.Options, side string) (t *table, err error) {
	t = &table{Options: options, side: side, roles: map[string]int{}, fates: map[int]string{}, denied: map[string]bool{}, points: map[int]string{}}
	if t.Sheet, err = f.Sheet(options, side); err != nil {
		return nil, err
	}
	for role, header := range options.Columns {
		t.denied[role] = header == ""
	}
	if t.findHeader(); t.Frame && t.failure() == nil {
		t.settleIndex()
	}
	if options.Transpose && t.failure() == nil {
		t.Sheet, t.NoHeader, t.NoNames = t.Turned(t.header.Number), t.NoNames, t.NoHeader
		t.findHeader()
	}
	if t.Note != "" {
		t.note("%s", t.Note)
	}
	return t, t.failure()
}

// isJudged reports whether a flag says which values mean "can do".
func (t *table) isJudged() bool { return t.Radius != "" || len(t.Accept) > 0 }

func (t *table) fail(err error) { t.err = cmp.Or(t.err, err) }

func (t *table) failAt(row sheet.Row, column int, format string, args ...any) {
	t.fail(fmt.Errorf("%s: %s", t.Place(max(row.Number, 1), column), fmt.Sprintf(format, args...)))
}

func (t *table) failure() error { return cmp.Or(t.Err, t.err) }

func (t *table) note(format string, args ...any) {
	t.notes = append(t.notes, fmt.Sprintf(format, args...))
}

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
			t.note("%s from '%s'", cmp.Or(map[string]string{"demand": "each task's demand"}[role], role), text.Safe(input.Excerpt(t.header.Cell(column))))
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
	for row := range t.Rows {
		if t.err != nil || row.Number > t.header.Number && (t.header.Number == 0 || t.Frame || !slices.Equal(row.Cells, t.header.Cells)) && !yield(row) {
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
