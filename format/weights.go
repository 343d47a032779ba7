package format

import (
	"github.com/muster/muster/format/internal/builder"
	"github.com/muster/muster/format/internal/heading"
	"github.com/muster/muster/format/internal/table"
)

// Weights bear on the answer only where work may stay undone. So nothing about them is refused unless Weighted says that.

// weighsTasks reports whether a table of pairs has its tasks' weights. There "weight" may as well be the value of a pair.
func weighsTasks(t *table.Table, task int) bool {
	columns := builder.WeightColumns(t)
	if t.Columns["weight"] != "" || len(columns) != 1 {
		return len(columns) == 1
	}
	valued := t.Find("value") != table.NoColumn || t.Radius != "" && measureColumn(t) != table.NoColumn
	return !table.VariesWithin(t, columns[0], task) && (valued || !t.FiltersValues() && heading.Key(t.Header.Cell(columns[0])) != "weight")
}
