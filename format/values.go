package format

import (
	"slices"

	"github.com/muster/muster/format/internal/celltext"
	"github.com/muster/muster/format/internal/heading"
	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/measure"
)

// costAsDistance takes a cost that differs among one performer's rows for the routing tools' word for a distance.
func (t *table) costAsDistance(performer int) {
	if cost := t.find("cost"); cost != noColumn && t.Columns["cost"] == "" && t.find("value") == noColumn && t.variesWithin(cost, performer) {
		t.assign("value", cost)
	}
}

// variesWithin reports whether two of the first rows agree in the key and differ in the column.
func (t *table) variesWithin(column, key int) bool {
	seen := map[string]string{}
	for _, row := range t.sample {
		if before, known := seen[row.Cell(key)]; known && before != row.Cell(column) {
			return true
		}
		seen[row.Cell(key)] = row.Cell(column)
	}
	return false
}

// pairValues takes the columns that say whether a pair counts: its value, and whether it is a conflict.
func (t *table) pairValues(performer, task int) (value, conflict int) {
	conflict = t.find("conflict")
	_, given := t.Columns["value"]
	if t.Radius != "" && !given {
		t.assign("value", t.measureColumn())
	}
	others := slices.DeleteFunc(t.freeColumns(), func(column int) bool {
		return column == conflict || column < min(performer, task) && !measure.IsMeasure(t.header.Cell(column)) && t.numbersRows(column)
	})
	if value = t.find("value"); value == noColumn && !given {
		switch {
		case len(others) == 1 && (t.FiltersValues() || t.anyCell(others[0], celltext.IsMark) && !t.hints(others[0], heading.PerformerHints, heading.TaskHints)):
			value = others[0]
		case conflict != noColumn && t.Columns["conflict"] == "" && len(others) == 0:
			value = conflict
		}
	}
	if header := t.header.Cell(value); t.assign("value", value) != noColumn && heading.Forbids(header) && !t.acceptsOnlyNo() {
		t.failAt(t.header, value, "a yes under %q cannot mean \"can do\". If the pairs without one can be done, and no others, give --columns conflict=%s%s",
			header, input.Argument(header), map[bool]string{true: " in place of value="}[t.Columns["value"] != ""])
	}
	if value == conflict {
		conflict = noColumn
	}
	t.assign("conflict", conflict)
	for _, column := range t.freeColumns() {
		header := t.header.Cell(column)
		isMarks := !t.anyCell(column, func(cell string) bool { return !celltext.IsMark(cell) })
		isPairs := (t.variesWithin(column, performer) && t.variesWithin(column, task) || value == noColumn && t.grades(column)) && !t.hints(column, heading.PairHints)
		if !given && header != "" && !heading.Remarks.AppearsIn(header) && isPairs && (value == noColumn || isMarks) {
			t.failAt(t.header, column, "the column %q could change the answer. If it says which pairs mean \"can do\", give --columns value=%s with --accept and "+
				"those values, or with --radius; to leave it out, give --ignore %[2]s", header, input.Argument(header))
		}
	}
	return value, conflict
}

// grades reports whether a column holds marks, levels or distances, by its cells or its header.
func (t *table) grades(column int) bool {
	return !t.hints(column, heading.PerformerHints, heading.TaskHints) &&
		(measure.IsMeasure(t.header.Cell(column)) || t.anyCell(column, func(cell string) bool {
			return celltext.IsMark(cell) || celltext.IsRefusal(cell) || celltext.Levels.Has(heading.Key(cell))
		}) && !t.numbersRows(column))
}
