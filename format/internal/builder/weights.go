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

func WeightHints(t *table.Table) []heading.Hint {
	if !t.Weighted {
		return nil
	}
	return []heading.Hint{heading.WeightHint}
}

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
		return table.NoColumn // the hint refuses two, if it matters
	}
	return t.Assign("weight", columns[0])
}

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

// CheckWeights refuses, or else leaves out, weights that some tasks lack.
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
