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

// indexHeader is the header given to a DataFrame's unnamed index when that names the rows.
const indexHeader = "name (index)"

// UseIndex decides what becomes of a DataFrame's unnamed index, which is the table's first column. The index names the rows,
// unless another column does. In that case its cells are emptied.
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

// hasNames reports whether a column other than a DataFrame's index names the rows. If the index holds words (isWorded), only
// another column's header can show that. If it holds numbers, which pandas gives to any frame, the cells can too.
func hasNames(t *table.Table, isWorded bool) bool {
	probe := new(*t) // a copy, so that the roles, notes and errors of this trial do not reach t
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
	case kind == input.Pairs || PerformerLists(probe) != table.NoColumn || isHeaded("name") || isHeaded("performer") || rowsMayBeTasks && isHeaded("task"):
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

// isWord reports whether a cell can only be a name: it is no number, mark, level, geometry or value of --accept.
func isWord(t *table.Table, cell string) bool {
	_, isNumber := celltext.AsNumber(cell)
	return !isNumber && !celltext.IsMark(cell) && !celltext.IsNoRoute(cell) && !celltext.IsRefusal(cell) && !celltext.Levels.Has(heading.Key(cell)) && !geometry.IsWKT(cell) &&
		!table.AcceptNames(t, cell)
}
