package builder

import (
	"fmt"
	"slices"

	"github.com/muster/muster/format/internal/celltext"
	"github.com/muster/muster/format/internal/heading"
	"github.com/muster/muster/format/internal/sheet"
	"github.com/muster/muster/format/internal/table"
	"github.com/muster/muster/problem"
)

// WeightHints returns the hints for a column of weights, if weights matter. They bear on the answer only where work may stay
// undone, so nothing about them is refused unless the option Weighted is set.
func WeightHints(t *table.Table) []heading.Hint {
	if !t.Weighted {
		return nil
	}
	return []heading.Hint{heading.WeightHint}
}

// WeightColumns returns the columns that could hold the tasks' weights: the one that --columns names, or else the free
// numeric ones headed "weight" or "population".
func WeightColumns(t *table.Table) []int {
	if _, given := t.Columns["weight"]; given {
		return slices.DeleteFunc([]int{t.Find("weight")}, func(column int) bool { return column == table.NoColumn })
	}
	return slices.DeleteFunc(t.FreeColumns(), func(column int) bool {
		return !heading.WeightWords.Has(heading.Key(t.Header.Cell(column))) || t.IsNamed(t.Header.Cell(column)) || !t.AnyCell(column, celltext.LooksNumeric)
	})
}

func takeWeights(t *table.Table) int {
	columns := WeightColumns(t)
	if len(columns) != 1 {
		return table.NoColumn // if there are two and weights matter, WeightHints has them refused
	}
	return t.Assign("weight", columns[0])
}

// ReadWeight sets a task's weight from a cell that may be empty. Unless weights matter, a bad cell is no error, and
// CheckWeights then leaves all weights out.
func (b *Builder) ReadWeight(t *table.Table, task *problem.Task, row sheet.Row, column int) {
	if row.Cell(column) == "" {
		return
	}
	before := t.Err
	task.Weight = Merge(t, row, column, task.Name, "weight", task.Weight, t.Amount(row, column, "weight"))
	if before == nil && t.Err != nil && !t.Weighted {
		t.Err, b.weightUnread = nil, true
	}
}

// CheckWeights deals with weights that some tasks lack, or that could not be read. If weights matter it refuses them, and
// otherwise it leaves all of them out.
func (b *Builder) CheckWeights(t *table.Table) {
	given := slices.IndexFunc(b.Tasks, func(task problem.Task) bool { return task.Worth() != 1 })
	blank := slices.IndexFunc(b.Tasks, func(task problem.Task) bool {
		return task.Weight == nil && task.Demand != noDemand && task.Copies != noDemand
	})
	switch {
	case (given < 0 || blank < 0) && !b.weightUnread:
	case t.Weighted:
		t.Fail(fmt.Errorf("%q has no weight, while %q weighs %v; give it one, or weigh all alike with --columns weight=",
			b.Tasks[blank].Name, b.Tasks[given].Name, b.Tasks[given].Worth()))
	default:
		t.Note("weights left out, since some are missing or unclear")
		for j := range b.Tasks {
			b.Tasks[j].Weight = nil
		}
	}
}
