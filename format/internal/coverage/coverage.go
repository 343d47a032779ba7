// Package coverage reads which lines of code each test covers, from coverage.py's JSON or from lcov. The tests are the performers
// and the lines are the tasks, so a smallest team is the fewest tests that keep the coverage. A line that no named test covers is no task.
package coverage

import (
	"bytes"
	"regexp"

	"github.com/muster/muster/format/internal/sheet"
)

var start = regexp.MustCompile(`^\s*(?:(?:TN|SF):.*[\r\n]+\s*(?:TN|SF|FN|FNL|FNF|DA|VER):|\{\s*"(?:meta"\s*:\s*\{[^}]*"show_contexts"|files"\s*:\s*\{))`)

// Starts reports whether a file that begins so is a report of coverage.
func Starts(data []byte) bool { return start.Match(data) }

// pair says that a test covers a line or a branch, such as "app.py:12".
type pair struct{ test, covered string }

// Pairs returns a sheet with a header, and then a row for each test and each thing that it covers.
func Pairs(data []byte) (*sheet.Sheet, error) {
	s, read := &sheet.Sheet{}, fromLCOV
	if bytes.HasPrefix(bytes.TrimSpace(data), []byte("{")) {
		read = fromCoveragePy
	}
	pairs, err := read(data, s)
	s.Rows = func(yield func(sheet.Row) bool) {
		row := sheet.Row{Number: 1, Cells: []string{"test", "covered"}}
		for k := 0; yield(row) && k < len(pairs); k++ {
			row.Number, row.Cells[0], row.Cells[1] = k+2, pairs[k].test, pairs[k].covered
		}
	}
	return s, err
}
