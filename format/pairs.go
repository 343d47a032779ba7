package format

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/muster/muster/format/internal/celltext"
	"github.com/muster/muster/format/internal/heading"
	"github.com/muster/muster/format/internal/input"
)

// readPairs reads a row for each performer and task, perhaps with a value that says whether it counts.
func (b *reader) readPairs(t *table) {
	performer, task := t.pairNames()
	if t.Radius != "" {
		t.costAsDistance(performer)
	}
	describePerformer, describeTask := t.performerColumns(), b.taskColumns(t, t.weighsTasks(task))
	value, conflict := t.pairValues(performer, task)
	switch {
	case performer == noColumn || task == noColumn || value == noColumn && t.FiltersValues():
		t.Fail(fmt.Errorf("which of %s are the performer, the task and any value? Name them with --columns performer=HEADER,task=HEADER,value=HEADER", t.headers()))
	case t.Format == input.Auto && value == noColumn && t.anyCell(task, func(cell string) bool { return strings.Contains(cell, ";") }):
		t.Fail(errors.New(`a task has a ";" in it; give --format lists if such cells are lists, or --format pairs if they are names`))
	case heading.Forbids(t.header.Cell(task)):
		t.failAt(t.header, task, "under %q stands what performers must not do; list what they can do", t.header.Cell(task))
	}
	if t.Columns["value"] == "" && !t.denied["value"] {
		t.refuseHints(false, heading.ValueHints)
	}
	t.noteUnused(heading.PairHints, heading.PerformerHints, heading.TaskHints, t.weightHints())
	values := t.newJudge(t.header.Cell(value))
	for row := range t.data {
		t.needWidth(row)
		known := len(b.Tasks)
		i, j := b.performer(t, row, performer, row.Cell(performer)), b.task(t, row, task, row.Cell(task))
		if j >= known && t.Format == input.Auto && celltext.NoTasks.Has(strings.ToLower(row.Cell(task))) {
			t.failAt(row, task, "%q would be the name of a task. If it means that there is none, delete the row; if it is a name, give --format pairs", row.Cell(task))
		}
		describePerformer(&b.Performers[i], row)
		describeTask(&b.Tasks[j], row)
		barred := row.Cell(conflict) != "" && (celltext.IsConflict(row.Cell(conflict)) || t.truth(row, conflict, "conflict"))
		can, worth := value == noColumn, 0.0
		if !can {
			can, worth = values.rate(row, value)
		}
		b.mention(i, j, can && !barred, worth, row)
	}
	b.scored, b.radius = values.finish(), values.Reach
}

// pairNames takes the columns of performers and tasks: by their headers, then by the data, then by their order.
func (t *table) pairNames() (performer, task int) {
	performer, task = t.find("performer"), t.find("task")
	byData, isGuess := t.pairColumns(), performer == noColumn && task == noColumn || t.NoHeader
	if len(byData) == 2 && (performer == noColumn || task == noColumn) && t.Columns["performer"]+t.Columns["task"] == "" {
		first, second := heading.PerformerScore(t.header.Cell(byData[0])), heading.PerformerScore(t.header.Cell(byData[1]))
		if performer, task, isGuess = byData[0], byData[1], first == second; first < second {
			performer, task = task, performer
		}
	}
	// Distances go from the first column to the second in every routing tool. Other pairs have no usual order.
	if isGuess && t.Format == input.Auto && !t.NoHeader && t.Radius == "" && len(byData) == 2 {
		t.Fail(fmt.Errorf("the rows seem to be pairs; say which column is which, as in --columns performer=%s,task=%s", input.Argument(t.header.Cell(performer)), input.Argument(t.header.Cell(task))))
	}
	if isLink := heading.Directions.Has(heading.Key(t.header.Cell(performer))) && heading.Directions.Has(heading.Key(t.header.Cell(task))); isLink && t.Format == input.Auto && !t.FiltersValues() && t.find("task") == noColumn {
		t.Fail(fmt.Errorf("if the rows are the edges of a graph, give --format edges; if they are pairs, give --columns performer=%s,task=%s",
			input.Argument(t.header.Cell(performer)), input.Argument(t.header.Cell(task))))
	}
	t.assign("performer", performer)
	t.assign("task", task)
	for _, role := range []string{"performer", "task"} {
		free := slices.DeleteFunc(t.freeColumns(), func(column int) bool {
			return heading.IsAttribute(t.header.Cell(column)) || t.isNamed(t.header.Cell(column))
		})
		if len(free) > 1 && t.header.Cell(free[0]) == "" && t.numbersRows(free[0]) {
			free = free[1:]
		}
		if _, found := t.roles[role]; !found && len(free) > 0 {
			t.assign(role, free[0])
		}
	}
	performer, task = t.taken("performer"), t.taken("task")
	isData := func(column int) bool {
		header := t.header.Cell(column)
		return !heading.IsKnown(header) && !t.isNamed(header) && slices.Contains(t.cells(column), header) && header != ""
	}
	if !t.NoHeader && len(t.Columns) == 0 && celltext.AllNumeric(t.header.Cells) {
		t.Err = nil
		t.refuseBare()
	} else if !t.NoHeader && (isData(performer) || isData(task)) && t.headingsIn(t.header) == 0 {
		t.Err = nil
		t.failAt(t.header, 0, "the first row looks like a pair, and not like a header; if the table has none, give --format pairs --no-header")
	}
	return performer, task
}

func (t *table) taken(role string) int {
	if column, found := t.roles[role]; found {
		return column
	}
	return noColumn
}
