package show

import (
	"fmt"
	"io"

	"github.com/muster/muster/bnb/paper"
	"github.com/muster/muster/internal/decimal"
)

// Bounds prints the paper's bounds and the default method's.
func Bounds(w io.Writer, b *paper.Bounds, asJSON bool) error {
	if asJSON {
		return printJSON(w, b)
	}
	table := newTable(w)
	fmt.Fprintf(table, "L1\t%s\tall the work over the largest capacity\n", decimal.String(b.L1))
	fmt.Fprintf(table, "L2\t%s\tthe fewest performers whose capacities add up to the work\n", decimal.String(b.L2))
	fmt.Fprintf(table, "LP\t%s\tthe linear program (8)-(11)\n", decimal.String(b.LP))
	fmt.Fprintf(table, "Hall\t%s\tthe default method's root, with Hall cuts\n\n", decimal.String(b.Hall))
	fmt.Fprintln(table, map[string]string{
		"":               "Neither special case holds: some capacity is above 1, and some can bind.",
		"transportation": "Special case: every capacity is 1, so this is a transportation problem.",
		"set cover":      "Special case: no capacity can bind, so this is a set cover.",
	}[b.SpecialCase])
	if b.Estimated {
		fmt.Fprintln(table, "LP and Hall are valid but not solved to the end: the instance is too large, or the time too short.")
	}
	return table.Flush()
}
