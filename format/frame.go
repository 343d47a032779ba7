package format

import (
	"maps"
	"slices"

	"github.com/muster/muster/format/internal/celltext"
	"github.com/muster/muster/format/internal/geometry"
	"github.com/muster/muster/format/internal/heading"
	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/sheet"
)

// indexHeader heads an index without a name, once that is taken for the rows' names.
const indexHeader = "name (index)"

// settleIndex lets an index without a name give the names, unless a column does. Then it is left out.
func (t *table) settleIndex() {
	if t.header.Cell(0) != "" {
		return
	}
	name, given := t.Columns["name"]
	isAsked := t.NoNames || given && name == "" && t.side == ""
	isWorded := t.anyCell(0, func(cell string) bool { _, isNumber := celltext.AsNumber(cell); return !isNumber })
	isUsed := isAsked || !t.hasNames(isWorded)
	if t.NoNames = false; isAsked && name == "" {
		t.Columns = maps.Clone(t.Columns)
		delete(t.Columns, "name")
	}
	if isWorded && !isUsed {
		t.Note("the index not used")
	}
	rows := t.Sheet.Rows
	t.Sheet.Rows = func(yield func(sheet.Row) bool) {
		for row := range rows {
			if !isUsed {
				row.Cells[0] = ""
			} else if row.Number == 1 {
				row.Cells[0] = indexHeader
			}
			if (isUsed || row.Filled() > 0) && !yield(row) {
				return
			}
		}
	}
	t.findHeader()
}

// hasNames reports whether a column other than the index names the rows. Beside an index of words, only a header can show
// that; beside one of numbers, which pandas gives to any frame, so can the cells.
func (t *table) hasNames(isWorded bool) bool {
	probe := *t // what it takes and refuses is forgotten
	probe.roles, probe.Notes = map[string]int{"index": 0}, nil
	kind := map[string]input.Format{"": t.Format, "sites": input.Points}[t.side]
	if t.side == "" && kind == input.Auto {
		kind = probe.shape()
	}
	probe.assign("geometry", probe.geometry())
	isHeaded := func(role string) bool {
		column := probe.find(role)
		header := t.header.Cell(column)
		return column != noColumn && (t.Columns[role] != "" || heading.Key(header) == role || heading.SuggestsIDs(header) ||
			slices.ContainsFunc(t.cells(column), func(cell string) bool { return !celltext.IsMark(cell) }))
	}
	rowsMayBeTasks := kind == input.Points || t.side == "tasks" || t.Transpose || kind == input.Matrix && !isWorded && len(probe.freeColumns()) > 1
	switch free := probe.freeColumns(); {
	case kind == input.Pairs || isHeaded("name") || isHeaded("performer") || rowsMayBeTasks && isHeaded("task"):
		return true
	case isWorded || len(free) == 0:
		return false
	case kind == input.Points:
		column := probe.placeNames()
		return column != noColumn && celltext.AreDistinct(t.cells(column))
	case kind == input.Lists:
		return len(free) > max(1, len(probe.spreadColumns())) && slices.ContainsFunc(free, func(column int) bool {
			return column != max(probe.find("tasks"), probe.find("task")) && !t.isBracketed(column) && !heading.IsAttribute(t.header.Cell(column)) &&
				!slices.Contains(probe.spreadColumns(), column)
		})
	case t.isBracketed(free[0]) || probe.find("tasks") == free[0] && !slices.ContainsFunc(free, func(column int) bool { return !heading.IsAttribute(t.header.Cell(column)) }):
		return false // lists, which only the index can name
	default:
		header := t.header.Cell(free[0])
		isValues := len(t.Accept) > 0 && slices.ContainsFunc(t.cells(free[0]), func(cell string) bool { return !t.isWord(cell) })
		return t.anyCell(free[0], t.isWord) && !isValues || (heading.SuggestsIDs(header) || t.side != "" && heading.SuggestsNames(header)) && celltext.AreDistinct(t.cells(free[0])) && !heading.IsAttribute(header)
	}
}

// isPlainPairs reports whether a frame has the very headers of pairs, whose 0s and 1s are then labels and not marks.
func (t *table) isPlainPairs() bool {
	return t.Sheet.Frame && t.hasHeader("performer") && t.hasHeader("task")
}

// isWord reports whether a cell can only be a name.
func (t *table) isWord(cell string) bool {
	_, isNumber := celltext.AsNumber(cell)
	return !isNumber && !celltext.IsMark(cell) && !celltext.IsNoRoute(cell) && !celltext.IsRefusal(cell) && !celltext.Levels.Has(heading.Key(cell)) && !geometry.IsWKT(cell) &&
		!t.acceptLists(cell)
}
