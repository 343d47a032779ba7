package builder

import (
	"fmt"
	"slices"

	"github.com/muster/muster/format/internal/sheet"
	"github.com/muster/muster/format/internal/table"
	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

// Builder gathers an instance from one or more tables.
type Builder struct {
	problem.Instance
	PerformerNames, TaskNames Names
	Mentions                  [][]Mention // by performer, in the order of the rows
	Scored                    bool        // the values of the mentions are scores, and not distances
	pairs                     int         // the number of mentions so far, for the limit on pairs
	weightUnread              bool        // a weight could not be read, in a run that needs no weights
}

// Mention is a row's word on whether a performer can do a task.
type Mention struct {
	Task  int32 // its complement if the performer cannot
	row   int32
	value float64 // its distance or its score
}

// noDemand stands for a demand of 0, which takes a task out of the instance.
const noDemand = -1

func (b *Builder) AddPerformer(t *table.Table, row sheet.Row, column int, name string) int {
	t.Fail(t.CheckCounts(0, b.pairs))
	i, isNew := b.PerformerNames.Number(t, row, column, "performer", name)
	if isNew {
		b.Performers, b.Mentions = append(b.Performers, problem.Performer{Name: b.PerformerNames.Spellings[i]}), append(b.Mentions, nil)
	}
	return i
}

func (b *Builder) AddTask(t *table.Table, row sheet.Row, column int, name string) int {
	j, isNew := b.TaskNames.Number(t, row, column, "task", name)
	if isNew {
		b.Tasks = append(b.Tasks, problem.Task{Name: b.TaskNames.Spellings[j]})
	}
	return j
}

func (b *Builder) AddMention(i, j int, can bool, value float64, row sheet.Row) {
	if !can {
		j = ^j
	}
	b.pairs++
	b.Mentions[i] = append(b.Mentions[i], Mention{int32(j), int32(row.Number), value})
}

// CheckCosts refuses a missing cost beside real ones, since the default of 1 would make a bargain of it.
func (b *Builder) CheckCosts(t *table.Table) {
	priced := slices.IndexFunc(b.Performers, func(p problem.Performer) bool { return p.Price() != 1 })
	blank := slices.IndexFunc(b.Performers, func(p problem.Performer) bool { return p.Cost == nil && !p.Excluded })
	if priced >= 0 && blank >= 0 && !t.UnitCost {
		t.Fail(fmt.Errorf("%q has no cost, while %q costs %v; give it one, or ignore all costs with --unit-cost",
			b.Performers[blank].Name, b.Performers[priced].Name, b.Performers[priced].Price()))
	}
}

// Finish settles each pair, and drops the tasks without demand.
func (b *Builder) Finish(t *table.Table) {
	renumbered, kept := make([]int, len(b.Tasks)), b.Tasks[:0:0]
	for j, task := range b.Tasks {
		if renumbered[j] = len(kept); task.Demand != noDemand && task.Copies != noDemand {
			kept = append(kept, task)
		} else {
			renumbered[j] = noDemand
		}
	}
	type word struct {
		Mention
		by int // performer + 1
	}
	words, revalued := make([]word, len(b.Tasks)), 0
	valued := b.Scored || t.Radius != "" && !b.AllPairs
	for i, mentions := range b.Mentions {
		for _, m := range mentions {
			switch said := &words[max(m.Task, ^m.Task)]; {
			case said.by != i+1 || t.Repeats == "last":
				*said = word{m, i + 1}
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
			if m.Task >= 0 && words[m.Task] == (word{m, i + 1}) && renumbered[m.Task] != noDemand {
				if p.Tasks, words[m.Task].by = append(p.Tasks, renumbered[m.Task]), 0; valued {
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
