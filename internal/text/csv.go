package text

import (
	"encoding/csv"
	"io"
	"strings"
)

// WriteCSV writes rows that a spreadsheet cannot take for formulas: a cell that begins like one gets an
// apostrophe before it. So does a cell that would otherwise lose an apostrophe of its own to Unguard.
func WriteCSV(w io.Writer, rows [][]string) error {
	out := csv.NewWriter(w)
	for _, row := range rows {
		guarded := make([]string, len(row))
		for k, cell := range row {
			if guarded[k] = cell; startsFormula(strings.TrimLeft(cell, "'")) {
				guarded[k] = "'" + cell
			}
		}
		_ = out.Write(guarded) // Error reports it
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
