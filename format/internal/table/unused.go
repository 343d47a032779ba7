package table

import (
	"cmp"
	"slices"

	"github.com/muster/muster/format/internal/celltext"
	"github.com/muster/muster/format/internal/heading"
	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/internal/text"
)

// RefuseHints fails at a free column whose header fits one of the hints, since the column could change the answer. A column
// of yes and no is let through if it makes no difference between the rows, unless wouldBeTask is set, as it is in a matrix,
// where each free column becomes a task.
func RefuseHints(t *Table, wouldBeTask bool, hints ...[]heading.Hint) {
	all := slices.Concat(hints...)
	for _, column := range t.FreeColumns() {
		header := t.Header.Cell(column)
		for _, h := range all {
			_, taken := t.Roles[h.Role]
			if t.Denied[h.Role] || taken && h.Numeric || !h.Fits(header) || t.Err != nil {
				continue
			}
			if h.Numeric && !t.AnyCell(column, celltext.LooksNumeric) || !h.Numeric && !wouldBeTask && !matters(t, column, h.Role) {
				continue
			}
			otherwise := ""
			if wouldBeTask {
				otherwise = "; if it is a task, give --columns " + h.Role + "="
			}
			t.FailAt(t.Header, column, "the column %q could change the answer. If it %s, give --columns %s=%s%s; to leave it out, give --ignore %s",
				header, h.Meaning, h.Role, input.Argument(header), otherwise, input.ListArgument(header))
		}
	}
}

// matters reports whether a column could change the answer if it had the role: its cells differ, or they all say yes to
// "conflict", "excluded" or "required".
func matters(t *Table, column int, role string) bool {
	first, seen := "", false
	for row := range t.Sheet.Rows {
		if cell := row.Cell(column); row.Number > t.Header.Number && !seen {
			first, seen = cell, true
		} else if seen && cell != first {
			return true
		}
	}
	return celltext.Marks[celltext.Key(first)] && (role == "conflict" || role == "excluded" || role == "required")
}

// FitsHint reports whether a column's header fits one of the hints.
func FitsHint(t *Table, column int, hints ...[]heading.Hint) bool {
	return slices.ContainsFunc(slices.Concat(hints...), func(h heading.Hint) bool { return h.Fits(t.Header.Cell(column)) })
}

// NoteUnused refuses a free column that fits one of the hints, and lists the free columns in the summary as not used.
func NoteUnused(t *Table, hints ...[]heading.Hint) {
	RefuseHints(t, false, hints...)
	NoteColumns(t, t.FreeColumns(), "not used")
}

// NoteIgnored lists in the summary the columns that --ignore leaves out.
func NoteIgnored(t *Table) {
	var ignored []int
	for column, header := range t.Header.Cells {
		if header != "" && t.isIgnored(column) && !t.hasRole(column) {
			ignored = append(ignored, column)
		}
	}
	NoteColumns(t, ignored, "ignored")
}

// NoteColumns records what became of some columns, such as "not used", and says so in the summary.
func NoteColumns(t *Table, columns []int, use string) {
	const mostNamed = 100
	var headers []string
	for _, column := range columns {
		headers, t.Uses[column] = append(headers, "'"+input.Excerpt(t.Header.Cell(column))+"'"), use
	}
	if len(headers) > 0 {
		t.Note("%s %s", text.List(headers, mostNamed), use)
	}
}

// Layout returns each column that has a role or another recorded use.
func Layout(t *Table) (columns []input.Column) {
	roles := map[int]string{}
	for role, column := range t.Roles {
		roles[column] = max(roles[column], role)
	}
	for column, header := range t.Header.Cells {
		if role := cmp.Or(roles[column], t.Uses[column]); role != "" {
			columns = append(columns, input.Column{Table: t.Side, Header: header, Role: role})
		}
	}
	return columns
}
