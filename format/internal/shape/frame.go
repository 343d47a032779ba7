package shape

import (
	"maps"
	"slices"

	"github.com/muster/muster/format/internal/celltext"
	"github.com/muster/muster/format/internal/geometry"
	"github.com/muster/muster/format/internal/heading"
	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/sheet"
	"github.com/muster/muster/format/internal/table"
)

// indexHeader heads an index without a name, once that is taken for the rows' names.
const indexHeader = "name (index)"

// UseIndex lets an index without a name give the names, unless a column does. Then it is left out.
func UseIndex(t *table.Table) {
	if t.Header.Cell(0) != "" {
		return
	}
	name, given := t.Columns["name"]
	isAsked := t.NoNames || given && name == "" && t.Side == ""
	isWorded := t.AnyCell(0, func(cell string) bool { _, isNumber := celltext.AsNumber(cell); return !isNumber })
	isUsed := isAsked || !hasNames(t, isWorded)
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
	table.FindHeader(t)
}

// hasNames reports whether a column other than the index names the rows. Beside an index of words, only a header can show
// that; beside one of numbers, which pandas gives to any frame, so can the cells.
func hasNames(t *table.Table, isWorded bool) bool {
	probe := new(*t) // what it takes and refuses is forgotten
	probe.Roles, probe.Notes = map[string]int{"index": 0}, nil
	kind := map[string]input.Format{"": t.Format, "sites": input.Points}[t.Side]
	if t.Side == "" && kind == input.Auto {
		kind = Of(probe)
	}
	probe.Assign("geometry", GeometryColumn(probe))
	isHeaded := func(role string) bool {
		column := probe.Find(role)
		header := t.Header.Cell(column)
		return column != table.NoColumn && (t.Columns[role] != "" || heading.Key(header) == role || heading.SuggestsIDs(header) ||
			slices.ContainsFunc(t.SampleCells(column), func(cell string) bool { return !celltext.IsMark(cell) }))
	}
	rowsMayBeTasks := kind == input.Points || t.Side == "tasks" || t.Transpose || kind == input.Matrix && !isWorded && len(probe.FreeColumns()) > 1
	switch free := probe.FreeColumns(); {
	case kind == input.Pairs || isHeaded("name") || isHeaded("performer") || rowsMayBeTasks && isHeaded("task"):
		return true
	case isWorded || len(free) == 0:
		return false
	case kind == input.Points:
		column := TakePlaceNames(probe)
		return column != table.NoColumn && celltext.AreDistinct(t.SampleCells(column))
	case kind == input.Lists:
		return len(free) > max(1, len(table.NumberedColumns(probe))) && slices.ContainsFunc(free, func(column int) bool {
			return column != max(probe.Find("tasks"), probe.Find("task")) && !HoldsBracketedLists(t, column) && !heading.IsAttribute(t.Header.Cell(column)) &&
				!slices.Contains(table.NumberedColumns(probe), column)
		})
	case HoldsBracketedLists(t, free[0]) || probe.Find("tasks") == free[0] && !slices.ContainsFunc(free, func(column int) bool { return !heading.IsAttribute(t.Header.Cell(column)) }):
		return false // lists, which only the index can name
	default:
		header := t.Header.Cell(free[0])
		isValues := len(t.Accept) > 0 && slices.ContainsFunc(t.SampleCells(free[0]), func(cell string) bool { return !isWord(t, cell) })
		return t.AnyCell(free[0], func(cell string) bool { return isWord(t, cell) }) && !isValues || (heading.SuggestsIDs(header) || t.Side != "" && heading.SuggestsNames(header)) && celltext.AreDistinct(t.SampleCells(free[0])) && !heading.IsAttribute(header)
	}
}

// isWord reports whether a cell can only be a name.
func isWord(t *table.Table, cell string) bool {
	_, isNumber := celltext.AsNumber(cell)
	return !isNumber && !celltext.IsMark(cell) && !celltext.IsNoRoute(cell) && !celltext.IsRefusal(cell) && !celltext.Levels.Has(heading.Key(cell)) && !geometry.IsWKT(cell) &&
		!table.AcceptNames(t, cell)
}
