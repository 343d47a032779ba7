package format

import (
	"fmt"
	"slices"

	"github.com/muster/muster/format/internal/celltext"
	"github.com/muster/muster/format/internal/heading"
	"github.com/muster/muster/format/internal/sheet"
	"github.com/muster/muster/format/internal/table"
	"github.com/muster/muster/problem"
)

// Weights bear on the answer only where work may stay undone. So nothing about them is refused unless Weighted says that.

func weightHints(t *table.Table) []heading.Hint {
	if !t.Weighted {
		return nil
	}
	return []heading.Hint{heading.WeightHint}
}

func weightColumns(t *table.Table) []int {
	if _, given := t.Columns["weight"]; given {
		return slices.DeleteFunc([]int{t.Find("weight")}, func(column int) bool { return column == table.NoColumn })
	}
	return slices.DeleteFunc(t.FreeColumns(), func(column int) bool {
		return !heading.WeightWords.Has(heading.Key(t.Header.Cell(column))) || t.IsNamed(t.Header.Cell(column)) || !t.AnyCell(column, celltext.LooksNumeric)
	})
}

func takeWeights(t *table.Table) int {
	columns := weightColumns(t)
	if len(columns) != 1 {
		return table.NoColumn // the hint refuses two, if it matters
	}
	return t.Assign("weight", columns[0])
}

// weighsTasks reports whether a table of pairs has its tasks' weights. There "weight" may as well be the value of a pair.
func weighsTasks(t *table.Table, task int) bool {
	columns := weightColumns(t)
	if t.Columns["weight"] != "" || len(columns) != 1 {
		return len(columns) == 1
	}
	valued := t.Find("value") != table.NoColumn || t.Radius != "" && measureColumn(t) != table.NoColumn
	return !table.VariesWithin(t, columns[0], task) && (valued || !t.FiltersValues() && heading.Key(t.Header.Cell(columns[0])) != "weight")
}

func (b *builder) readWeight(t *table.Table, task *problem.Task, row sheet.Row, column int) {
	if row.Cell(column) == "" {
		return
	}
	before := t.Err
	task.Weight = settle(t, row, column, task.Name, "weight", task.Weight, t.Amount(row, column, "weight"))
	if before == nil && t.Err != nil && !t.Weighted {
		t.Err, b.unweighed = nil, true
	}
}

// settleWeights refuses, or else leaves out, weights that some tasks lack.
func (b *builder) settleWeights(t *table.Table) {
	given := slices.IndexFunc(b.Tasks, func(task problem.Task) bool { return task.Worth() != 1 })
	blank := slices.IndexFunc(b.Tasks, func(task problem.Task) bool {
		return task.Weight == nil && task.Demand != noDemand && task.Copies != noDemand
	})
	switch {
	case (given < 0 || blank < 0) && !b.unweighed:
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
