package coverage

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/muster/muster/format/internal/sheet"
	"github.com/muster/muster/problem"
)

// fromLCOV reads a tracefile. "TN:" names the test of the records that follow, and "SF:" their source file. "DA:LINE,COUNT" says how
// often the test ran a line, and "BRDA:LINE,BLOCK,BRANCH,COUNT" how often it took a branch. Other lines only sum those up.
func fromLCOV(data []byte, s *sheet.Sheet) (pairs []pair, err error) {
	var test, file string
	number, unnamed := 0, false
	for line := range bytes.Lines(data) {
		number++
		kind, value, _ := strings.Cut(strings.TrimSpace(string(line)), ":")
		switch fields := strings.Split(value, ","); kind {
		case "TN":
			test = value
		case "SF":
			file = value
		case "end_of_record":
			file = ""
		case "DA", "BRDA":
			last := map[string]int{"DA": 1, "BRDA": max(3, len(fields)-1)}[kind]
			count, err := strconv.ParseFloat(sheet.Row{Cells: fields}.Cell(last), 64)
			if file == "" || last >= len(fields) || err != nil && fields[last] != "-" {
				return nil, fmt.Errorf("line %d: %s needs a line and a count, after a line SF that names the file; write the tracefile again", number, kind)
			}
			covered := file + ":" + fields[0]
			if kind == "BRDA" {
				covered += " branch " + strings.Join(fields[1:last], ".")
			}
			if unnamed = unnamed || count > 0 && test == ""; count > 0 && test != "" {
				pairs = append(pairs, pair{test, covered})
			}
		}
	}
	switch {
	case len(pairs) == 0:
		return nil, errors.New("the tracefile does not say which test covers which line; capture each test with lcov --test-name NAME, and join the files")
	case file != "":
		return nil, fmt.Errorf("line %d: the tracefile ends without end_of_record; it may have been cut short", number)
	case unnamed:
		s.Assumptions = []problem.Assumption{{Text: "The records without a test's name are left out, so what only they cover need not be covered."}}
	}
	return pairs, nil
}
