package format

import (
	"cmp"
	"fmt"
	"strings"
)

// readLists reads a row for each performer, with its tasks in one cell. If that is the last column, they may run on
// into the cells after it.
func (b *builder) readLists(t *table) {
	describe := t.performerColumns()
	list := t.assign("tasks", max(t.find("tasks"), t.find("task")))
	name := t.takeNames(true, "performer")
	if free := t.freeColumns(); list == noColumn && len(free) == 1 {
		list = t.assign("tasks", free[0])
	}
	if list == noColumn || name == noColumn {
		t.fail(fmt.Errorf("which of %s are the performer and its tasks? Name them with --columns performer=HEADER,tasks=HEADER", t.headers()))
		return
	}
	separator := cmp.Or(t.Options.Separator, t.listSeparator(list))
	t.note("split at %q", separator)
	lineEnds := strings.NewReplacer("\r", separator, "\n", separator)
	for row := range t.data {
		i, last := b.performer(t, row, name, row.Cell(name)), list
		if describe(&b.Performers[i], row); strings.Join(t.header.Cells[list+1:], "") == "" {
			last = len(row.Cells) - 1
		} else {
			t.needWidth(row)
		}
		for column := list; column <= last; column++ {
			for task := range strings.SplitSeq(lineEnds.Replace(row.Cell(column)), separator) {
				if task = strings.TrimSpace(task); task != "" {
					b.mention(i, b.task(t, row, column, task), true, row)
				}
			}
		}
	}
}

// listSeparator looks at a whole column. Spaces separate only if some word begins one cell and stands later in another.
func (t *table) listSeparator(column int) string {
	if t.Options.Separator != "" {
		return ""
	}
	var spaced error
	found, first, later, shuffled := map[string]int{}, map[string]bool{}, map[string]bool{}, false
	for row := range t.Rows {
		cell := row.Cell(column)
		if row.Number <= t.header.Number {
			continue
		}
		for _, separator := range []string{";", "|", ",", "\n"} {
			if strings.Contains(cell, separator) || separator == "\n" && len(row.Cells) > len(t.header.Cells) {
				found[separator] = cmp.Or(found[separator], row.Number)
			}
		}
		for k, word := range strings.Fields(cell) {
			if k > 0 && spaced == nil {
				spaced = fmt.Errorf(`%s: is %q one task or several? Give --separator ";" if one, or --separator " " if several`, t.Place(row.Number, column), excerpt(cell))
			}
			if len(found) == 0 {
				first[word], later[word] = first[word] || k == 0, later[word] || k > 0
				shuffled = shuffled || first[word] && later[word]
			}
		}
	}
	switch {
	case found[";"] > 0 && found[","] > 0:
		t.fail(fmt.Errorf(`%s has a comma, and row %d a semicolon; use one of them throughout, or give --separator ";" if commas are part of names`,
			t.Place(found[","], column), found[";"]))
	case found[";"] > 0:
	case found["|"] > 0:
		return "|"
	case found[","] > 0:
		return ","
	case len(found) == 0 && shuffled:
		return " "
	case len(found) == 0:
		t.fail(spaced)
	}
	return ";"
}
