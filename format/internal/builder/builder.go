// Package builder gathers an instance from the rows of tables. It numbers the names, reads the properties of performers and
// tasks, and resolves rows that repeat or contradict each other.
package builder

import (
	"fmt"
	"slices"

	"github.com/muster/muster/format/internal/sheet"
	"github.com/muster/muster/format/internal/table"
	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

// Builder gathers an instance from one or more tables. Its methods record their errors in the table that they are given. The
// performers have no tasks until Finish is called.
type Builder struct {
	problem.Instance
	PerformerNames, TaskNames Names
	Mentions                  [][]Mention // by performer, in the order of the rows
	Scored                    bool        // the values of the mentions are scores
	Measured                  bool        // the values of the mentions are distances
	pairs                     int         // the number of mentions so far, for the limit on pairs
	weightUnread              bool        // a weight could not be read, in a run that needs no weights
}

// Mention is what one row says about whether a performer can do a task.
type Mention struct {
	Task  int32 // the index j of the task, or ^j if the performer cannot do it
	row   int32
	value float64 // the pair's distance or score
}

// Value returns the pair's distance or score.
func (m Mention) Value() float64 { return m.value }

// noDemand is stored for a demand or copies of 0, because 0 in a problem.Task means that none was given. Finish drops such a
// task.
const noDemand = -1

// AddPerformer returns the index of the performer with this name, and adds the performer if it is new. The row and the
// column are for errors.
func (b *Builder) AddPerformer(t *table.Table, row sheet.Row, column int, name string) int {
	t.Fail(t.CheckCounts(0, b.pairs))
	i, isNew := b.PerformerNames.Number(t, row, column, "performer", name)
	if isNew {
		b.Performers, b.Mentions = append(b.Performers, problem.Performer{Name: b.PerformerNames.Spellings[i]}), append(b.Mentions, nil)
	}
	return i
}

// AddTask returns the index of the task with this name, and adds the task if it is new. The row and the column are for
// errors.
func (b *Builder) AddTask(t *table.Table, row sheet.Row, column int, name string) int {
	j, isNew := b.TaskNames.Number(t, row, column, "task", name)
	if isNew {
		b.Tasks = append(b.Tasks, problem.Task{Name: b.TaskNames.Spellings[j]})
	}
	return j
}

// AddMention records that a row says whether performer i can do task j, and with what distance or score.
func (b *Builder) AddMention(i, j int, can bool, value float64, row sheet.Row) {
	if !can {
		j = ^j
	}
	b.pairs++
	b.Mentions[i] = append(b.Mentions[i], Mention{int32(j), int32(row.Number), value})
}

// CheckCosts refuses a performer without a cost when others have real ones, since the default cost of 1 could make it by far
// the cheapest.
func (b *Builder) CheckCosts(t *table.Table) {
	priced := slices.IndexFunc(b.Performers, func(p problem.Performer) bool { return p.Price() != 1 })
	blank := slices.IndexFunc(b.Performers, func(p problem.Performer) bool { return p.Cost == nil && !p.Excluded })
	if priced >= 0 && blank >= 0 && !t.UnitCost {
		t.Fail(fmt.Errorf("%q has no cost, while %q costs %v; give it one, or ignore all costs with --unit-cost",
			b.Performers[blank].Name, b.Performers[priced].Name, b.Performers[priced].Price()))
	}
}

// Finish turns the mentions into each performer's tasks, and drops the tasks with a demand of 0. Where rows disagree about a
// pair, --repeats chooses the first or the last, and without that flag the table is refused.
func (b *Builder) Finish(t *table.Table) {
	renumbered, kept := make([]int, len(b.Tasks)), b.Tasks[:0:0]
	for j, task := range b.Tasks {
		if renumbered[j] = len(kept); task.Demand != noDemand && task.Copies != noDemand {
			kept = append(kept, task)
		} else {
			renumbered[j] = noDemand
		}
	}
	// chosen[j] is the mention of task j that counts. It is stale unless its "by" is that of the current performer.
	type choice struct {
		Mention
		by int // the performer's index + 1
	}
	chosen, revalued := make([]choice, len(b.Tasks)), 0
	valued := b.Scored || b.Measured
	for i, mentions := range b.Mentions {
		for _, m := range mentions {
			switch said := &chosen[max(m.Task, ^m.Task)]; {
			case said.by != i+1 || t.Repeats == "last":
				*said = choice{m, i + 1}
			case said.Task != m.Task && t.Repeats == "":
				t.Fail(fmt.Errorf("rows %d and %d disagree on whether %q can do %q; correct one, or choose with --repeats first or --repeats last",
					said.row, m.row, b.Performers[i].Name, b.Tasks[max(m.Task, ^m.Task)].Name))
			case said.value == m.value || m.Task < 0 || t.Repeats != "":
			case t.KeepsEveryPair():
				t.Fail(fmt.Errorf("rows %d and %d give two distances from %q to %q; correct one, or choose with --repeats first or --repeats last",
					said.row, m.row, b.Performers[i].Name, b.Tasks[m.Task].Name))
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
			if m.Task >= 0 && chosen[m.Task] == (choice{m, i + 1}) && renumbered[m.Task] != noDemand {
				if p.Tasks, chosen[m.Task].by = append(p.Tasks, renumbered[m.Task]), 0; valued {
					values = append(values, m.value)
				}
			}
		}
		if b.Mentions[i] = nil; b.Scored {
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
