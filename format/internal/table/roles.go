package table

import (
	"cmp"
	"slices"

	"github.com/muster/muster/format/internal/celltext"
	"github.com/muster/muster/format/internal/heading"
	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/sheet"
	"github.com/muster/muster/internal/text"
)

// Find returns the column that would get a role, without assigning it: the one that --columns names, or else the free one
// whose header fits best, or else NoColumn.
func (t *Table) Find(role string) int {
	if column, found := t.Roles[role]; found {
		return column
	}
	if name, given := t.Columns[role]; given {
		return slices.IndexFunc(t.Header.Cells, func(header string) bool { return name != "" && sameHeader(header, name) })
	}
	if t.keys == nil {
		for _, header := range t.Header.Cells {
			t.keys = append(t.keys, heading.Key(header))
		}
	}
	best, bestRank := NoColumn, -1
	for column, header := range t.Header.Cells {
		if r := heading.RankKey(role, t.keys[column]); r >= 0 && (best == NoColumn || r <= bestRank) && t.IsFree(column) && !t.IsNamed(header) {
			if r == bestRank && role != "performer" && role != "task" && !celltext.IsMark(header) {
				t.FailAt(t.Header, column, "both %q and %q could be the %s; rename one, or choose with --columns %[3]s=HEADER", t.Header.Cell(best), header, role)
			}
			if r != bestRank {
				best, bestRank = column, r
			}
		}
	}
	return best
}

// Take assigns a role to the column that Find returns, and returns that column.
func (t *Table) Take(role string) int { return t.Assign(role, t.Find(role)) }

// Assign gives a role to a column and notes that for the summary, unless the role is taken or the column is NoColumn. It
// returns the column.
func (t *Table) Assign(role string, column int) int {
	if _, had := t.Roles[role]; !had && column != NoColumn {
		if t.Roles[role] = column; t.Header.Cell(column) != "" {
			t.Note("%s from '%s'", cmp.Or(map[string]string{"demand": "each task's demand"}[role], role), text.Safe(input.Excerpt(t.Header.Cell(column))))
		}
	}
	return column
}

// Assigned returns the column that has been given a role, or NoColumn.
func (t *Table) Assigned(role string) int {
	if column, found := t.Roles[role]; found {
		return column
	}
	return NoColumn
}

// TakeNames assigns the role "name" to the column that --columns names for it, or else to the first column found for one of
// the given roles. Failing both, it takes the first free column if orFirst is set.
func (t *Table) TakeNames(orFirst bool, roles ...string) int {
	if _, given := t.Columns["name"]; given {
		return t.Take("name")
	}
	for _, role := range roles {
		if column := t.Find(role); column != NoColumn {
			return t.Assign("name", column)
		}
	}
	if free := t.FreeColumns(); orFirst && len(free) > 0 {
		return t.Assign("name", free[0])
	}
	return NoColumn
}

// FreeColumns returns the free columns that have a header or data.
func (t *Table) FreeColumns() (columns []int) {
	var used []bool
	for _, row := range append([]sheet.Row{t.Header}, t.Sample...) {
		used = append(used, make([]bool, max(0, len(row.Cells)-len(used)))...)
		for column, cell := range row.Cells {
			used[column] = used[column] || cell != ""
		}
	}
	for column := range used {
		if used[column] && t.IsFree(column) {
			columns = append(columns, column)
		}
	}
	return columns
}

// IsFree reports whether a column has no role, and is not left out by --ignore.
func (t *Table) IsFree(column int) bool { return !t.hasRole(column) && !t.isIgnored(column) }

func (t *Table) hasRole(column int) bool {
	for _, taken := range t.Roles {
		if taken == column {
			return true
		}
	}
	return false
}

// Ignores reports whether --ignore lists a header.
func (t *Table) Ignores(header string) bool {
	return slices.ContainsFunc(t.Ignore, func(ignored string) bool { return sameHeader(header, ignored) })
}

// DropsStray reports whether --ignore lists a name that is no column's header, and notes the first time that it is met.
func (t *Table) DropsStray(name string) bool {
	for stray, met := range t.Strays {
		if sameHeader(name, stray) {
			if t.Strays[stray] = true; !met {
				t.Note("'%s' ignored", text.Safe(input.Excerpt(name)))
			}
			return true
		}
	}
	return false
}

func (t *Table) isIgnored(column int) bool { return t.Ignores(t.Header.Cell(column)) }

// IsNamed reports whether --columns gives a role to a header.
func (t *Table) IsNamed(header string) bool {
	for _, name := range t.Columns {
		if sameHeader(header, name) {
			return true
		}
	}
	return false
}
