package tableread

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/muster/muster/format/internal/accept"
	"github.com/muster/muster/format/internal/builder"
	"github.com/muster/muster/format/internal/celltext"
	"github.com/muster/muster/format/internal/heading"
	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/sheet"
	"github.com/muster/muster/format/internal/suspect"
	"github.com/muster/muster/format/internal/table"
	"github.com/muster/muster/internal/text"
)

// readMatrix reads a row for each performer and a column for each task. A row labelled "demand", "copies" or "weight", or one
// that --columns names for such a role, gives that property of each task.
func (r *reader) readMatrix(t *table.Table) {
	describe, name := builder.PerformerColumns(t), matrixNames(t)
	table.RefuseHints(t, true, heading.PerformerHints)
	summaryRows, summaryColumns := suspect.Summaries(t, t.FreeColumns())
	columns, tasks := r.matrixTasks(t, summaryColumns)
	var first, last sheet.Row // of the performers
	square := newTriangles(t, r.TaskNames, name)
	headers := []string{t.Header.Cell(name)}
	for _, column := range columns {
		headers = append(headers, t.Header.Cell(column))
	}
	filter, rowOf := accept.NewFilter(t, headers...), map[int]int{}
	totals := totalRows{t: t, name: name, columns: columns, tallies: make([]tally, len(t.Header.Cells))}
	var nameless sheet.Row // a row of numbers without a name: totals if it is the last row, and otherwise an error
	for row := range t.Body {
		if nameless.Number > 0 {
			r.AddPerformer(t, nameless, name, "")
		}
		within, who := columns[:countBelow(columns, len(row.Cells))], row.Cell(name)
		switch label := cmp.Or(t.RowRoles[strings.ToLower(who)], heading.Key(who)); {
		case t.NoNames:
			who = strconv.Itoa(len(r.Performers) + 1)
		case t.DropsStray(who):
			continue
		case t.Transpose && t.Ignores(who): // the row is a column in the file, so --ignore applies to it
			t.Note("'%s' ignored", text.Safe(input.Excerpt(who)))
			continue
		case label == "demand" || label == "copies":
			t.Note("each task's %s from row %d", label, row.Number)
			for k, column := range within {
				builder.ReadUnits(t, &r.Tasks[tasks[k]], label, row, column)
			}
			continue
		case heading.WeightWords.Has(label) && celltext.AllNumeric(row.Cells[name+1:]) && !t.Denied["weight"]:
			t.Note("each task's weight from row %d", row.Number)
			for k, column := range within {
				r.ReadWeight(t, &r.Tasks[tasks[k]], row, column)
			}
			continue
		case who == "" && celltext.AllNumeric(row.Cells) && slices.ContainsFunc(within, func(column int) bool { return !celltext.IsMark(row.Cell(column)) }):
			nameless = row.Clone()
			continue
		case totals.skip(row):
			continue
		case !t.Denied["demand"] && (heading.TaskRowHint.Fits(who) || t.Radius != "" && heading.LeastDistances.Has(label)):
			refuseAboutTasks(t, row, name)
		case summaryRows[row.Number].State(t, lineOf(t, "row"), who, "a performer"):
			continue
		}
		if last.Cells = append(last.Cells[:0], row.Cells...); len(r.Performers) == 0 {
			first = row.Clone()
		}
		square.add(row, who, columns)
		i := r.AddPerformer(t, row, name, who)
		before, repeated := r.Mentions[i], rowOf[i] > 0
		describe(&r.Performers[i], row)
		r.Mentions[i], filter.SawBlank = nil, filter.SawBlank || len(within) < len(columns)
		for k, column := range within {
			if can, value := filter.Rate(row, column); can {
				r.AddMention(i, tasks[k], true, value, row)
			}
		}
		for column, cell := range row.Cells {
			if cell != "" && t.Header.Cell(column) == "" && t.IsFree(column) {
				t.FailAt(row, column, "%q has no header above it; add the task's name, or put quotes around a name that holds the separator", input.Excerpt(cell))
			}
		}
		if repeated && t.Repeats == "first" {
			r.Mentions[i] = before
		} else if repeated && t.Repeats == "" && !slices.EqualFunc(before, r.Mentions[i], func(a, b builder.Mention) bool { return a.Task == b.Task }) {
			t.FailAt(row, name, "%q is also in row %d, with other tasks. If the rows are pairs, name their columns with --columns performer=HEADER,task=HEADER; "+
				"if each is a performer, correct one, or choose with --repeats first or --repeats last", who, rowOf[i])
		}
		rowOf[i] = row.Number
	}
	if r.Scored, r.radius = filter.Finish(), filter.Radius; nameless.Number > 0 {
		table.NoteTotals(t, nameless)
	}
	if t.Err == nil && len(r.Performers) > 0 {
		if found := square.finding(len(r.Performers)); found.samePlaces || t.Mirror == "yes" {
			r.mirror(t, found)
		} else {
			r.checkMatrix(t, columns, first, last)
		}
	}
}

// checkMatrix states the assumptions about a matrix's rows and columns. first and last are the rows of the outermost performers.
func (r *reader) checkMatrix(t *table.Table, columns []int, first, last sheet.Row) {
	performers, tasks := make([]suspect.Line, len(r.Performers)), make([]suspect.Line, len(columns))
	for j, column := range columns {
		tasks[j] = suspect.Line{Label: r.Tasks[j].Name, Column: column}
	}
	for i, mentions := range r.Mentions {
		performers[i] = suspect.Line{Label: r.Performers[i].Name, Pairs: len(mentions)}
		for _, m := range mentions {
			tasks[m.Task].Pairs++
		}
	}
	performers[0].Row, performers[len(performers)-1].Row = first, last
	suspect.Matrix(t, performers, tasks)
}

// lineOf returns "row" or "column" as the file has it, for a line of a matrix that may have been transposed.
func lineOf(t *table.Table, line string) string {
	if t.Transpose {
		return map[string]string{"row": "column", "column": "row"}[line]
	}
	return line
}

// taskAmounts are properties of tasks. A matrix with such a column probably has a row for each task, and needs --transpose.
var taskAmounts = heading.WordsOf("demand copies weight population")

// refuseAboutTasks fails at a row whose label, such as "Needed", suggests that it describes the tasks and is no performer.
func refuseAboutTasks(t *table.Table, row sheet.Row, name int) {
	otherwise := "give --ignore " + input.ListArgument(row.Cell(name))
	if !t.Transpose {
		otherwise += ". If the columns are the performers, add --transpose"
	}
	t.FailAt(row, name, "the %s %q seems to be about the tasks; give --columns copies=%s, or the same with demand or weight, if it is one of those, or else %s. "+
		"If it is a performer, give --columns demand=", lineOf(t, "row"), row.Cell(name), input.Argument(row.Cell(name)), otherwise)
}

// matrixNames returns the column of the performers' names. That is the first free column, unless it only numbers the rows or
// holds marks.
func matrixNames(t *table.Table) int {
	free := t.FreeColumns()
	if t.NoNames && len(free) > 0 {
		t.Note("performers named by their order")
		checkLabels(t, table.NoColumn, free)
	}
	if len(free) < 2 || t.NoNames {
		return table.NoColumn
	}
	corner := t.Header.Cell(free[0])
	if (heading.Rank("task", corner) >= 0 || heading.Rank("tasks", corner) >= 0) && !t.Transpose && t.Format == input.Auto && !namesAColumn(t) {
		t.FailAt(t.Header, free[0], "under %q the rows seem to be tasks. Add --transpose if they are, or --format matrix if they are performers; "+
			"for pairs, name the columns with --columns performer=HEADER,task=HEADER", corner)
	}
	if _, given := t.Columns["performer"]; given || t.Columns["name"] != "" {
		return t.TakeNames(false, "performer")
	}
	holdsNames := func(column int) bool {
		return heading.Rank("performer", t.Header.Cell(column)) >= 0 && t.AnyCell(column, func(cell string) bool { return !celltext.IsMarkOrNumber(cell) })
	}
	if slices.Contains([]string{"", "no", "nr", "id", "index"}, heading.Key(corner)) && holdsNames(free[1]) {
		t.Roles["numbering"] = free[0]
		if free = free[1:]; corner != "" {
			table.NoteColumns(t, []int{t.Roles["numbering"]}, "not used")
		}
	} else if k := slices.IndexFunc(free, holdsNames); k > 0 && !t.AnyCell(free[0], func(cell string) bool { return !celltext.IsMark(cell) }) {
		free = free[k:]
	}
	t.Roles["name"] = free[0]
	checkLabels(t, free[0], t.FreeColumns())
	return free[0]
}

func namesAColumn(t *table.Table) bool {
	return t.Columns["performer"]+t.Columns["name"]+t.Columns["task"] != ""
}

// matrixTasks adds a task for each free column that is not one of totals. It returns those columns, and the index of each
// one's task.
func (r *reader) matrixTasks(t *table.Table, summaries map[int]suspect.Summary) (columns, tasks []int) {
	free, checked := t.FreeColumns(), 0
	for _, column := range free {
		switch header := t.Header.Cell(column); {
		case header == "" || t.Err != nil:
		case isTotalsColumn(t, column, free, &checked):
			t.Uses[column] = "total"
		case t.FiltersValues() && taskAmounts.Has(heading.Key(header)) && !t.Denied["demand"] && t.AnyCell(column, celltext.LooksNumeric):
			t.FailAt(t.Header, column, "with %q the rows seem to be tasks. Turn the table round with --transpose if they are; if it is a task, give "+
				"--columns demand=; to leave it out, give --ignore %s", header, input.Argument(header))
		case summaries[column].State(t, lineOf(t, "column"), header, "a task"):
			t.Uses[column] = "total"
		case len(t.Accept) > 0 && holdsRemarks(t, column):
			t.FailAt(t.Header, column, "the column %q seems to hold remarks, and as a task nobody could do it; leave it out with --ignore %s", header, input.Argument(header))
		default:
			known := len(r.Tasks)
			j := r.AddTask(t, t.Header, column, header)
			if j < known {
				t.FailAt(t.Header, column, "the task %q has two columns; rename one, or join them", header)
			}
			columns, tasks, t.Uses[column] = append(columns, column), append(tasks, j), "task"
		}
	}
	return columns, tasks
}

// holdsRemarks reports whether a column has a header such as "Notes", and text that cannot mean "can do".
func holdsRemarks(t *table.Table, column int) bool {
	return heading.Remarks.AppearsIn(t.Header.Cell(column)) && t.AnyCell(column, func(string) bool { return true }) && !t.AnyCell(column, func(cell string) bool {
		return celltext.IsMarkOrNumber(cell) || celltext.Levels.Has(heading.Key(cell)) || table.AcceptNames(t, cell)
	})
}
