package format

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/internal/text"
)

// openSides opens the other tables with the main one's options, and leaves each table the entries of --columns whose
// header it has.
func openSides(main *table) map[string]*table {
	sides, all := map[string]*table{}, []*table{main}
	options := main.Options
	options.Sheet, options.Transpose, options.NoHeader, options.NoNames = "", false, false, false
	for k, r := range []io.Reader{main.Sites, main.Performers, main.Tasks} {
		side := []string{"sites", "performers", "tasks"}[k]
		if r == nil {
			continue
		}
		f, err := input.Load(r, options)
		if err == nil {
			sides[side], err = openTable(f, options, side)
		}
		if err != nil {
			main.fail(fmt.Errorf("--%s: %w", side, err))
			return nil
		}
		sides[side].closing, all = f.Notes, append(all, sides[side])
	}
	for _, role := range slices.Sorted(maps.Keys(options.Columns)) {
		if name := options.Columns[role]; name != "" && !slices.ContainsFunc(all, func(t *table) bool { return t.hasHeader(name) }) {
			var known, lists []string
			for _, t := range all {
				known, lists = append(known, t.header.Cells...), append(lists, t.headers())
			}
			main.fail(fmt.Errorf("--columns names %q%s, but the columns are %s", name, text.Suggest(name, slices.Values(known)), strings.Join(lists, "; ")))
		}
	}
	for _, t := range all {
		t.Columns = maps.Clone(options.Columns)
		maps.DeleteFunc(t.Columns, func(role, name string) bool {
			return name == "" && t != main && role != "weight" || name != "" && !t.hasHeader(name)
		})
	}
	return sides
}

func (b *builder) readSide(main *table, side string, read func(*table)) {
	t := b.sides[side]
	if t == nil || main.failure() != nil {
		return
	}
	read(t)
	t.noteIgnored()
	main.note("--%s (%s)", side, strings.Join(append(t.notes, t.closing...), ", "))
	if b.sideColumns = append(b.sideColumns, t.layout()...); t.failure() != nil {
		main.fail(fmt.Errorf("--%s: %w", side, t.failure()))
	}
}
