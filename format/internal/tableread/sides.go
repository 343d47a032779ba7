package tableread

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/muster/muster/format/internal/builder"
	"github.com/muster/muster/format/internal/heading"
	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/suspect"
	"github.com/muster/muster/format/internal/table"
	"github.com/muster/muster/internal/text"
)

// describePerformers reads the side table of --performers.
func (r *reader) describePerformers(t *table.Table) {
	if t.Format == input.Coverage {
		takeDurations(t)
	}
	r.describes(t, suspect.Subject{Performers: true})
	describe := builder.PerformerColumns(t)
	roles := len(t.Roles)
	name, before, described := t.TakeNames(true, "performer"), len(r.Performers), map[int]bool{}
	if table.RefuseHints(t, false, heading.PerformerHints); roles == 0 {
		t.Fail(fmt.Errorf("none of %s is a capacity, a cost, required or excluded; name one, as in --columns capacity=HEADER", t.HeaderList()))
	}
	t.IsName = r.PerformerNames.Has
	for row := range t.Data {
		t.CheckWidth(row)
		i := r.AddPerformer(t, row, name, row.Cell(name))
		describe(&r.Performers[i], row)
		described[i] = true
	}
	noteMatches(t, "performer", r.PerformerNames.Spellings, before, described, t.Assigned("capacity"))
}

// describeTasks reads the side table of --tasks.
func (r *reader) describeTasks(t *table.Table) {
	r.describes(t, suspect.Subject{Tasks: true})
	describe := r.TaskColumns(t, true)
	name, before, described := t.TakeNames(true, "task", "performer"), len(r.Tasks), map[int]bool{}
	t.IsName = r.TaskNames.Has
	table.RefuseHints(t, false, heading.TaskHints, builder.WeightHints(t))
	switch {
	case t.Header.Number == 0 && !r.TaskNames.Has(t.Sample[0].Cell(name)):
		t.FailAt(t.Sample[0], name, "is %q a header or a task? Give --columns name=%s if it is the header; if not, add the header \"task\"",
			t.Sample[0].Cell(name), input.Argument(t.Sample[0].Cell(name)))
	case t.Header.Number > 0 && r.TaskNames.Has(t.Header.Cell(name)) && !heading.IsKnown(t.Header.Cell(name)) && len(t.FreeColumns()) > 0:
		t.FailAt(t.Header, name, "%q is a task, so the table seems to have no header; add one, such as task,demand", t.Header.Cell(name))
	}
	for row := range t.Data {
		t.CheckWidth(row)
		j := r.AddTask(t, row, name, row.Cell(name))
		describe(&r.Tasks[j], row)
		described[j] = true
	}
	noteMatches(t, "task", r.TaskNames.Spellings, before, described, max(t.Assigned("demand"), t.Assigned("copies")))
}

// noteMatches notes how many names a side table added, and how many it did not mention. It fails if the side table shares no
// name with the main table. names has all names of this kind, of which the first so many were there before, and described has the
// numbers of those in the side table. limit is a column whose absence for some names would change the answer, or NoColumn.
//
// A side table that both adds a name and lacks one has probably spelt it otherwise. One that lacks only a few names has probably
// forgotten them, whereas one that lacks most lists exceptions.
func noteMatches(t *table.Table, kind string, names []string, before int, described map[int]bool, limit int) {
	var lacking []string
	for k, name := range names[:before] {
		if !described[k] {
			lacking = append(lacking, name)
		}
	}
	switch added := names[before:]; {
	case len(lacking) > 0 && len(added) > 0:
		t.Assume("", "The table lacks %s, and adds %s, taken for a different %s. If they are the same, spell them alike.", input.Quoted(lacking, 3), input.Quoted(added, 3), kind)
	case len(lacking) > 0 && 2*len(lacking) < before && limit != table.NoColumn && !t.Sheet.Frame:
		t.Assume("", "The table lacks %s, so %q does not apply there. If that is right, add the name with an empty cell.", input.Quoted(lacking, 3), input.Header(t.Header.Cell(limit)))
	}
	if added := len(names) - before; added == len(described) {
		t.Fail(fmt.Errorf("none of its names is a %s of the main table; check the file, or name their column with --columns name=HEADER", kind))
	} else if added > 0 {
		t.Note("%s added", text.Count(added, kind))
	}
	if len(lacking) > 0 {
		t.Note("%s not in it", text.Count(len(lacking), kind))
	}
	table.NoteUnused(t)
}

// sideFlags are the flags that give side tables, without dashes.
var sideFlags = []string{"sites", "performers", "tasks"}

// A sideTable is a table given by --performers, --tasks or --sites.
type sideTable struct {
	table     *table.Table
	fileNotes []string // from loading its file, such as the code page; they come last in the summary
}

// openSides opens the side tables with the main table's options. One --columns serves all the tables, so each table keeps
// only the entries whose header it has.
func openSides(main *table.Table) map[string]sideTable {
	sides, all := map[string]sideTable{}, []*table.Table{main}
	options := main.Options
	options.Sheet, options.Transpose, options.NoHeader, options.NoNames = "", false, false, false
	for k, r := range []io.Reader{main.Sites, main.Performers, main.Tasks} {
		side := sideFlags[k]
		if r == nil {
			continue
		}
		var t *table.Table
		f, err := input.Load(r, options)
		if err == nil {
			t, err = open(f, options, side)
		}
		if err != nil {
			main.Fail(fmt.Errorf("--%s: %w", side, err))
			return nil
		}
		sides[side], all = sideTable{t, f.Notes}, append(all, t)
	}
	for _, role := range slices.Sorted(maps.Keys(options.Columns)) {
		name := options.Columns[role]
		if name == "" || slices.ContainsFunc(all, func(t *table.Table) bool { return t.HasHeader(name) }) {
			continue
		}
		if slices.Contains([]string{"demand", "copies", "weight"}, role) && main.LabelsRow(name) {
			main.RowRoles[strings.ToLower(strings.TrimSpace(name))] = role
		} else {
			var known, lists []string
			for _, t := range all {
				known, lists = append(known, t.Header.Cells...), append(lists, t.HeaderList())
			}
			main.Fail(fmt.Errorf("--columns names %q%s, but the columns are %s", name, text.Suggest(name, slices.Values(known)), strings.Join(lists, "; ")))
		}
	}
	main.Strays = map[string]bool{}
	for _, name := range options.Ignore {
		if !slices.ContainsFunc(all, func(t *table.Table) bool { return t.HasHeader(name) }) {
			main.Strays[name] = false
		}
	}
	for _, t := range all {
		t.Columns = maps.Clone(options.Columns)
		maps.DeleteFunc(t.Columns, func(role, name string) bool {
			return name == "" && t != main && role != "weight" || name != "" && !t.HasHeader(name)
		})
	}
	return sides
}

// readSide calls read on a side table, if it was given, and adds its notes and its error to the main table's.
func (r *reader) readSide(main *table.Table, side string, read func(*table.Table)) {
	t := r.sides[side].table
	if t == nil || main.Failure() != nil {
		return
	}
	read(t)
	table.NoteIgnored(t)
	main.Note("--%s (%s)", side, strings.Join(append(t.Notes, r.sides[side].fileNotes...), ", "))
	if r.sideColumns = append(r.sideColumns, table.Layout(t)...); t.Failure() != nil {
		main.Fail(fmt.Errorf("--%s: %w", side, t.Failure()))
	}
}
