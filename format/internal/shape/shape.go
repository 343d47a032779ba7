// Package shape recognises how a table is arranged, as a matrix, lists, pairs or points, and which of its columns hold the
// names.
package shape

import (
	"slices"

	"github.com/muster/muster/format/internal/celltext"
	"github.com/muster/muster/format/internal/heading"
	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/measure"
	"github.com/muster/muster/format/internal/table"
)

// Of returns a table's shape, judging by its headers first and then by its data. A column of nothing but marks for yes and
// no is a task of a matrix, whatever its header.
func Of(t *table.Table) input.Format {
	holdsNames := func(role string) bool {
		_, given := t.Columns[role]
		column := t.Find(role)
		return column != table.NoColumn && (given || !holdsMarks(t, column))
	}
	has := func(role string) bool { return t.Find(role) != table.NoColumn }
	switch free := t.FreeColumns(); {
	case t.NoHeader && t.Columns["performer"] != "" && t.Columns["task"] != "" && !t.Transpose:
		return input.Pairs
	case t.Transpose || t.NoNames || len(free) == 0:
		return input.Matrix
	case PerformerLists(t) != table.NoColumn:
		return input.Lists
	case has("lat") && has("lon") || has("x") && has("y") && (t.Radius != "" || holdsNames("x")):
		return input.Points
	case holdsSpreadLists(t) || has("task") && HoldsBracketedLists(t, t.Find("task")):
		return input.Lists
	case has("task") && has("performer") && (numbersTasks(t) || isPlainPairs(t)), holdsNames("task") && (has("performer") || len(free) == 2 && t.Find("task") != free[0]):
		return input.Pairs
	case holdsNames("tasks") && (t.Find("tasks") != free[0] || holdsNames("performer") && !t.FiltersValues()) || len(free) == 2 && HoldsBracketedLists(t, free[1]):
		return input.Lists
	case t.Columns["task"] == "" && GeometryColumn(t) != table.NoColumn:
		return input.Points
	case t.Columns["task"]+t.Columns["value"] != "" || len(PairColumns(t)) == 2:
		return input.Pairs
	}
	return input.Matrix
}

// holdsMarks reports whether a column says only yes or no. Both x and y are marks for yes, but a column of nothing else
// holds names if it has both letters, or if the table holds distances.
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

// numbersTasks reports whether the 0s and 1s under a header such as "task" are the IDs of tasks, and not marks. They are if
// performers repeat, or if all are 1 and no other column could be a task.
func numbersTasks(t *table.Table) bool {
	performer, task := t.Find("performer"), t.Find("task")
	isAlone := !slices.ContainsFunc(t.FreeColumns(), func(column int) bool {
		header := t.Header.Cell(column)
		return column != performer && column != task && !heading.IsAttribute(header) && !measure.IsMeasure(header) && !table.FitsHint(t, column, heading.PerformerHints, heading.ValueHints, heading.PairHints)
	})
	return !slices.ContainsFunc(t.SampleCells(task), func(cell string) bool { return cell != "0" && cell != "1" }) &&
		(isAlone && !slices.Contains(t.SampleCells(task), "0") || table.NamesRepeat(t, performer, task))
}

// holdsSpreadLists reports whether each row's list of tasks is spread over columns such as "Task 1" and "Task 2". Those
// columns then hold names, and no name twice in a row.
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

// isPlainPairs reports whether a DataFrame has exactly the headers "performer" and "task". Any 0s and 1s under them are then
// names, and not marks.
func isPlainPairs(t *table.Table) bool {
	return t.Sheet.Frame && t.HasHeader("performer") && t.HasHeader("task")
}
