package format

import (
	"slices"
	"strings"

	"github.com/muster/muster/format/internal/celltext"
	"github.com/muster/muster/format/internal/heading"
	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/measure"
)

// shape recognises a table by its headers, and then by its data. A column of nothing but marks is a task of a matrix,
// whatever it is called.
func (t *table) shape() input.Format {
	holdsNames := func(role string) bool {
		_, given := t.Columns[role]
		column := t.find(role)
		return column != noColumn && (given || !t.holdsMarks(column))
	}
	has := func(role string) bool { return t.find(role) != noColumn }
	switch free := t.freeColumns(); {
	case t.Transpose || t.NoNames || len(free) == 0:
		return input.Matrix
	case has("lat") && has("lon") || has("x") && has("y") && (t.Radius != "" || holdsNames("x")):
		return input.Points
	case t.holdsSpreadLists() || has("task") && t.isBracketed(t.find("task")):
		return input.Lists
	case has("task") && has("performer") && (t.numbersTasks() || t.isPlainPairs()), holdsNames("task") && (has("performer") || len(free) == 2 && t.find("task") != free[0]):
		return input.Pairs
	case holdsNames("tasks") && (t.find("tasks") != free[0] || holdsNames("performer") && !t.FiltersValues()) || len(free) == 2 && t.isBracketed(free[1]):
		return input.Lists
	case t.Columns["task"] == "" && t.geometry() != noColumn:
		return input.Points
	case t.Columns["task"]+t.Columns["value"] != "" || len(t.pairColumns()) == 2:
		return input.Pairs
	}
	return input.Matrix
}

// holdsMarks reports whether a column says only yes or no. The letters x and y are names where they fill it together, or stand
// among distances.
func (t *table) holdsMarks(column int) bool {
	letters, others := map[string]bool{}, false
	for _, cell := range t.cells(column) {
		switch key := celltext.Key(cell); {
		case !celltext.IsMark(cell):
			return false
		case (key == "x" || key == "y") && !t.acceptLists(cell):
			letters[key] = true
		default:
			others = true
		}
	}
	return others || len(letters) == 0 || len(letters) == 1 && t.Radius == ""
}

// numbersTasks reports whether the 0s and 1s under a word for a task are the numbers of tasks, and not marks: beside it
// stands no other task, or performers repeat.
func (t *table) numbersTasks() bool {
	performer, task := t.find("performer"), t.find("task")
	isAlone := !slices.ContainsFunc(t.freeColumns(), func(column int) bool {
		header := t.header.Cell(column)
		return column != performer && column != task && !heading.IsAttribute(header) && !measure.IsMeasure(header) && !t.hints(column, heading.PerformerHints, heading.ValueHints, heading.PairHints)
	})
	return !slices.ContainsFunc(t.cells(task), func(cell string) bool { return cell != "0" && cell != "1" }) &&
		(isAlone && !slices.Contains(t.cells(task), "0") || t.repeats(performer, task))
}

// holdsSpreadLists reports whether columns such as "Task 1" and "Task 2" hold names, each once in a row.
func (t *table) holdsSpreadLists() bool {
	columns := t.spreadColumns()
	if len(columns) == 0 || t.FiltersValues() || len(t.sample) == 0 || heading.Rank("task", heading.Stem(t.header.Cell(columns[0]))) < 0 && heading.PerformerScore(t.header.Cell(columns[0])) >= 0 {
		return false
	}
	for _, row := range t.sample {
		seen := map[string]bool{}
		for _, column := range columns {
			cell := row.Cell(column)
			if cell != "" && !isTotals(row) && (seen[cell] || celltext.IsMarkOrNumber(cell) || heading.Key(cell) == "" || celltext.Levels.Has(heading.Key(cell)) || celltext.IsRefusal(cell)) {
				return false
			}
			seen[cell] = true
		}
	}
	return slices.ContainsFunc(columns, func(column int) bool { return t.anyCell(column, func(string) bool { return true }) })
}

// pairColumns returns the two columns that the data shows to be a performer and a task, in the file's order: both hold
// names, and names repeat as they do not in a matrix.
func (t *table) pairColumns() []int {
	const widest = 12
	free := t.freeColumns()
	if len(free) > widest || len(t.sample) == 0 {
		return nil
	}
	mayNumber := func(header string, cells []string) bool { // 0 and 1 may be numbers of things, and not marks
		return celltext.AllNumeric(cells) && (t.Radius != "" || heading.SuggestsIDs(header) || t.FiltersValues() && heading.SuggestsNames(header) && heading.Stem(header) == heading.Key(header))
	}
	var names, telling []int
	for _, column := range free {
		header, cells := t.header.Cell(column), t.cells(column)
		switch {
		case t.numbersRows(column) && len(free) > 3 && column == free[0] && (header == "" || !heading.SuggestsNames(header) || heading.LabelWords.Has(heading.Key(header)) || strings.HasPrefix(header, "Unnamed")):
		case measure.IsMeasure(header) && heading.Rank("performer", header) < 0 || heading.IsAttribute(header) || slices.ContainsFunc(cells, celltext.IsNoName) || celltext.AllNumeric(cells) && !heading.LabelWords.AppearsIn(header) && t.hints(column, heading.PerformerHints, heading.ValueHints):
		case t.holdsMarks(column) && !mayNumber(header, cells):
		default:
			if names = append(names, column); heading.PerformerScore(header) != 0 {
				telling = append(telling, column)
			}
		}
	}
	if k := slices.IndexFunc(telling, func(c int) bool {
		return heading.PerformerScore(t.header.Cell(c))*heading.PerformerScore(t.header.Cell(telling[0])) < 0
	}); k > 0 {
		names = []int{telling[0], telling[k]}
	}
	if len(names) < 2 {
		return nil
	}
	first, second := names[0], names[1]
	isText := t.anyCell(second, func(cell string) bool { return !celltext.LooksNumeric(cell) && !celltext.IsNoRoute(cell) })
	spread := t.spreadColumns()
	isEnds := t.Radius != "" && first == free[0] && slices.Equal(spread, names[:2]) // as in "node1,node2,length"
	switch isTask := !isEnds && (slices.Contains(spread, first) || slices.Contains(spread, second)); {
	case isTask, celltext.LooksNumeric(t.header.Cell(second)) && !t.NoHeader && heading.SuggestsNames(t.header.Cell(first)),
		!isText && first != free[0] && !slices.Contains(telling, first): // a matrix of whole numbers, with its names before them
	case heading.SuggestsIDs(t.header.Cell(second)) && (t.FiltersValues() || heading.PerformerScore(t.header.Cell(second)) != 0), isText && t.Radius != "" && len(free) > 2:
		return names[:2]
	case (isText || t.FiltersValues() || len(free) == 2) && t.repeats(first, second) && (isText || t.repeats(second, first)):
		return names[:2]
	}
	return nil
}

// numbersRows reports whether a column counts up from 0 or 1.
func (t *table) numbersRows(column int) bool {
	cells := t.cells(column)
	for k, cell := range cells {
		start, _ := celltext.AsNumber(cells[0])
		if number, isNumber := celltext.AsNumber(cell); !isNumber || start > 1 || number != start+float64(k) {
			return false
		}
	}
	return true
}

// repeats reports whether a good share of a column's names come again, beside another name in the other column.
// Where a table is sorted by the other column, that shows only far down.
func (t *table) repeats(column, other int) bool {
	const mostRows = 200_000
	beside, rows, again := map[string]string{}, 0, 0
	for row := range t.body {
		if before, seen := beside[row.Cell(column)]; !seen {
			beside[row.Cell(column)] = row.Cell(other)
		} else if before != row.Cell(other) {
			again++
		}
		if rows++; again > 20 || rows == mostRows {
			break
		}
	}
	return again > 20 || again > 0 && 5*again >= rows
}
