package text

import (
	"encoding/csv"
	"io"
	"strings"
)

// WriteCSV writes rows as CSV in which a spreadsheet takes no cell for a formula. A cell that begins like one, such as =A1,
// gets an apostrophe before it. So does a cell such as '=A1, because Unguard would otherwise remove its own apostrophe.
func WriteCSV(w io.Writer, rows [][]string) error {
	out := csv.NewWriter(w)
	for _, row := range rows {
		guarded := make([]string, len(row))
		for k, cell := range row {
			if guarded[k] = cell; startsFormula(strings.TrimLeft(cell, "'")) {
				guarded[k] = "'" + cell
			}
		}
		_ = out.Write(guarded) // out.Error reports any failure below
	}
	out.Flush()
	return out.Error()
}

func startsFormula(cell string) bool {
	trimmed := strings.TrimLeft(cell, " ")
	return trimmed != "" && strings.ContainsRune("=+-@\t\r\n", rune(trimmed[0]))
}

// Unguard takes off the apostrophe that WriteCSV has put before a cell.
func Unguard(cell string) string {
	if strings.HasPrefix(cell, "'") && startsFormula(strings.TrimLeft(cell, "'")) {
		return cell[1:]
	}
	return cell
}
