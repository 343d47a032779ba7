package format

import (
	"cmp"
	"slices"

	"github.com/muster/muster/format/internal/celltext"
	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/sheet"
)

// acceptLists reports whether --accept names a cell's value itself, as opposed to a comparison that it passes.
func (t *table) acceptLists(cell string) bool {
	return slices.ContainsFunc(t.Accept, func(value string) bool { return celltext.Key(value) == celltext.Key(cell) })
}

// acceptsOnlyNo reports whether --accept is given, and lists nothing but words for no.
func (t *table) acceptsOnlyNo() bool {
	return len(t.Accept) > 0 && !slices.ContainsFunc(t.Accept, func(value string) bool {
		c, compares := parseComparison(value)
		return !celltext.IsRefusal(value) && celltext.Key(value) != "none" && (!compares || c.passes(1))
	})
}

func (t *table) truth(row sheet.Row, column int, what string) bool {
	key := celltext.Key(cmp.Or(row.ExactCell(column), row.Cell(column)))
	truth, known := celltext.Marks[key]
	if !known && key != "none" || celltext.Crosses.Has(key) {
		t.failAt(row, column, "%s is %q; use yes or no", what, input.Excerpt(row.Cell(column)))
	}
	return truth
}
