package format

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/table"
	"github.com/muster/muster/internal/text"
)

// A sideTable is a table given by --performers, --tasks or --sites.
type sideTable struct {
	table     *table.Table
	fileNotes []string // from loading its file, such as the code page; they come last in the summary
}

// openSides opens the other tables with the main one's options, and leaves each table the entries of --columns whose
// header it has.
func openSides(main *table.Table) map[string]sideTable {
	sides, all := map[string]sideTable{}, []*table.Table{main}
	options := main.Options
	options.Sheet, options.Transpose, options.NoHeader, options.NoNames = "", false, false, false
	for k, r := range []io.Reader{main.Sites, main.Performers, main.Tasks} {
		side := []string{"sites", "performers", "tasks"}[k]
		if r == nil {
			continue
		}
		var t *table.Table
		f, err := input.Load(r, options)
		if err == nil {
			t, err = openTable(f, options, side)
		}
		if err != nil {
			main.Fail(fmt.Errorf("--%s: %w", side, err))
			return nil
		}
		sides[side], all = sideTable{t, f.Notes}, append(all, t)
	}
	for _, role := range slices.Sorted(maps.Keys(options.Columns)) {
		if name := options.Columns[role]; name != "" && !slices.ContainsFunc(all, func(t *table.Table) bool { return t.HasHeader(name) }) {
			var known, lists []string
			for _, t := range all {
				known, lists = append(known, t.Header.Cells...), append(lists, t.HeaderList())
			}
			main.Fail(fmt.Errorf("--columns names %q%s, but the columns are %s", name, text.Suggest(name, slices.Values(known)), strings.Join(lists, "; ")))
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

func (b *reader) readSide(main *table.Table, side string, read func(*table.Table)) {
	t := b.sides[side].table
	if t == nil || main.Failure() != nil {
		return
	}
	read(t)
	table.NoteIgnored(t)
	main.Note("--%s (%s)", side, strings.Join(append(t.Notes, b.sides[side].fileNotes...), ", "))
	if b.sideColumns = append(b.sideColumns, table.Layout(t)...); t.Failure() != nil {
		main.Fail(fmt.Errorf("--%s: %w", side, t.Failure()))
	}
}
