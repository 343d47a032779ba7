package tableread

import (
	"fmt"
	"slices"
	"strings"

	"github.com/muster/muster/format/internal/builder"
	"github.com/muster/muster/format/internal/celltext"
	"github.com/muster/muster/format/internal/heading"
	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/shape"
	"github.com/muster/muster/format/internal/sheet"
	"github.com/muster/muster/format/internal/suspect"
	"github.com/muster/muster/format/internal/table"
)

// readLists reads a row for each performer, with its tasks in one cell or spread over several columns. If no header follows
// the last such column, a list may run on into the cells after it.
func (r *reader) readLists(t *table.Table) {
	if t.Transpose || shape.PerformerLists(t) != table.NoColumn {
		r.readTaskRows(t)
		return
	}
	r.describes(t, suspect.Subject{Performers: true})
	describe := builder.PerformerColumns(t)
	spread, list := table.NumberedColumns(t), max(t.Find("tasks"), t.Find("task"))
	if len(spread) > 0 {
		list = spread[0]
	}
	t.Assign("tasks", list)
	table.RefuseHints(t, false, heading.PerformerHints)
	name := t.TakeNames(false, "performer")
	if free := slices.DeleteFunc(t.FreeColumns(), func(column int) bool { _, isSpread := slices.BinarySearch(spread, column); return isSpread }); name == table.NoColumn && len(free) > 0 {
		name = t.Assign("name", free[max(0, slices.IndexFunc(free, func(column int) bool { return heading.PerformerScore(t.Header.Cell(column)) > 0 }))])
	}
	if free := t.FreeColumns(); list == table.NoColumn && (len(free) == 1 || len(free) > 0 && t.NoHeader) {
		list, spread = t.Assign("tasks", free[0]), free
	}
	if list == table.NoColumn || name == table.NoColumn {
		t.Fail(fmt.Errorf("which of %s are the performer and its tasks? Name them with --columns performer=HEADER,tasks=HEADER", t.HeaderList()))
		return
	}
	assumed := len(t.Assumptions)
	last, split := list, refined(t, "task", append(spread, list), splitter(t, list, len(spread) > 1))
	hasJoined := len(t.Assumptions) > assumed
	for _, last = range spread {
		t.Uses[last] = "tasks"
	}
	unused := slices.DeleteFunc(t.FreeColumns(), func(column int) bool { return t.Uses[column] != "" || column > last && t.Header.Cell(column) == "" })
	if k := slices.IndexFunc(unused, func(column int) bool {
		return heading.Forbids(t.Header.Cell(column)) && !table.FitsHint(t, column, heading.PerformerHints)
	}); k >= 0 {
		t.FailAt(t.Header, unused[k], "lists cannot have conflicts, as under %q; take those tasks out of the lists, and then give --ignore %s",
			t.Header.Cell(unused[k]), input.Argument(t.Header.Cell(unused[k])))
	}
	table.NoteColumns(t, unused, "not used")
	runsOn := strings.Join(t.Header.Cells[min(last+1, len(t.Header.Cells)):], "") == ""
	for row := range t.Data {
		i := r.AddPerformer(t, row, name, row.Cell(name))
		if describe(&r.Performers[i], row); !runsOn {
			t.CheckWidth(row)
		}
		for column := list; column < len(row.Cells); column++ {
			if column != list && t.Uses[column] != "tasks" && (column < last || !runsOn) {
				continue
			}
			if isNoList(t, row, column) {
				continue
			}
			for task := range split(row.Cell(column)) {
				if isName(t, row, column, task) {
					r.AddMention(i, r.AddTask(t, row, column, strings.TrimSpace(task)), true, 0, row)
				}
			}
		}
	}
	r.checkLoneTasks(t, hasJoined)
}

// isName reports whether an item of a list is to be read, and refuses a list that has been cut short.
func isName(t *table.Table, row sheet.Row, column int, item string) bool {
	if item = strings.TrimSpace(item); item == "..." {
		t.FailAt(row, column, "the list has been cut short with ...; write it in full")
	}
	return item != "" && t.Err == nil && (len(t.Strays) == 0 || !t.DropsStray(item))
}

// readTaskRows reads a row for each task, with its performers in one cell.
func (r *reader) readTaskRows(t *table.Table) {
	r.describes(t, suspect.Subject{Tasks: true})
	describe, list := r.TaskColumns(t, true), t.Assign("performers", max(shape.PerformerLists(t), t.Find("performer")))
	name := t.TakeNames(true, "task")
	if free := t.FreeColumns(); list == table.NoColumn && len(free) == 1 {
		list = t.Assign("performers", free[0])
	}
	if list == table.NoColumn || name == table.NoColumn {
		t.Fail(fmt.Errorf("which of %s are the task and its performers? Name them with --columns task=HEADER,performers=HEADER", t.HeaderList()))
		return
	}
	split := refined(t, "performer", []int{list}, splitter(t, list, false))
	table.NoteUnused(t, heading.TaskHints, builder.WeightHints(t))
	for row := range t.Data {
		t.CheckWidth(row)
		j := r.AddTask(t, row, name, row.Cell(name))
		if describe(&r.Tasks[j], row); isNoList(t, row, list) {
			continue
		}
		for performer := range split(row.Cell(list)) {
			if isName(t, row, list, performer) {
				r.AddMention(r.AddPerformer(t, row, list, strings.TrimSpace(performer)), j, true, 0, row)
			}
		}
	}
}

// checkLoneTasks states an assumption about a task that is a performer's only one, and that nobody else has. It may be a word for
// none or for all, and it forces that performer into the team. In a table in which that is usual, it is no sign, nor if
// names have been found that join others.
func (r *reader) checkLoneTasks(t *table.Table, hasJoined bool) {
	const leastPerformers, mostLone = 3, 3
	if t.Separator != "" || len(t.Split) > 0 || hasJoined || len(r.Performers) < leastPerformers || t.Err != nil || t.Sheet.Frame && slices.Contains(t.Notes, bracketsNote) {
		return
	}
	inLists, alone, lists := make([]bool, len(r.Tasks)), make([]int, len(r.Tasks)), 0
	for _, mentions := range r.Mentions {
		if len(mentions) == 1 {
			alone[mentions[0].Task]++
			continue
		}
		lists++
		for _, m := range mentions {
			inLists[m.Task] = true
		}
	}
	var lone []string
	stems := map[string]int{}
	for j := 0; j < len(r.Tasks) && len(lone) <= mostLone; j++ {
		if !inLists[j] && alone[j] > 0 && !celltext.LooksNumeric(r.Tasks[j].Name) {
			lone = append(lone, r.Tasks[j].Name)
		}
	}
	for j := 0; j < len(r.Tasks) && len(lone) > 0; j++ {
		stems[heading.Stem(r.Tasks[j].Name)]++
	}
	lone = slices.DeleteFunc(lone, func(name string) bool {
		return stems[heading.Stem(name)] > 1 || len(name) == 1 && heading.Key(name) != ""
	})
	if len(lone) > 0 && len(lone) <= mostLone && 2*lists >= len(r.Performers) {
		t.Assume("--ignore "+input.ListArgument(lone...), "%s is taken for a task, which stands beside no other in any list and so forces a performer into the team. "+
			`If it means all tasks, list them. If it is a task, --split none says so.`, input.Quoted(lone, mostLone))
	}
}

// isNoList reports whether a cell says that there are no tasks, as "none" does, and refuses a cell such as "all". With
// --separator, such words are taken for names.
func isNoList(t *table.Table, row sheet.Row, column int) bool {
	const longest = len("everything")
	cell := row.Cell(column)
	if len(cell) > longest || t.Separator != "" {
		return false
	}
	switch key := strings.ToLower(cell); {
	case celltext.AllTasks.Has(key):
		t.FailAt(row, column, `%q would be the name of one task. If it means all of them, list them; if it is a name, give --separator ";" or whichever the lists have`, cell)
	case celltext.NoTasks.Has(key):
		if note := fmt.Sprintf("'%s' means no tasks", key); !slices.Contains(t.Notes, note) {
			t.Note("%s", note)
		}
		return true
	}
	return false
}
