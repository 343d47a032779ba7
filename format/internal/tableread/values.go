package tableread

import (
	"slices"

	"github.com/muster/muster/format/internal/accept"
	"github.com/muster/muster/format/internal/builder"
	"github.com/muster/muster/format/internal/celltext"
	"github.com/muster/muster/format/internal/heading"
	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/measure"
	"github.com/muster/muster/format/internal/table"
)

// measureColumn returns the column of distances: the one with a usual header for values, if it is the same kind of measure
// as the radius (length or time), or else the only free column of that kind.
func measureColumn(t *table.Table) int {
	_, given := measure.ParseRadius(t.Options, &t.Log)
	fits := func(column int) bool {
		u := measure.UnitIn(t.Header.Cell(column))
		return given.Size == 0 || u.Name == "" || u.IsTime == given.IsTime
	}
	if column := t.Find("value"); column != table.NoColumn && fits(column) {
		return column
	}
	if measures := slices.DeleteFunc(t.FreeColumns(), func(column int) bool { return measure.UnitIn(t.Header.Cell(column)).Name == "" || !fits(column) }); len(measures) == 1 {
		return measures[0]
	}
	return table.NoColumn
}

// hasTaskWeights reports whether a table of pairs gives the tasks' weights. In such a table "weight" may also be the value
// of a pair, so the column must be the same in all of a task's rows.
func hasTaskWeights(t *table.Table, task int) bool {
	columns := builder.WeightColumns(t)
	if t.Columns["weight"] != "" || len(columns) != 1 {
		return len(columns) == 1
	}
	valued := t.Find("value") != table.NoColumn || t.Radius != "" && measureColumn(t) != table.NoColumn
	return !table.VariesWithin(t, columns[0], task) && (valued || !t.FiltersValues() && heading.Key(t.Header.Cell(columns[0])) != "weight")
}

// costAsDistance takes the column "cost" for the distances if it differs among one performer's rows. Routing tools use that
// word for a distance.
func costAsDistance(t *table.Table, performer int) {
	if cost := t.Find("cost"); cost != table.NoColumn && t.Columns["cost"] == "" && t.Find("value") == table.NoColumn && table.VariesWithin(t, cost, performer) {
		t.Assign("value", cost)
	}
}

// pairValues takes the two columns that say whether a pair counts: its value, and whether it is a conflict. Either may be
// NoColumn. It refuses any other column that seems to say so too.
func pairValues(t *table.Table, performer, task int) (value, conflict int) {
	conflict = t.Find("conflict")
	_, given := t.Columns["value"]
	if t.Radius != "" && !given {
		t.Assign("value", measureColumn(t))
	}
	others := slices.DeleteFunc(t.FreeColumns(), func(column int) bool {
		return column == conflict || column < min(performer, task) && !measure.IsMeasure(t.Header.Cell(column)) && table.NumbersRows(t, column)
	})
	if value = t.Find("value"); value == table.NoColumn && !given {
		switch {
		case len(others) == 1 && (t.FiltersValues() || t.AnyCell(others[0], celltext.IsMark) && !table.FitsHint(t, others[0], heading.PerformerHints, heading.TaskHints)):
			value = others[0]
		case conflict != table.NoColumn && t.Columns["conflict"] == "" && len(others) == 0:
			value = conflict
		}
	}
	if header := t.Header.Cell(value); t.Assign("value", value) != table.NoColumn && heading.Forbids(header) && !accept.OnlyNo(t) {
		t.FailAt(t.Header, value, "a yes under %q cannot mean \"can do\". If the pairs without one can be done, and no others, give --columns conflict=%s%s",
			header, input.Argument(header), map[bool]string{true: " in place of value="}[t.Columns["value"] != ""])
	}
	if value == conflict {
		conflict = table.NoColumn
	}
	t.Assign("conflict", conflict)
	for _, column := range t.FreeColumns() {
		header := t.Header.Cell(column)
		isMarks := !t.AnyCell(column, func(cell string) bool { return !celltext.IsMark(cell) })
		isPairs := (table.VariesWithin(t, column, performer) && table.VariesWithin(t, column, task) || value == table.NoColumn && grades(t, column)) && !table.FitsHint(t, column, heading.PairHints)
		if !given && header != "" && !heading.Remarks.AppearsIn(header) && isPairs && (value == table.NoColumn || isMarks) {
			t.FailAt(t.Header, column, "the column %q could change the answer. If it says which pairs mean \"can do\", give --columns value=%s with --accept and "+
				"those values, or with --radius; to leave it out, give --ignore %[2]s", header, input.Argument(header))
		}
	}
	return value, conflict
}

// grades reports whether a column holds marks, levels or distances, by its cells or its header.
func grades(t *table.Table, column int) bool {
	return !table.FitsHint(t, column, heading.PerformerHints, heading.TaskHints) &&
		(measure.IsMeasure(t.Header.Cell(column)) || t.AnyCell(column, func(cell string) bool {
			return celltext.IsMark(cell) || celltext.IsRefusal(cell) || celltext.Levels.Has(heading.Key(cell))
		}) && !table.NumbersRows(t, column))
}
