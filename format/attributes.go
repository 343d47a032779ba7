package format

import (
	"fmt"

	"github.com/muster/muster/format/internal/builder"
	"github.com/muster/muster/format/internal/heading"
	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/table"
	"github.com/muster/muster/internal/text"
)

func (b *reader) describePerformers(t *table.Table) {
	describe := builder.PerformerColumns(t)
	roles := len(t.Roles)
	name, before, described := t.TakeNames(true, "performer"), len(b.Performers), map[int]bool{}
	if table.RefuseHints(t, false, heading.PerformerHints); roles == 0 {
		t.Fail(fmt.Errorf("none of %s is a capacity, a cost, required or excluded; name one, as in --columns capacity=HEADER", t.HeaderList()))
	}
	t.IsName = b.PerformerNames.Has
	for row := range t.Data {
		t.CheckWidth(row)
		i := b.AddPerformer(t, row, name, row.Cell(name))
		describe(&b.Performers[i], row)
		described[i] = true
	}
	noteMatches(t, "performer", before, len(b.Performers), len(described))
}

func (b *reader) describeTasks(t *table.Table) {
	describe := b.TaskColumns(t, true)
	name, before, described := t.TakeNames(true, "task", "performer"), len(b.Tasks), map[int]bool{}
	t.IsName = b.TaskNames.Has
	table.RefuseHints(t, false, heading.TaskHints, builder.WeightHints(t))
	switch {
	case t.Header.Number == 0 && !b.TaskNames.Has(t.Sample[0].Cell(name)):
		t.FailAt(t.Sample[0], name, "is %q a header or a task? Give --columns name=%s if it is the header; if not, add the header \"task\"",
			t.Sample[0].Cell(name), input.Argument(t.Sample[0].Cell(name)))
	case t.Header.Number > 0 && b.TaskNames.Has(t.Header.Cell(name)) && !heading.IsKnown(t.Header.Cell(name)) && len(t.FreeColumns()) > 0:
		t.FailAt(t.Header, name, "%q is a task, so the table seems to have no header; add one, such as task,demand", t.Header.Cell(name))
	}
	for row := range t.Data {
		t.CheckWidth(row)
		j := b.AddTask(t, row, name, row.Cell(name))
		describe(&b.Tasks[j], row)
		described[j] = true
	}
	noteMatches(t, "task", before, len(b.Tasks), len(described))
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
