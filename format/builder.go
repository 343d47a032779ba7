package format

import (
	"errors"
	"fmt"
	"slices"

	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/measure"
	"github.com/muster/muster/format/internal/shape"
	"github.com/muster/muster/format/internal/sheet"
	"github.com/muster/muster/format/internal/table"
	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

// builder gathers an instance from one or more tables.
type builder struct {
	problem.Instance
	performers, tasks spellings
	mentions          [][]mentioned // by performer, in the order of the rows
	scored            bool          // the values of the mentions are scores, and not distances
	pairs             int           // the number of mentions so far, for the limit on pairs
	unweighed         bool          // a weight could not be read, in a run that needs no weights
}

// A reader holds what is gathered from the main table and the side tables.
type reader struct {
	builder
	sides       map[string]sideTable // by the flag that gave each, without dashes
	sideColumns []input.Column       // the layout of the side tables read so far
	radius      measure.Radius       // zero without --radius
}

// mentioned is a row's word on whether a performer can do a task.
type mentioned struct {
	task  int32 // its complement if the performer cannot
	row   int32
	value float64 // its distance or its score
}

// noDemand stands for a demand of 0, which takes a task out of the instance.
const noDemand = -1

var shapes = map[input.Format]func(*reader, *table.Table){
	input.Matrix: (*reader).readMatrix, input.Lists: (*reader).readLists, input.Pairs: (*reader).readPairs, input.Points: (*reader).readPoints,
}

func readTable(f input.File, options input.Options) (*problem.Instance, input.Layout, error) {
	t, err := openTable(f, options, "")
	if err != nil {
		return nil, input.Layout{}, err
	}
	b := &reader{sides: openSides(t)}
	kind := options.Format
	if kind == input.Auto {
		kind = shape.Of(t)
	}
	switch {
	case options.Sites != nil && kind != input.Points:
		t.Fail(errors.New("--sites is for points, and this table has no coordinates; leave it out"))
	case (options.Transpose || options.NoNames) && kind != input.Matrix:
		t.Fail(errors.New("--transpose and --no-names are for a matrix; leave them out"))
	}
	shapes[kind](b, t)
	table.NoteIgnored(t)
	b.readSide(t, "performers", b.describePerformers)
	b.readSide(t, "tasks", b.describeTasks)
	if len(b.Tasks) == 0 || len(b.Performers) == 0 {
		t.Fail(fmt.Errorf("the table, read as %s, has no data below its header in row %d; check the file, or name its shape with --format", kind, t.Header.Number))
	}
	if t.Failure() == nil {
		b.needCosts(t)
		b.settleWeights(t)
		b.Unit = b.radius.Symbol
		b.finish(t)
	}
	return new(b.Instance), input.Layout{Format: kind, Columns: append(table.Layout(t), b.sideColumns...), Units: b.radius.Description, Notes: t.Notes}, t.Failure()
}

func (b *builder) performer(t *table.Table, row sheet.Row, column int, name string) int {
	t.Fail(t.CheckCounts(0, b.pairs))
	i, isNew := b.performers.number(t, row, column, "performer", name)
	if isNew {
		b.Performers, b.mentions = append(b.Performers, problem.Performer{Name: b.performers.spelt[i]}), append(b.mentions, nil)
	}
	return i
}

func (b *builder) task(t *table.Table, row sheet.Row, column int, name string) int {
	j, isNew := b.tasks.number(t, row, column, "task", name)
	if isNew {
		b.Tasks = append(b.Tasks, problem.Task{Name: b.tasks.spelt[j]})
	}
	return j
}

func (b *builder) mention(i, j int, can bool, value float64, row sheet.Row) {
	if !can {
		j = ^j
	}
	b.pairs++
	b.mentions[i] = append(b.mentions[i], mentioned{int32(j), int32(row.Number), value})
}

// finish settles each pair, and drops the tasks without demand.
func (b *builder) finish(t *table.Table) {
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
	words, revalued := make([]word, len(b.Tasks)), 0
	valued := b.scored || t.Radius != "" && !b.AllPairs
	for i, mentions := range b.mentions {
		for _, m := range mentions {
			switch said := &words[max(m.task, ^m.task)]; {
			case said.by != i+1 || t.Repeats == "last":
				*said = word{m, i + 1}
			case said.task != m.task && t.Repeats == "":
				t.Fail(fmt.Errorf("rows %d and %d disagree on whether %q can do %q; correct one, or choose with --repeats first or --repeats last",
					said.row, m.row, b.Performers[i].Name, b.Tasks[max(m.task, ^m.task)].Name))
			case said.value == m.value || m.task < 0 || t.Repeats != "":
			case t.KeepsEveryPair():
				t.Fail(fmt.Errorf("rows %d and %d give two distances from %q to %q; correct one, or choose with --repeats first or --repeats last",
					said.row, m.row, b.Performers[i].Name, b.Tasks[m.task].Name))
			default:
				revalued++
			}
		}
		p := &b.Performers[i]
		var values []float64
		if p.Tasks = slices.Grow(p.Tasks, len(mentions)); valued {
			values = make([]float64, 0, len(mentions))
		}
		for _, m := range mentions {
			if m.task >= 0 && words[m.task] == (word{m, i + 1}) && renumbered[m.task] != noDemand {
				if p.Tasks, words[m.task].by = append(p.Tasks, renumbered[m.task]), 0; valued {
					values = append(values, m.value)
				}
			}
		}
		if b.mentions[i] = nil; b.scored {
			p.Scores = values
		} else {
			p.Distances = values
		}
	}
	if revalued > 0 && valued {
		t.Note("%s with another value, of which the first counts", text.Count(revalued, "repeated pair"))
	}
	if dropped := len(b.Tasks) - len(kept); dropped > 0 {
		t.Note("%s with a demand of 0 left out", text.Count(dropped, "task"))
	}
	b.Tasks = kept
}

// isShape reports whether a format is one of the shapes of a table.
func isShape(format input.Format) bool { return shapes[format] != nil }
