package tableread

import (
	"cmp"
	"fmt"
	"iter"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/muster/muster/format/internal/builder"
	"github.com/muster/muster/format/internal/celltext"
	"github.com/muster/muster/format/internal/heading"
	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/shape"
	"github.com/muster/muster/format/internal/sheet"
	"github.com/muster/muster/format/internal/table"
)

// readLists reads a row for each performer, with its tasks in one cell or spread over several columns. If no header follows
// the last such column, a list may run on into the cells after it.
func (r *reader) readLists(t *table.Table) {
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
	last, split := list, splitter(t, list, len(spread) > 1)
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
				if task = strings.TrimSpace(task); task == "..." {
					t.FailAt(row, column, "the list has been cut short with ...; write it in full")
				} else if task != "" {
					r.AddMention(i, r.AddTask(t, row, column, task), true, 0, row)
				}
			}
		}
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

var (
	listItem    = regexp.MustCompile(`\s*(?:np\.\w+\()?(?:'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)"|(-?\d+(?:\.\d+)?)(?:[\s)]*(?:,|$))|([^,]+))\)?\s*,?`)
	bareNumbers = regexp.MustCompile(`^[\d\s.-]+$`)
)

// splitBracketed returns the items of a list such as ['a', 'b'], c("a", "b") or [1 2].
func splitBracketed(cell string) iter.Seq[string] {
	if match := shape.BracketedList.FindStringSubmatch(cell); match != nil {
		cell = strings.Join(match[1:], "")
	}
	if bareNumbers.MatchString(cell) {
		return strings.FieldsSeq(cell)
	}
	var items []string
	for _, match := range listItem.FindAllStringSubmatch(cell, -1) {
		item := strings.Join(match[1:], "")
		if unescaped, err := strconv.Unquote(`"` + strings.ReplaceAll(item, `\'`, "'") + `"`); err == nil {
			item = unescaped
		}
		items = append(items, item)
	}
	return slices.Values(items)
}

// splitter returns a function that divides a cell of the column into the names of tasks.
func splitter(t *table.Table, column int, isSpread bool) func(string) iter.Seq[string] {
	switch {
	case shape.HoldsBracketedLists(t, column):
		t.Note("lists in brackets")
		return splitBracketed
	case isSpread && t.Separator == "":
		t.Note("a task in each cell from there on")
		return strings.Lines
	}
	separator := cmp.Or(t.Separator, listSeparator(t, column))
	t.Note("split at %q", separator)
	lineEnds := strings.NewReplacer("\r", separator, "\n", separator)
	return func(cell string) iter.Seq[string] { return strings.SplitSeq(lineEnds.Replace(cell), separator) }
}

// listSeparator works out what separates the tasks in a list, from the whole column. Since names may hold spaces, a space
// counts as the separator only if some word begins one cell and stands later in another.
func listSeparator(t *table.Table, column int) string {
	if t.Separator != "" {
		return ""
	}
	var spaced error
	found, first, later, shuffled := map[string]int{}, map[string]bool{}, map[string]bool{}, false
	for row := range t.Sheet.Rows {
		cell := row.Cell(column)
		if row.Number <= t.Header.Number {
			continue
		}
		for _, separator := range []string{";", "|", ",", "\n"} {
			if strings.Contains(cell, separator) || separator == "\n" && len(row.Cells) > len(t.Header.Cells) {
				found[separator] = cmp.Or(found[separator], row.Number)
			}
		}
		for k, word := range strings.Fields(cell) {
			if k > 0 && spaced == nil {
				spaced = fmt.Errorf(`%s: is %q one task or several? Give --separator ";" if one, or --separator " " if several`, t.Sheet.Place(row.Number, column), input.Excerpt(cell))
			}
			if len(found) == 0 {
				first[word], later[word] = first[word] || k == 0, later[word] || k > 0
				shuffled = shuffled || first[word] && later[word]
			}
		}
	}
	switch {
	case found[";"] > 0 && found[","] > 0:
		t.Fail(fmt.Errorf(`%s has a comma, and row %d a semicolon; use one of them throughout, or give --separator ";" if commas are part of names`,
			t.Sheet.Place(found[","], column), found[";"]))
	case found[";"] > 0:
	case found["|"] > 0:
		return "|"
	case found[","] > 0:
		return ","
	case len(found) == 0 && shuffled:
		return " "
	case len(found) == 0:
		t.Fail(spaced)
	}
	return ";"
}
