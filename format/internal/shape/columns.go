package shape

import (
	"regexp"
	"slices"
	"strings"

	"github.com/muster/muster/format/internal/celltext"
	"github.com/muster/muster/format/internal/geometry"
	"github.com/muster/muster/format/internal/heading"
	"github.com/muster/muster/format/internal/measure"
	"github.com/muster/muster/format/internal/table"
)

// PairColumns returns the two columns that the data shows to be a performer and a task, in the file's order, or nil. Both
// must hold names, and their headers must suggest IDs or their names must repeat, which those of a matrix do not.
func PairColumns(t *table.Table) []int {
	const widest = 12
	free := t.FreeColumns()
	if len(free) > widest || len(t.Sample) == 0 {
		return nil
	}
	mayNumber := func(header string, cells []string) bool { // 0 and 1 may be numbers of things, and not marks
		return celltext.AllNumeric(cells) && (t.Radius != "" || heading.SuggestsIDs(header) || t.FiltersValues() && heading.SuggestsNames(header) && heading.Stem(header) == heading.Key(header))
	}
	var names, telling []int
	for _, column := range free {
		header, cells := t.Header.Cell(column), t.SampleCells(column)
		switch {
		case table.NumbersRows(t, column) && len(free) > 3 && column == free[0] && (header == "" || !heading.SuggestsNames(header) || heading.LabelWords.Has(heading.Key(header)) || strings.HasPrefix(header, "Unnamed")):
		case measure.IsMeasure(header) && heading.Rank("performer", header) < 0 || heading.IsAttribute(header) || slices.ContainsFunc(cells, celltext.IsNoName) || celltext.AllNumeric(cells) && !heading.LabelWords.AppearsIn(header) && table.FitsHint(t, column, heading.PerformerHints, heading.ValueHints):
		case holdsMarks(t, column) && !mayNumber(header, cells):
		default:
			if names = append(names, column); heading.PerformerScore(header) != 0 {
				telling = append(telling, column)
			}
		}
	}
	if k := slices.IndexFunc(telling, func(c int) bool {
		return heading.PerformerScore(t.Header.Cell(c))*heading.PerformerScore(t.Header.Cell(telling[0])) < 0
	}); k > 0 {
		names = []int{telling[0], telling[k]}
	}
	if len(names) < 2 {
		return nil
	}
	first, second := names[0], names[1]
	isText := t.AnyCell(second, func(cell string) bool { return !celltext.LooksNumeric(cell) && !celltext.IsNoRoute(cell) })
	spread := table.NumberedColumns(t)
	isEnds := t.Radius != "" && first == free[0] && slices.Equal(spread, names[:2]) // as in "node1,node2,length"
	switch isTask := !isEnds && (slices.Contains(spread, first) || slices.Contains(spread, second)); {
	case isTask, celltext.LooksNumeric(t.Header.Cell(second)) && !t.NoHeader && heading.SuggestsNames(t.Header.Cell(first)),
		!isText && first != free[0] && !slices.Contains(telling, first): // a matrix of whole numbers, with its names before them
	case heading.SuggestsIDs(t.Header.Cell(second)) && (t.FiltersValues() || heading.PerformerScore(t.Header.Cell(second)) != 0), isText && t.Radius != "" && len(free) > 2:
		return names[:2]
	case (isText || t.FiltersValues() || len(free) == 2) && table.NamesRepeat(t, first, second) && (isText || table.NamesRepeat(t, second, first)):
		return names[:2]
	}
	return nil
}

// GeometryColumn returns the column of geometries in well-known text (WKT), such as "POINT (1 2)". It returns NoColumn if
// there is none, or if other columns give the coordinates.
func GeometryColumn(t *table.Table) int {
	if _, given := t.Columns["geometry"]; given {
		return t.Find("geometry")
	}
	column := table.NoColumn
	for _, free := range slices.Backward(t.FreeColumns()) {
		if t.AnyCell(free, geometry.IsWKT) {
			column = free
		}
	}
	for _, pair := range [][2]string{{"lat", "lon"}, {"x", "y"}} {
		if first := t.Find(pair[0]); first != table.NoColumn && first != column && t.Find(pair[1]) != table.NoColumn && (!t.Sheet.Features || t.Columns[pair[0]] != "") {
			return table.NoColumn
		}
	}
	return column
}

// TakePlaceNames assigns and returns the column that names a table's places: one with a header for names, or else a
// DataFrame's index, or else the first column that has words. Without one it returns NoColumn, and the places are numbered.
func TakePlaceNames(t *table.Table) int {
	if column := t.TakeNames(false, "performer", "task"); column != table.NoColumn {
		return column
	}
	if t.Sheet.Frame && t.Header.Cell(0) != "" && t.IsFree(0) {
		return t.Assign("name", 0)
	}
	for _, column := range t.FreeColumns() {
		if _, given := t.Columns["name"]; !given && t.AnyCell(column, func(cell string) bool { return !celltext.LooksNumeric(cell) }) {
			return t.Assign("name", column)
		}
	}
	t.Note("named by their order")
	return table.NoColumn
}

// BracketedList matches a list as Python, JSON or R writes it. Its groups hold what is between the brackets.
var BracketedList = regexp.MustCompile(`(?s)^(?:\[(.*)\]|\{(.*)\}|c?\((["'].*)\)|set\(\)|\(\))$`)

// HoldsBracketedLists reports whether each of a column's cells in the sample is empty or matches BracketedList, and some
// cell does.
func HoldsBracketedLists(t *table.Table, column int) bool {
	return t.AnyCell(column, BracketedList.MatchString) && !t.AnyCell(column, func(cell string) bool { return !BracketedList.MatchString(cell) })
}

// PerformerLists returns the column in which each row, a task, lists its performers, or NoColumn. --columns names it, or else its
// header is the plural of a usual one for a performer, as in "task,reviewers", and it holds words.
func PerformerLists(t *table.Table) int {
	if _, given := t.Columns["performers"]; given {
		return t.Find("performers")
	}
	if t.Find("task") == table.NoColumn || t.Find("tasks") != table.NoColumn || t.Columns["performer"] != "" || t.FiltersValues() {
		return table.NoColumn
	}
	for _, column := range t.FreeColumns() {
		singular, isPlural := strings.CutSuffix(heading.Key(t.Header.Cell(column)), "s")
		if isPlural && heading.Rank("performer", singular) >= 0 && !heading.LabelWords.Has(singular) && t.Find("performer") == table.NoColumn &&
			t.AnyCell(column, func(cell string) bool { return !celltext.IsMarkOrNumber(cell) || BracketedList.MatchString(cell) }) {
			return column
		}
	}
	return table.NoColumn
}
