package tableread

import (
	"slices"

	"github.com/muster/muster/format/internal/celltext"
	"github.com/muster/muster/format/internal/heading"
	"github.com/muster/muster/format/internal/measure"
	"github.com/muster/muster/format/internal/table"
)

// readCoverage reads the sheet that package coverage makes of a report: a row for each test and each line or branch that it covers.
func (r *reader) readCoverage(t *table.Table) {
	t.Case = "keep" // tests and files that differ only in letter case are different
	for row := range t.Body {
		r.AddMention(r.AddPerformer(t, row, 0, row.Cell(0)), r.AddTask(t, row, 1, row.Cell(1)), true, 0, row)
	}
}

// takeDurations gives the role of cost to the column of a table of tests that says how long each takes.
func takeDurations(t *table.Table) {
	if t.Case = "keep"; t.Find("cost") != table.NoColumn || t.Denied["cost"] {
		return
	}
	timed := slices.DeleteFunc(t.FreeColumns(), func(column int) bool {
		return !measure.UnitIn(t.Header.Cell(column)).IsTime && !heading.Durations.AppearsIn(t.Header.Cell(column)) || !celltext.AllNumeric(t.SampleCells(column))
	})
	if len(timed) == 1 {
		t.Assign("cost", timed[0])
	}
}
