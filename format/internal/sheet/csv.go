package sheet

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/muster/muster/internal/text"
)

const (
	mostCells = 1 << 20 // in a row
	sniffed   = 8 << 20 // bytes from which the separator is told
)

var errTooWide = fmt.Errorf("has over %d cells, the most that a row may have; check the file, or give it as pairs", mostCells)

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
		rowsOfWidth, seen, start := map[int]int{}, 0, separatedBy(content[:min(len(content), sniffed)], separator)
		for row := range start.Rows {
			width := len(row.Cells)
			if rowsOfWidth[width]++; width > 1 && cmp.Or(cmp.Compare(rowsOfWidth[width], bestRows), cmp.Compare(width, bestWidth)) > 0 {
				best, bestRows, bestWidth = separator, rowsOfWidth[width], width
			}
			if seen++; seen == 50 {
				break
			}
		}
		if bestRows == 0 && errors.Is(start.Err, errTooWide) {
			best = separator
		}
	}
	return separatedBy(content, best)
}

// FromFrame returns the sheet in the CSV of a DataFrame.
func FromFrame(content string) *Sheet {
	s := separatedBy(content, ',')
	s.Frame = true
	return s
}

// FromWords returns the sheet in text whose cells are separated by spaces.
func FromWords(content string) *Sheet { return separatedBy(content, ' ') }

func isLineEnd(b byte) bool { return b == '\n' || b == '\r' }

func separatedBy(content string, separator byte) *Sheet {
	s := &Sheet{Separator: separator}
	s.Rows = func(yield func(Row) bool) {
		row, filled, fences := Row{Number: 1}, false, 0
		for rest := content; rest != "" || len(row.Cells) > 0; {
			if len(row.Cells) == mostCells {
				s.Err = fmt.Errorf("row %d %w", row.Number, errTooWide)
				return
			}
			if rest != "" && rest[0] == separator {
				if rest = rest[1:]; separator != ' ' {
					row.Cells = append(row.Cells, "")
				}
				continue
			}
			cell, after, ok := cutCell(rest, separator)
			if !ok {
				s.Err = fmt.Errorf(`%s: a quote opens here and does not close at the cell's end; write a quote within quotes as ""`, s.Place(row.Number, len(row.Cells)))
				return
			}
			cell = text.Unguard(Trim(cell))
			if row.Cells, filled = append(row.Cells, cell), filled || cell != ""; after != "" && after[0] == separator {
				rest = after[1:]
				continue
			}
			// Of Markdown, only what is within the code fence counts, and not the rule under a table's header.
			switch {
			case strings.HasPrefix(row.Cells[0], "```") && row.Filled() == 1:
				if fences++; fences > 2 {
					s.Err = fmt.Errorf("row %d opens a second block of code; keep one table in a file", row.Number)
					return
				}
			case !filled || fences == 2 || separator == '|' && isRule(row):
			case !yield(row):
				return
			}
			rest = strings.TrimPrefix(strings.TrimPrefix(after, "\r"), "\n")
			row, filled = Row{Number: row.Number + 1, Cells: row.Cells[:0]}, false
		}
	}
	return s
}

// isRule reports whether a row is the line of dashes under the header of a Markdown table.
func isRule(row Row) bool {
	return !slices.ContainsFunc(row.Cells, func(cell string) bool { return cell != "" && (len(cell) < 3 || strings.Trim(cell, ":-") != "") })
}

// cutCell returns the first cell, and the rest from its separator or line end on.
func cutCell(rest string, separator byte) (cell, after string, ok bool) {
	end := 0
	for end < len(rest) && rest[end] != separator && !isLineEnd(rest[end]) {
		end++
	}
	if end > 0 && rest[0] != '"' && rest[0] != ' ' && rest[0] != '=' { // most cells
		return rest[:end], rest[end:], true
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
			after = strings.TrimLeftFunc(quoted[end+1:], func(r rune) bool { return r == '\u00a0' || r == ' ' && separator != ' ' })
			return strings.ReplaceAll(quoted[:end], `""`, `"`), after, after == "" || after[0] == separator || isLineEnd(after[0])
		}
	}
}
