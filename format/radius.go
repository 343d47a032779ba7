package format

import (
	"slices"

	"github.com/muster/muster/format/internal/measure"
	"github.com/muster/muster/format/internal/table"
)

// measureColumn returns the column that suits the radius, where the usual header for a value is missing or of the other kind.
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
