package format

import (
	"slices"

	"github.com/muster/muster/format/internal/sheet"
	"github.com/muster/muster/internal/text"
)

// readMatrix reads a row for each performer and a column for each task. A row "demand" or "copies" is about the tasks.
func (b *builder) readMatrix(t *table) {
	describe, name := t.performerColumns(), t.matrixNames()
	columns, tasks := b.matrixTasks(t)
	judge, rowOf := t.newJudge(t.header.Cell(name)), map[int]int{}
	var nameless sheet.Row // totals, if it is the last row
	for row := range t.data {
		if nameless.Number > 0 {
			b.performer(t, nameless, name, "")
		}
		switch label := plain(row.Cell(name)); {
		case label == "demand" || label == "copies":
			t.note("each task's %s from row %d", label, row.Number)
			for k, column := range columns {
				t.readUnits(&b.Tasks[tasks[k]], label, row, column)
			}
			continue
		case row.Cell(name) == "" && !slices.ContainsFunc(row.Cells, func(cell string) bool { return cell != "" && !looksNumeric(cell) }) &&
			slices.ContainsFunc(columns, func(column int) bool { return !isMark(row.Cell(column)) }):
			nameless = row.Clone()
			continue
		}
		i := b.performer(t, row, name, row.Cell(name))
		before, repeated := b.mentions[i], rowOf[i] > 0
		describe(&b.Performers[i], row)
		b.mentions[i] = nil
		for k, column := range columns {
			if judge.can(row, column) {
				b.mention(i, tasks[k], true, row)
			}
		}
		for column, cell := range row.Cells {
			if cell != "" && t.header.Cell(column) == "" && t.isFree(column) {
				t.failAt(row, column, "%q has no header above it; add the task's name, or put quotes around a name that holds the separator", excerpt(cell))
			}
		}
		if repeated && t.Repeats == "first" {
			b.mentions[i] = before
		} else if repeated && t.Repeats == "" && !slices.EqualFunc(before, b.mentions[i], func(a, b mentioned) bool { return a.task == b.task }) {
			t.failAt(row, name, "%q is also in row %d, with other tasks; correct one, or choose with --repeats first or --repeats last", row.Cell(name), rowOf[i])
		}
		rowOf[i] = row.Number
	}
	if judge.finish(); nameless.Number > 0 {
		t.note("totals in row %d left out", nameless.Number)
	}
}

// matrixNames returns the column of the performers' names. That is the first, unless it only numbers the rows
// or holds marks.
func (t *table) matrixNames() int {
	free := t.freeColumns()
	if len(free) < 2 {
		return noColumn
	}
	corner := t.header.Cell(free[0])
	if (rank("task", corner) >= 0 || rank("tasks", corner) >= 0) && !t.Transpose && t.Format == Auto && len(t.Columns) == 0 {
		t.failAt(t.header, free[0], "under %q the rows seem to be tasks. Add --transpose if they are, or --format matrix if they are performers; "+
			"for pairs, name the columns with --columns performer=HEADER,task=HEADER", corner)
	}
	if _, given := t.Columns["performer"]; given || t.Columns["name"] != "" {
		return t.takeNames(false, "performer")
	}
	holdsNames := func(column int) bool {
		return rank("performer", t.header.Cell(column)) >= 0 && t.anyCell(column, func(cell string) bool { return !isMarkOrNumber(cell) })
	}
	if slices.Contains([]string{"", "no", "nr", "id", "index"}, plain(corner)) && holdsNames(free[1]) {
		t.roles["numbering"], free = free[0], free[1:]
	} else if k := slices.IndexFunc(free, holdsNames); k > 0 && !t.anyCell(free[0], func(cell string) bool { return !isMark(cell) }) {
		free = free[k:]
	}
	t.roles["name"] = free[0]
	return free[0]
}

// matrixTasks returns the columns that are tasks, and their tasks.
func (b *builder) matrixTasks(t *table) (columns, tasks []int) {
	for _, column := range t.freeColumns() {
		switch header := t.header.Cell(column); {
		case header == "":
		case slices.Contains(totals, plain(header)) && t.anyCell(column, looksNumeric):
			t.note("totals under '%s' left out", text.Safe(header))
		default:
			known := len(b.Tasks)
			j := b.task(t, t.header, column, header)
			if j < known {
				t.failAt(t.header, column, "the task %q has two columns; rename one, or join them", header)
			}
			columns, tasks = append(columns, column), append(tasks, j)
		}
	}
	return columns, tasks
}
