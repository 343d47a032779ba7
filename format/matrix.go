package format

import (
	"slices"
	"strconv"

	"github.com/muster/muster/format/internal/celltext"
	"github.com/muster/muster/format/internal/heading"
	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/sheet"
	"github.com/muster/muster/internal/text"
)

// readMatrix reads a row for each performer and a column for each task. A row "demand", "copies" or "weight" is about the tasks.
func (b *reader) readMatrix(t *table) {
	describe, name := t.performerColumns(), t.matrixNames()
	t.refuseHints(true, heading.PerformerHints)
	columns, tasks := b.matrixTasks(t)
	headers := []string{t.header.Cell(name)}
	for _, column := range columns {
		headers = append(headers, t.header.Cell(column))
	}
	values, rowOf := t.newJudge(headers...), map[int]int{}
	footers := footers{t: t, name: name, columns: columns, tallies: make([]tally, len(t.header.Cells))}
	var nameless sheet.Row // totals, if it is the last row
	for row := range t.body {
		if nameless.Number > 0 {
			b.performer(t, nameless, name, "")
		}
		within, who := columns[:countBelow(columns, len(row.Cells))], row.Cell(name)
		switch label := heading.Key(who); {
		case t.NoNames:
			who = strconv.Itoa(len(b.Performers) + 1)
		case t.Transpose && t.ignores(who): // it is a column of the file
			t.Note("'%s' ignored", text.Safe(input.Excerpt(who)))
			continue
		case label == "demand" || label == "copies":
			t.Note("each task's %s from row %d", label, row.Number)
			for k, column := range within {
				t.readUnits(&b.Tasks[tasks[k]], label, row, column)
			}
			continue
		case heading.WeightWords.Has(label) && celltext.AllNumeric(row.Cells[name+1:]) && !t.denied["weight"]:
			t.Note("each task's weight from row %d", row.Number)
			for k, column := range within {
				b.readWeight(t, &b.Tasks[tasks[k]], row, column)
			}
			continue
		case who == "" && celltext.AllNumeric(row.Cells) && slices.ContainsFunc(within, func(column int) bool { return !celltext.IsMark(row.Cell(column)) }):
			nameless = row.Clone()
			continue
		case footers.passOver(row):
			continue
		case !t.denied["demand"] && (heading.TaskRowHint.Fits(who) || t.Radius != "" && heading.LeastDistances.Has(label)):
			t.refuseAboutTasks(row, name)
		}
		i := b.performer(t, row, name, who)
		before, repeated := b.mentions[i], rowOf[i] > 0
		describe(&b.Performers[i], row)
		b.mentions[i], values.sawBlank = nil, values.sawBlank || len(within) < len(columns)
		for k, column := range within {
			if can, value := values.rate(row, column); can {
				b.mention(i, tasks[k], true, value, row)
			}
		}
		for column, cell := range row.Cells {
			if cell != "" && t.header.Cell(column) == "" && t.isFree(column) {
				t.failAt(row, column, "%q has no header above it; add the task's name, or put quotes around a name that holds the separator", input.Excerpt(cell))
			}
		}
		if repeated && t.Repeats == "first" {
			b.mentions[i] = before
		} else if repeated && t.Repeats == "" && !slices.EqualFunc(before, b.mentions[i], func(a, b mentioned) bool { return a.task == b.task }) {
			t.failAt(row, name, "%q is also in row %d, with other tasks. If the rows are pairs, name their columns with --columns performer=HEADER,task=HEADER; "+
				"if each is a performer, correct one, or choose with --repeats first or --repeats last", who, rowOf[i])
		}
		rowOf[i] = row.Number
	}
	if b.scored, b.radius = values.finish(), values.Reach; nameless.Number > 0 {
		t.noteTotals(nameless)
	}
}

// taskAmounts head columns only where the rows are tasks.
var taskAmounts = heading.WordsOf("demand copies weight population")

func (t *table) refuseAboutTasks(row sheet.Row, name int) {
	line, otherwise := "row", "delete it. If the columns are the performers, add --transpose"
	if t.Transpose {
		line, otherwise = "column", "give --ignore "+input.Argument(row.Cell(name))
	}
	t.failAt(row, name, "the %s %q seems to be about the tasks; name it demand, copies or weight if it gives one of those, or else %s. "+
		"If it is a performer, give --columns demand=", line, row.Cell(name), otherwise)
}

// matrixNames returns the column of the performers' names. That is the first, unless it only numbers the rows
// or holds marks.
func (t *table) matrixNames() int {
	free := t.freeColumns()
	if t.NoNames && len(free) > 0 {
		t.Note("performers named by their order")
		t.needLabels(noColumn, free)
	}
	if len(free) < 2 || t.NoNames {
		return noColumn
	}
	corner := t.header.Cell(free[0])
	if (heading.Rank("task", corner) >= 0 || heading.Rank("tasks", corner) >= 0) && !t.Transpose && t.Format == input.Auto && !t.namesAColumn() {
		t.failAt(t.header, free[0], "under %q the rows seem to be tasks. Add --transpose if they are, or --format matrix if they are performers; "+
			"for pairs, name the columns with --columns performer=HEADER,task=HEADER", corner)
	}
	if _, given := t.Columns["performer"]; given || t.Columns["name"] != "" {
		return t.takeNames(false, "performer")
	}
	holdsNames := func(column int) bool {
		return heading.Rank("performer", t.header.Cell(column)) >= 0 && t.anyCell(column, func(cell string) bool { return !celltext.IsMarkOrNumber(cell) })
	}
	if slices.Contains([]string{"", "no", "nr", "id", "index"}, heading.Key(corner)) && holdsNames(free[1]) {
		t.roles["numbering"] = free[0]
		if free = free[1:]; corner != "" {
			t.noteColumns([]int{t.roles["numbering"]}, "not used")
		}
	} else if k := slices.IndexFunc(free, holdsNames); k > 0 && !t.anyCell(free[0], func(cell string) bool { return !celltext.IsMark(cell) }) {
		free = free[k:]
	}
	t.roles["name"] = free[0]
	t.needLabels(free[0], t.freeColumns())
	return free[0]
}

func (t *table) namesAColumn() bool {
	return t.Columns["performer"]+t.Columns["name"]+t.Columns["task"] != ""
}

// matrixTasks returns the columns that are tasks, and their tasks.
func (b *reader) matrixTasks(t *table) (columns, tasks []int) {
	free, checked := t.freeColumns(), 0
	for _, column := range free {
		switch header := t.header.Cell(column); {
		case header == "" || t.Err != nil:
		case t.isTotalsColumn(column, free, &checked):
			t.fates[column] = "total"
		case t.FiltersValues() && taskAmounts.Has(heading.Key(header)) && !t.denied["demand"] && t.anyCell(column, celltext.LooksNumeric):
			t.failAt(t.header, column, "with %q the rows seem to be tasks. Turn the table round with --transpose if they are; if it is a task, give "+
				"--columns demand=; to leave it out, give --ignore %s", header, input.Argument(header))
		case len(t.Accept) > 0 && t.holdsRemarks(column):
			t.failAt(t.header, column, "the column %q seems to hold remarks, and as a task nobody could do it; leave it out with --ignore %s", header, input.Argument(header))
		default:
			known := len(b.Tasks)
			j := b.task(t, t.header, column, header)
			if j < known {
				t.failAt(t.header, column, "the task %q has two columns; rename one, or join them", header)
			}
			columns, tasks, t.fates[column] = append(columns, column), append(tasks, j), "task"
		}
	}
	return columns, tasks
}

func (t *table) holdsRemarks(column int) bool {
	return heading.Remarks.AppearsIn(t.header.Cell(column)) && t.anyCell(column, func(string) bool { return true }) && !t.anyCell(column, func(cell string) bool {
		return celltext.IsMarkOrNumber(cell) || celltext.Levels.Has(heading.Key(cell)) || t.acceptLists(cell)
	})
}
