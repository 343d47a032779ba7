package format

import (
	"slices"

	"github.com/muster/muster/format/internal/celltext"
	"github.com/muster/muster/format/internal/heading"
	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/internal/text"
)

// refuseHints fails at a column without a role whose header suggests one. Unless it would become a task, it is harmless
// if it says the same of everyone.
func (t *table) refuseHints(wouldBeTask bool, hints ...[]heading.Hint) {
	all := slices.Concat(hints...)
	for _, column := range t.freeColumns() {
		header := t.header.Cell(column)
		for _, h := range all {
			_, taken := t.roles[h.Role]
			if t.denied[h.Role] || taken && h.Numeric || !h.Fits(header) || t.Err != nil {
				continue
			}
			if h.Numeric && !t.anyCell(column, celltext.LooksNumeric) || !h.Numeric && !wouldBeTask && !t.matters(column, h.Role) {
				continue
			}
			otherwise := ""
			if wouldBeTask {
				otherwise = "; if it is a task, give --columns " + h.Role + "="
			}
			t.failAt(t.header, column, "the column %q could change the answer. If it %s, give --columns %s=%s%s; to leave it out, give --ignore %[4]s",
				header, h.Meaning, h.Role, input.Argument(header), otherwise)
		}
	}
}

// matters reports whether a column tells rows apart, or says yes throughout to something that bars them.
func (t *table) matters(column int, role string) bool {
	first, seen := "", false
	for row := range t.Sheet.Rows {
		if cell := row.Cell(column); row.Number > t.header.Number && !seen {
			first, seen = cell, true
		} else if seen && cell != first {
			return true
		}
	}
	return celltext.Marks[celltext.Key(first)] && (role == "conflict" || role == "excluded" || role == "required")
}

// noteUnused names the columns that have no role, after refusing those that seem to need one.
func (t *table) noteUnused(hints ...[]heading.Hint) {
	t.refuseHints(false, hints...)
	t.noteColumns(t.freeColumns(), "not used")
}

func (t *table) noteIgnored() {
	var ignored []int
	for column, header := range t.header.Cells {
		if header != "" && t.isIgnored(column) && !t.hasRole(column) {
			ignored = append(ignored, column)
		}
	}
	t.noteColumns(ignored, "ignored")
}

func (t *table) noteColumns(columns []int, fate string) {
	const mostNamed = 100
	var headers []string
	for _, column := range columns {
		headers, t.fates[column] = append(headers, "'"+input.Excerpt(t.header.Cell(column))+"'"), fate
	}
	if len(headers) > 0 {
		t.Note("%s %s", text.List(headers, mostNamed), fate)
	}
}

// hints reports whether a column's header is one of the hints.
func (t *table) hints(column int, hints ...[]heading.Hint) bool {
	return slices.ContainsFunc(slices.Concat(hints...), func(h heading.Hint) bool { return h.Fits(t.header.Cell(column)) })
}
