package format

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/muster/muster/format/internal/heading"
	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/sheet"
	"github.com/muster/muster/format/internal/table"
	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

// settle returns the value that stands, when a row gives one for something that may already have another.
func settle[T comparable](t *table.Table, row sheet.Row, column int, whose, what string, old *T, value T) *T {
	switch {
	case old == nil || t.Repeats == "last":
		return new(value)
	case *old != value && t.Repeats == "" && what == "place":
		t.FailAt(row, column, "%q has the place %v here, and %v before. If they are two places, number them all with --columns name= ; "+
			"if they are one, choose with --repeats first or --repeats last", whose, value, *old)
	case *old != value && t.Repeats == "":
		t.FailAt(row, column, "%q has the %s %v here, and %v before; correct one, or choose with --repeats first or --repeats last", whose, what, value, *old)
	}
	return old
}

// performerColumns takes the columns that describe performers, and returns what reads them in a row.
func performerColumns(t *table.Table) func(*problem.Performer, sheet.Row) {
	capacity, cost, required, excluded := t.Take("capacity"), t.Take("cost"), t.Take("required"), t.Take("excluded")
	available, status := t.Take("available"), t.Take("status")
	return func(p *problem.Performer, row sheet.Row) {
		if row.Cell(capacity) != "" {
			p.Capacity = settle(t, row, capacity, p.Name, "capacity", p.Capacity, t.Whole(row, capacity, "capacity"))
		}
		if row.Cell(cost) != "" {
			p.Cost = settle(t, row, cost, p.Name, "cost", p.Cost, t.Amount(row, cost, "cost"))
		}
		p.Required = p.Required || row.Cell(required) != "" && t.Truth(row, required, "required")
		p.Excluded = p.Excluded || row.Cell(excluded) != "" && t.Truth(row, excluded, "excluded")
		p.Excluded = p.Excluded || available != table.NoColumn && !t.Truth(row, available, "available")
		if row.Cell(status) != "" {
			const lockedIn, lockedOut = 2, 3
			code := t.Whole(row, status, "status")
			if p.Required, p.Excluded = p.Required || code == lockedIn, p.Excluded || code == lockedOut; code > lockedOut {
				t.FailAt(row, status, "the status is %d; use 0 or 1 for free, 2 for required or 3 for excluded", code)
			}
		}
	}
}

// taskColumns is performerColumns for tasks. It takes a column of weights only if it is told to.
func (b *builder) taskColumns(t *table.Table, weights bool) func(*problem.Task, sheet.Row) {
	demand, copies, weight := t.Take("demand"), t.Take("copies"), table.NoColumn
	if weights {
		weight = takeWeights(t)
	}
	return func(task *problem.Task, row sheet.Row) {
		readUnits(t, task, "demand", row, demand)
		readUnits(t, task, "copies", row, copies)
		b.readWeight(t, task, row, weight)
	}
}

func readUnits(t *table.Table, task *problem.Task, what string, row sheet.Row, column int) {
	if row.Cell(column) == "" {
		return
	}
	field, old := &task.Demand, (*int)(nil)
	if what == "copies" {
		field = &task.Copies
	}
	if *field != 0 {
		old = new(max(*field, 0))
	}
	*field = cmp.Or(*settle(t, row, column, task.Name, what, old, t.Whole(row, column, what)), noDemand)
}

func (b *reader) describePerformers(t *table.Table) {
	describe := performerColumns(t)
	roles := len(t.Roles)
	name, before, described := t.TakeNames(true, "performer"), len(b.Performers), map[int]bool{}
	if table.RefuseHints(t, false, heading.PerformerHints); roles == 0 {
		t.Fail(fmt.Errorf("none of %s is a capacity, a cost, required or excluded; name one, as in --columns capacity=HEADER", t.HeaderList()))
	}
	t.IsName = b.performers.has
	for row := range t.Data {
		t.CheckWidth(row)
		i := b.performer(t, row, name, row.Cell(name))
		describe(&b.Performers[i], row)
		described[i] = true
	}
	noteMatches(t, "performer", before, len(b.Performers), len(described))
}

func (b *reader) describeTasks(t *table.Table) {
	describe := b.taskColumns(t, true)
	name, before, described := t.TakeNames(true, "task", "performer"), len(b.Tasks), map[int]bool{}
	t.IsName = b.tasks.has
	table.RefuseHints(t, false, heading.TaskHints, weightHints(t))
	switch {
	case t.Header.Number == 0 && !b.tasks.has(t.Sample[0].Cell(name)):
		t.FailAt(t.Sample[0], name, "is %q a header or a task? Give --columns name=%s if it is the header; if not, add the header \"task\"",
			t.Sample[0].Cell(name), input.Argument(t.Sample[0].Cell(name)))
	case t.Header.Number > 0 && b.tasks.has(t.Header.Cell(name)) && !heading.IsKnown(t.Header.Cell(name)) && len(t.FreeColumns()) > 0:
		t.FailAt(t.Header, name, "%q is a task, so the table seems to have no header; add one, such as task,demand", t.Header.Cell(name))
	}
	for row := range t.Data {
		t.CheckWidth(row)
		j := b.task(t, row, name, row.Cell(name))
		describe(&b.Tasks[j], row)
		described[j] = true
	}
	noteMatches(t, "task", before, len(b.Tasks), len(described))
}

// needCosts refuses a missing cost beside real ones, since the default of 1 would make a bargain of it.
func (b *builder) needCosts(t *table.Table) {
	priced := slices.IndexFunc(b.Performers, func(p problem.Performer) bool { return p.Price() != 1 })
	blank := slices.IndexFunc(b.Performers, func(p problem.Performer) bool { return p.Cost == nil && !p.Excluded })
	if priced >= 0 && blank >= 0 && !t.UnitCost {
		t.Fail(fmt.Errorf("%q has no cost, while %q costs %v; give it one, or ignore all costs with --unit-cost",
			b.Performers[blank].Name, b.Performers[priced].Name, b.Performers[priced].Price()))
	}
}

// noteMatches says how a side table's names met the main one's.
func noteMatches(t *table.Table, kind string, before, after, described int) {
	if added := after - before; added == described {
		t.Fail(fmt.Errorf("none of its names is a %s of the main table; check the file, or name their column with --columns name=HEADER", kind))
	} else if added > 0 {
		t.Note("%s added", text.Count(added, kind))
	}
	if missing := after - described; missing > 0 {
		t.Note("%s not in it", text.Count(missing, kind))
	}
	table.NoteUnused(t)
}
