package format

import (
	"slices"
	"strings"

	"github.com/muster/muster/format/internal/celltext"
	"github.com/muster/muster/format/internal/heading"
	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/measure"
	"github.com/muster/muster/format/internal/table"
)

// shape recognises a table by its headers, and then by its data. A column of nothing but marks is a task of a matrix,
// whatever it is called.
func shape(t *table.Table) input.Format {
	holdsNames := func(role string) bool {
		_, given := t.Columns[role]
		column := t.Find(role)
		return column != table.NoColumn && (given || !holdsMarks(t, column))
	}
	has := func(role string) bool { return t.Find(role) != table.NoColumn }
	switch free := t.FreeColumns(); {
	case t.Transpose || t.NoNames || len(free) == 0:
		return input.Matrix
	case has("lat") && has("lon") || has("x") && has("y") && (t.Radius != "" || holdsNames("x")):
		return input.Points
	case holdsSpreadLists(t) || has("task") && isBracketed(t, t.Find("task")):
		return input.Lists
	case has("task") && has("performer") && (numbersTasks(t) || isPlainPairs(t)), holdsNames("task") && (has("performer") || len(free) == 2 && t.Find("task") != free[0]):
		return input.Pairs
	case holdsNames("tasks") && (t.Find("tasks") != free[0] || holdsNames("performer") && !t.FiltersValues()) || len(free) == 2 && isBracketed(t, free[1]):
		return input.Lists
	case t.Columns["task"] == "" && geometryColumn(t) != table.NoColumn:
		return input.Points
	case t.Columns["task"]+t.Columns["value"] != "" || len(pairColumns(t)) == 2:
		return input.Pairs
	}
	return input.Matrix
}

// holdsMarks reports whether a column says only yes or no. The letters x and y are names where they fill it together, or stand
// among distances.
func holdsMarks(t *table.Table, column int) bool {
	letters, others := map[string]bool{}, false
	for _, cell := range t.SampleCells(column) {
		switch key := celltext.Key(cell); {
		case !celltext.IsMark(cell):
			return false
		case (key == "x" || key == "y") && !table.AcceptNames(t, cell):
			letters[key] = true
		default:
			others = true
		}
	}
	return others || len(letters) == 0 || len(letters) == 1 && t.Radius == ""
}

// numbersTasks reports whether the 0s and 1s under a word for a task are the numbers of tasks, and not marks: beside it
// stands no other task, or performers repeat.
func numbersTasks(t *table.Table) bool {
	performer, task := t.Find("performer"), t.Find("task")
	isAlone := !slices.ContainsFunc(t.FreeColumns(), func(column int) bool {
		header := t.Header.Cell(column)
		return column != performer && column != task && !heading.IsAttribute(header) && !measure.IsMeasure(header) && !table.FitsHint(t, column, heading.PerformerHints, heading.ValueHints, heading.PairHints)
	})
	return !slices.ContainsFunc(t.SampleCells(task), func(cell string) bool { return cell != "0" && cell != "1" }) &&
		(isAlone && !slices.Contains(t.SampleCells(task), "0") || table.NamesRepeat(t, performer, task))
}

// holdsSpreadLists reports whether columns such as "Task 1" and "Task 2" hold names, each once in a row.
func holdsSpreadLists(t *table.Table) bool {
	columns := table.NumberedColumns(t)
	if len(columns) == 0 || t.FiltersValues() || len(t.Sample) == 0 || heading.Rank("task", heading.Stem(t.Header.Cell(columns[0]))) < 0 && heading.PerformerScore(t.Header.Cell(columns[0])) >= 0 {
		return false
	}
	for _, row := range t.Sample {
		seen := map[string]bool{}
		for _, column := range columns {
			cell := row.Cell(column)
			if cell != "" && !table.IsTotals(row) && (seen[cell] || celltext.IsMarkOrNumber(cell) || heading.Key(cell) == "" || celltext.Levels.Has(heading.Key(cell)) || celltext.IsRefusal(cell)) {
				return false
			}
			seen[cell] = true
		}
	}
	return slices.ContainsFunc(columns, func(column int) bool { return t.AnyCell(column, func(string) bool { return true }) })
}

// pairColumns returns the two columns that the data shows to be a performer and a task, in the file's order: both hold
// names, and names repeat as they do not in a matrix.
func pairColumns(t *table.Table) []int {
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
