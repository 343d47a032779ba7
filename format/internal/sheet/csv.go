package sheet

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/muster/muster/internal/text"
)

// FromText returns the sheet in CSV text, whose separator it works out.
//
// encoding/csv does not do here: it refuses both 5" and a space before a quote, or else lets an open quote swallow
// the rest of the file, and it takes no bare CR for a line end.
func FromText(content string) *Sheet {
	if rest, declared := strings.CutPrefix(content, "sep="); declared && len(rest) > 1 && isLineEnd(rest[1]) {
		return separatedBy(rest[1:], rest[0])
	}
	// The right separator gives the most rows of one width.
	best, bestRows, bestWidth := byte(','), 0, 0
	for _, separator := range []byte("\t;,|") {
		rowsOfWidth, seen := map[int]int{}, 0
		for row := range separatedBy(content, separator).Rows {
			width := len(row.Cells)
			if rowsOfWidth[width]++; width > 1 && cmp.Or(cmp.Compare(rowsOfWidth[width], bestRows), cmp.Compare(width, bestWidth)) > 0 {
				best, bestRows, bestWidth = separator, rowsOfWidth[width], width
			}
			if seen++; seen == 50 {
				break
			}
		}
	}
	return separatedBy(content, best)
}

func isLineEnd(b byte) bool { return b == '\n' || b == '\r' }

func separatedBy(content string, separator byte) *Sheet {
	s := &Sheet{Separator: separator}
	s.Rows = func(yield func(Row) bool) {
		row := Row{Number: 1}
		for rest := content; rest != "" || len(row.Cells) > 0; {
			cell, after, ok := cutCell(rest, separator)
			if !ok {
				s.Err = fmt.Errorf(`%s: a quote opens here and does not close at the cell's end; write a quote within quotes as ""`, s.Place(row.Number, len(row.Cells)))
				return
			}
			if row.Cells = append(row.Cells, text.Unguard(trim(cell))); after != "" && after[0] == separator {
				rest = after[1:]
				continue
			}
			if row.Filled() > 0 && !yield(row) {
				return
			}
			rest = strings.TrimPrefix(strings.TrimPrefix(after, "\r"), "\n")
			row = Row{Number: row.Number + 1, Cells: row.Cells[:0]}
		}
	}
	return s
}

// cutCell returns the first cell, and the rest from its separator or line end on.
func cutCell(rest string, separator byte) (cell, after string, ok bool) {
	end := 0
	for end < len(rest) && rest[end] != separator && !isLineEnd(rest[end]) {
		end++
	}
	// Exports write ="007" to keep a spreadsheet from taking it for a number.
	quoted, isQuoted := strings.CutPrefix(strings.TrimPrefix(strings.TrimLeft(rest, " "), "="), `"`)
	if !isQuoted {
		return rest[:end], rest[end:], true
	}
	for end = 0; ; end += 2 {
		next := strings.IndexByte(quoted[end:], '"')
		if end += next; next < 0 {
			return "", "", false
		}
		if !strings.HasPrefix(quoted[end+1:], `"`) {
			after = strings.TrimLeft(quoted[end+1:], " \u00a0")
			return strings.ReplaceAll(quoted[:end], `""`, `"`), after, after == "" || after[0] == separator || isLineEnd(after[0])
		}
	}
}
