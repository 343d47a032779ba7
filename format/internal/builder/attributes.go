package builder

import (
	"cmp"

	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/sheet"
	"github.com/muster/muster/format/internal/table"
	"github.com/muster/muster/problem"
)

// Merge returns the value to keep when a row gives a property, such as a cost, that an earlier row may have given as old. If
// the two differ, --repeats chooses, and without that flag the table is refused.
func Merge[T comparable](t *table.Table, row sheet.Row, column int, whose, what string, old *T, value T) *T {
	switch {
	case old == nil || t.Repeats == "last":
		return new(value)
	case *old != value && t.Repeats == "" && what == "place":
		t.FailAt(row, column, "%q has the place %v here, and %v before. If they are two places, number them all with --columns name= ; "+
			"if they are one, choose with --repeats first or --repeats last", whose, value, *old)
	case *old != value && t.Repeats == "" && what == "cost" && t.Assigned("task") != table.NoColumn:
		t.FailAt(row, column, "%q has the cost %v here, and %v before. A cost is paid once for a member, so correct one; muster cannot count a price for each pair, "+
			"and --ignore %s leaves such a column out", whose, value, *old, input.ListArgument(t.Header.Cell(column)))
	case *old != value && t.Repeats == "":
		t.FailAt(row, column, "%q has the %s %v here, and %v before; correct one, or choose with --repeats first or --repeats last", whose, what, value, *old)
	}
	return old
}

// PerformerColumns takes the columns that describe performers, such as capacity and cost. It returns a function that copies
// them from a row to a performer.
func PerformerColumns(t *table.Table) func(*problem.Performer, sheet.Row) {
	capacity, cost, required, excluded := t.Take("capacity"), t.Take("cost"), t.Take("required"), t.Take("excluded")
	available, status := t.Take("available"), t.Take("status")
	return func(p *problem.Performer, row sheet.Row) {
		if row.Cell(capacity) != "" {
			p.Capacity = Merge(t, row, capacity, p.Name, "capacity", p.Capacity, t.Whole(row, capacity, "capacity"))
		}
		if row.Cell(cost) != "" {
			p.Cost = Merge(t, row, cost, p.Name, "cost", p.Cost, t.Amount(row, cost, "cost"))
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

// TaskColumns takes the columns of demand and copies, and that of weights if weights is set. It returns a function that
// copies them from a row to a task.
func (b *Builder) TaskColumns(t *table.Table, weights bool) func(*problem.Task, sheet.Row) {
	demand, copies, weight := t.Take("demand"), t.Take("copies"), table.NoColumn
	if weights {
		weight = takeWeights(t)
	}
	return func(task *problem.Task, row sheet.Row) {
		ReadUnits(t, task, "demand", row, demand)
		ReadUnits(t, task, "copies", row, copies)
		b.ReadWeight(t, task, row, weight)
	}
}

// ReadUnits sets a task's demand or its copies, as what says, from a cell that may be empty.
func ReadUnits(t *table.Table, task *problem.Task, what string, row sheet.Row, column int) {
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
	*field = cmp.Or(*Merge(t, row, column, task.Name, what, old, t.Whole(row, column, what)), noDemand)
}
