package format

import (
	"slices"

	"github.com/muster/muster/format/internal/celltext"
	"github.com/muster/muster/format/internal/table"
)

// acceptsOnlyNo reports whether --accept is given, and lists nothing but words for no.
func acceptsOnlyNo(t *table.Table) bool {
	return len(t.Accept) > 0 && !slices.ContainsFunc(t.Accept, func(value string) bool {
		c, compares := parseComparison(value)
		return !celltext.IsRefusal(value) && celltext.Key(value) != "none" && (!compares || c.passes(1))
	})
}
