package format

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/muster/muster/format/internal/sheet"
	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

// builder gathers an instance from one or more tables.
type builder struct {
	problem.Instance
	performers, tasks spellings
	mentions          [][]mentioned // by performer
}

// mentioned is a row's word on whether a performer can do a task.
type mentioned struct {
	task int32 // its complement if the performer cannot
	row  int32
}

// noDemand stands for a demand of 0, which takes a task out of the instance.
const noDemand = -1

var shapes = map[Format]func(*builder, *table){
	Matrix: (*builder).readMatrix, Lists: (*builder).readLists, Pairs: (*builder).readPairs, Points: (*builder).readPoints,
}

func readTable(f file, options Options) (in *problem.Instance, shape Format, notes []string, err error) {
	t, err := openTable(f, options, "")
	if err != nil {
		return nil, "", nil, err
	}
	if shape = options.Format; shape == Auto {
		shape = t.shape()
	}
	switch {
	case options.Sites != nil && shape != Points:
		t.fail(errors.New("--sites is for points, and this table has no coordinates; leave it out"))
	case options.Transpose && shape != Matrix:
		t.fail(errors.New("--transpose is for a matrix; leave it out"))
	}
	b := &builder{}
	shapes[shape](b, t)
	b.readSide(t, "--performers", options.Performers, b.describePerformers)
	b.readSide(t, "--tasks", options.Tasks, b.describeTasks)
	if len(b.Tasks) == 0 || len(b.Performers) == 0 {
		t.fail(fmt.Errorf("the table, read as %s, has no data below its header in row %d; check the file, or name its shape with --format", shape, t.header.Number))
	}
	if t.failure() == nil {
		b.finish(t)
	}
	return new(b.Instance), shape, t.notes, t.failure()
}

// shape recognises a table by its headers. A column of nothing but marks is a task of a matrix, whatever it is called.
func (t *table) shape() Format {
	holdsNames := func(role string) bool {
		_, given := t.Columns[role]
		column := t.find(role)
		return column != noColumn && (given || t.anyCell(column, func(cell string) bool { return !isMark(cell) }))
	}
	has := func(role string) bool { return t.find(role) != noColumn }
	switch {
	case t.Transpose:
		return Matrix
	case has("lat") && has("lon") || has("x") && has("y") && (t.Radius != "" || holdsNames("x")):
		return Points
	case holdsNames("task") && (has("performer") || len(t.freeColumns()) == 2 && t.find("task") != t.freeColumns()[0]):
		return Pairs
	case holdsNames("tasks") && t.find("tasks") != t.freeColumns()[0]:
		return Lists
	}
	return Matrix
}

// readSide reads another table with the main one's options.
func (b *builder) readSide(main *table, flag string, r io.Reader, read func(*table)) {
	if r == nil || main.failure() != nil {
		return
	}
	options := main.Options
	options.Sheet, options.Transpose, options.Columns = "", false, map[string]string{}
	f, err := load(r, options)
	var t *table
	if err == nil {
		t, err = openTable(f, options, flag[2:])
	}
	if err == nil {
		for role, header := range main.Columns { // those that this table has
			if slices.ContainsFunc(t.header.Cells, func(cell string) bool { return sameHeader(cell, header) }) {
				t.Columns[role] = header
			}
		}
		read(t)
		err = t.failure()
		main.note("%s (%s)", flag, strings.Join(append(t.notes, f.notes...), ", "))
	}
	if err != nil {
		main.fail(fmt.Errorf("%s: %w", flag, err))
	}
}

// spellings numbers the tasks or the performers.
type spellings struct {
	exact, folded map[string]int
	spelt         []string
	last          int // rows tend to repeat the name above
}

// number returns the number of the name in a cell, and whether it is new.
func (n *spellings) number(t *table, row sheet.Row, column int, kind, name string) (k int, isNew bool) {
	if n.last < len(n.spelt) && n.spelt[n.last] == name {
		return n.last, false
	}
	k, known := n.exact[name]
	if known {
		n.last = k
		return k, false
	}
	if n.exact == nil {
		n.exact, n.folded = map[string]int{}, map[string]int{}
	}
	name = strings.Clone(name) // or it would keep the whole file in memory
	fold := strings.ToLower(norm.NFC.String(name))
	switch k, known = n.folded[fold]; {
	case name == "" || strings.HasPrefix(name, "#") && slices.Contains([]string{"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!"}, name):
		t.failAt(row, column, "the %s has no name; give it one, or delete the row", kind)
	case known && (t.Case == "merge" || norm.NFC.String(n.spelt[k]) == norm.NFC.String(name)):
		n.exact[name] = k
		return k, false
	case known && t.Case == "":
		t.failAt(row, column, "the %ss %q and %q differ only in letter case; use --case merge if they are one, or --case keep if they are two", kind, n.spelt[k], name)
	}
	n.last = len(n.spelt)
	n.exact[name], n.folded[fold], n.spelt = n.last, n.last, append(n.spelt, name)
	return n.last, true
}

func (b *builder) performer(t *table, row sheet.Row, column int, name string) int {
	i, isNew := b.performers.number(t, row, column, "performer", name)
	if isNew {
		b.Performers, b.mentions = append(b.Performers, problem.Performer{Name: b.performers.spelt[i]}), append(b.mentions, nil)
	}
	return i
}

func (b *builder) task(t *table, row sheet.Row, column int, name string) int {
	j, isNew := b.tasks.number(t, row, column, "task", name)
	if isNew {
		b.Tasks = append(b.Tasks, problem.Task{Name: b.tasks.spelt[j]})
	}
	return j
}

func (b *builder) mention(i, j int, can bool, row sheet.Row) {
	if !can {
		j = ^j
	}
	b.mentions[i] = append(b.mentions[i], mentioned{int32(j), int32(row.Number)})
}

// finish settles each pair, and drops the tasks without demand.
func (b *builder) finish(t *table) {
	renumbered, kept := make([]int, len(b.Tasks)), b.Tasks[:0:0]
	for j, task := range b.Tasks {
		if renumbered[j] = len(kept); task.Demand != noDemand && task.Copies != noDemand {
			kept = append(kept, task)
		} else {
			renumbered[j] = noDemand
		}
	}
	type word struct {
		mentioned
		by int // performer + 1
	}
	words := make([]word, len(b.Tasks))
	for i, mentions := range b.mentions {
		for _, m := range mentions {
			switch said := &words[max(m.task, ^m.task)]; {
			case said.by != i+1 || t.Repeats == "last":
				*said = word{m, i + 1}
			case said.task != m.task && t.Repeats == "":
				t.fail(fmt.Errorf("rows %d and %d disagree on whether %q can do %q; correct one, or choose with --repeats first or --repeats last",
					said.row, m.row, b.Performers[i].Name, b.Tasks[max(m.task, ^m.task)].Name))
			}
		}
		for _, m := range mentions {
			if m.task >= 0 && words[m.task] == (word{m, i + 1}) && renumbered[m.task] != noDemand {
				b.Performers[i].Tasks, words[m.task].by = append(b.Performers[i].Tasks, renumbered[m.task]), 0
			}
		}
		b.mentions[i] = nil
	}
	if dropped := len(b.Tasks) - len(kept); dropped > 0 {
		t.note("%s with a demand of 0 left out", text.Count(dropped, "task"))
	}
	b.Tasks = kept
}
