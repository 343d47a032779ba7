package table

import (
	"slices"
	"strings"

	"github.com/muster/muster/format/internal/celltext"
	"github.com/muster/muster/format/internal/heading"
	"github.com/muster/muster/format/internal/sheet"
)

// TotalWords label a row or a column of totals.
var TotalWords = heading.WordsOf("total totals grandtotal subtotal sum summe gesamt итого всего")

// IsTotals reports whether a row is a word for a total, followed by nothing but numbers.
func IsTotals(row sheet.Row) bool {
	first := slices.IndexFunc(row.Cells, func(cell string) bool { return cell != "" })
	label := row.Cells[first]
	if len(label) < 3 || len(label) > 16 || !strings.ContainsRune("tsg", rune(label[0]|0x20)) && label[0] < 0xd0 { // this runs for every row
		return len(label) == len("count") && strings.EqualFold(label, "count") && row.Filled() > 1 && celltext.AllNumeric(row.Cells[first+1:])
	}
	return celltext.AllNumeric(row.Cells[first+1:]) && TotalWords.Has(heading.Key(label))
}

// NoteTotals says in the summary that a row of totals is left out. Only the first 50 such rows are mentioned.
func NoteTotals(t *Table, row sheet.Row) {
	const mostNoted = 50
	if t.totalRows++; t.totalRows <= mostNoted {
		t.Note("totals in row %d left out", row.Number)
	}
}
