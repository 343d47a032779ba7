package format

import (
	"errors"
	"fmt"
	"strings"
)

// readPairs reads a row for each performer and task, perhaps with a value that says whether it counts.
func (b *builder) readPairs(t *table) {
	performer, task := t.take("performer"), t.take("task")
	describePerformer, describeTask := t.performerColumns(), t.taskColumns()
	value := t.take("value")
	for _, missing := range []struct {
		role   string
		column *int
	}{{"performer", &performer}, {"task", &task}} {
		if free := t.freeColumns(); *missing.column == noColumn && len(free) > 0 {
			*missing.column = t.assign(missing.role, free[0])
		}
	}
	judged := t.Radius != "" || len(t.Accept) > 0
	if _, given := t.Columns["value"]; value == noColumn && !given {
		if free := t.freeColumns(); len(free) == 1 && (judged || t.anyCell(free[0], isMark)) {
			value = t.assign("value", free[0])
		}
	}
	switch {
	case performer == noColumn || task == noColumn || value == noColumn && judged:
		t.fail(fmt.Errorf("which of %s are the performer, the task and any value? Name them with --columns performer=HEADER,task=HEADER,value=HEADER", t.headers()))
	case t.Format == Auto && value == noColumn && t.anyCell(task, func(cell string) bool { return strings.Contains(cell, ";") }):
		t.fail(errors.New(`a task has a ";" in it; give --format lists if such cells are lists, or --format pairs if they are names`))
	}
	t.noteUnused()
	judge := t.newJudge(t.header.Cell(value))
	for row := range t.data {
		t.needWidth(row)
		i, j := b.performer(t, row, performer, row.Cell(performer)), b.task(t, row, task, row.Cell(task))
		describePerformer(&b.Performers[i], row)
		describeTask(&b.Tasks[j], row)
		b.mention(i, j, value == noColumn || judge.can(row, value), row)
	}
	judge.finish()
}
