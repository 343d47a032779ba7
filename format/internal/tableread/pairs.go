package tableread

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/muster/muster/format/internal/accept"
	"github.com/muster/muster/format/internal/builder"
	"github.com/muster/muster/format/internal/celltext"
	"github.com/muster/muster/format/internal/heading"
	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/shape"
	"github.com/muster/muster/format/internal/suspect"
	"github.com/muster/muster/format/internal/table"
)

// readPairs reads a row for each pair of a performer and a task, perhaps with a value that says whether the performer can do
// the task.
func (r *reader) readPairs(t *table.Table) {
	performer, task := pairNames(t)
	if t.Radius != "" {
		costAsDistance(t, performer)
	}
	describePerformer, describeTask := builder.PerformerColumns(t), r.TaskColumns(t, hasTaskWeights(t, task))
	value, conflict := pairValues(t, performer, task)
	switch {
	case performer == table.NoColumn || task == table.NoColumn || value == table.NoColumn && t.FiltersValues():
		t.Fail(fmt.Errorf("which of %s are the performer, the task and any value? Name them with --columns performer=HEADER,task=HEADER,value=HEADER", t.HeaderList()))
	case t.Format == input.Auto && value == table.NoColumn && t.AnyCell(task, func(cell string) bool { return strings.Contains(cell, ";") }):
		t.Fail(errors.New(`a task has a ";" in it; give --format lists if such cells are lists, or --format pairs if they are names`))
	case heading.Forbids(t.Header.Cell(task)):
		t.FailAt(t.Header, task, "under %q stands what performers must not do; list what they can do", t.Header.Cell(task))
	}
	if t.Columns["value"] == "" && !t.Denied["value"] {
		table.RefuseHints(t, false, heading.ValueHints)
	}
	table.NoteUnused(t, heading.PairHints, heading.PerformerHints, heading.TaskHints, builder.WeightHints(t))
	filter := accept.NewFilter(t, t.Header.Cell(value))
	for row := range t.Data {
		t.CheckWidth(row)
		known := len(r.Tasks)
		i, j := r.AddPerformer(t, row, performer, row.Cell(performer)), r.AddTask(t, row, task, row.Cell(task))
		if j >= known && t.Format == input.Auto && celltext.NoTasks.Has(strings.ToLower(row.Cell(task))) {
			t.FailAt(row, task, "%q would be the name of a task. If it means that there is none, delete the row; if it is a name, give --format pairs", row.Cell(task))
		}
		describePerformer(&r.Performers[i], row)
		describeTask(&r.Tasks[j], row)
		barred := row.Cell(conflict) != "" && (celltext.IsConflict(row.Cell(conflict)) || t.Truth(row, conflict, "conflict"))
		can, worth := value == table.NoColumn, 0.0
		if !can {
			can, worth = filter.Rate(row, value)
		}
		r.AddMention(i, j, can && !barred, worth, row)
	}
	r.Scored, r.radius = filter.Finish(), filter.Radius
	r.subjects = append(r.subjects, subjects{t, func(column int) suspect.Subject {
		return suspect.Subject{Performers: !table.VariesWithin(t, column, performer), Tasks: !table.VariesWithin(t, column, task)}
	}})
	if t.Err == nil && (t.Radius != "" || t.Mirror == "yes") && len(r.Performers) > 0 {
		r.mirror(t, r.pairOmissions())
	}
	if t.Err == nil && value == table.NoColumn && t.Format != input.Pairs {
		checkPairsForLists(t, performer, task)
	}
}

// checkPairsForLists states an assumption if the cells of a table of pairs seem to hold lists of names.
func checkPairsForLists(t *table.Table, performer, task int) {
	for _, side := range []struct {
		column       int
		kind, remedy string
	}{{performer, "performer", "--format lists --transpose"}, {task, "task", "--format lists"}} {
		names := slices.Compact(slices.Sorted(slices.Values(t.SampleCells(side.column))))
		if joined, found := suspect.FindJoined(names); found && strings.ContainsAny(joined.By, ";|,/+、，；") {
			t.Assume(side.remedy, "%q is taken for the name of one %s, though it could be a list. If it is one name, --format pairs says so.", input.Excerpt(joined.Example), side.kind)
		}
	}
}

// checkOrder returns the columns of performers and of tasks in a table of distances whose headers are not known. They come in that
// order unless words of another language say otherwise. That is an assumption, unless such words agree, or both columns have the
// same names.
func checkOrder(t *table.Table, first, second int) (performer, task int) {
	agreement := heading.LikelySide(t.Header.Cell(first)) - heading.LikelySide(t.Header.Cell(second))
	firsts, seconds := t.SampleCells(first), t.SampleCells(second)
	if agreement > 0 || agreement == 0 && (slices.Contains(seconds, firsts[len(firsts)-1]) && !celltext.LooksNumeric(firsts[0]) || heading.Stem(t.Header.Cell(first)) == heading.Stem(t.Header.Cell(second))) {
		return first, second
	}
	if agreement < 0 {
		first, second = second, first
	}
	headers := []any{input.Argument(t.Header.Cell(first)), input.Argument(t.Header.Cell(second))}
	t.Assume(fmt.Sprintf("--columns performer=%[2]s,task=%[1]s", headers...), "The names under %q are taken for the performers, and those under %q for the tasks. If that is right, %s says so.",
		input.Header(t.Header.Cell(first)), input.Header(t.Header.Cell(second)), fmt.Sprintf("--columns performer=%s,task=%s", headers...))
	return first, second
}

// pairNames takes the columns of performers and of tasks. It goes by their headers, or else by the data, or else by their
// order.
func pairNames(t *table.Table) (performer, task int) {
	performer, task = t.Find("performer"), t.Find("task")
	byData, isGuess := shape.PairColumns(t), performer == table.NoColumn && task == table.NoColumn || t.NoHeader
	if len(byData) == 2 && (performer == table.NoColumn || task == table.NoColumn) && t.Columns["performer"]+t.Columns["task"] == "" {
		first, second := heading.PerformerScore(t.Header.Cell(byData[0])), heading.PerformerScore(t.Header.Cell(byData[1]))
		if performer, task, isGuess = byData[0], byData[1], first == second; first < second {
			performer, task = task, performer
		}
	}
	// Distances go from the first column to the second in every routing tool. Other pairs have no usual order.
	if isGuess && t.Format == input.Auto && !t.NoHeader && t.Radius == "" && len(byData) == 2 {
		t.Fail(fmt.Errorf("the rows seem to be pairs; say which column is which, as in --columns performer=%s,task=%s", input.Argument(t.Header.Cell(performer)), input.Argument(t.Header.Cell(task))))
	}
	if isGuess && !t.NoHeader && t.Radius != "" && len(byData) == 2 {
		performer, task = checkOrder(t, performer, task)
	}
	if t.NoHeader && !t.NoNames && t.Columns["performer"] != "" && t.Columns["task"] != "" && !t.IsNamed("name") && !t.Ignores("name") {
		t.Assume("--no-names", `The first column is called "name", and the columns are numbered from the one after it. If that is right, --ignore name says so.`)
	}
	if isLink := heading.Directions.Has(heading.Key(t.Header.Cell(performer))) && heading.Directions.Has(heading.Key(t.Header.Cell(task))); isLink && t.Format == input.Auto && !t.FiltersValues() && t.Find("task") == table.NoColumn {
		t.Fail(fmt.Errorf("if the rows are the edges of a graph, give --format edges; if they are pairs, give --columns performer=%s,task=%s",
			input.Argument(t.Header.Cell(performer)), input.Argument(t.Header.Cell(task))))
	}
	t.Assign("performer", performer)
	t.Assign("task", task)
	for _, role := range []string{"performer", "task"} {
		free := slices.DeleteFunc(t.FreeColumns(), func(column int) bool {
			return heading.IsAttribute(t.Header.Cell(column)) || t.IsNamed(t.Header.Cell(column))
		})
		if len(free) > 1 && t.Header.Cell(free[0]) == "" && table.NumbersRows(t, free[0]) {
			free = free[1:]
		}
		if _, found := t.Roles[role]; !found && len(free) > 0 {
			t.Assign(role, free[0])
		}
	}
	performer, task = t.Assigned("performer"), t.Assigned("task")
	isData := func(column int) bool {
		header := t.Header.Cell(column)
		return !heading.IsKnown(header) && !t.IsNamed(header) && slices.Contains(t.SampleCells(column), header) && header != ""
	}
	if !t.NoHeader && len(t.Columns) == 0 && celltext.AllNumeric(t.Header.Cells) {
		t.Err = nil
		table.RefuseUnlabelled(t)
	} else if !t.NoHeader && (isData(performer) || isData(task)) && table.CountHeadings(t, t.Header) == 0 {
		t.Err = nil
		t.FailAt(t.Header, 0, "the first row looks like a pair, and not like a header; if the table has none, give --format pairs --no-header")
	}
	return performer, task
}
