package coverage

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/muster/muster/format/internal/sheet"
	"github.com/muster/muster/problem"
)

// fromCoveragePy reads what "coverage json --show-contexts" writes. pytest-cov adds a phase to each test's name, as in
// "test_a|run", and a test's phases count together. The empty context is code that runs outside any test.
func fromCoveragePy(data []byte, s *sheet.Sheet) (pairs []pair, err error) {
	var report struct {
		Meta struct {
			Branches bool `json:"branch_coverage"`
		}
		Files map[string]struct{ Contexts map[int][]string }
	}
	if err := json.Unmarshal(data, &report); err != nil {
		return nil, fmt.Errorf("this is not coverage.py's JSON (%w); write it again with coverage json --show-contexts", err)
	}
	for _, file := range slices.Sorted(maps.Keys(report.Files)) {
		contexts := report.Files[file].Contexts
		for _, line := range slices.Sorted(maps.Keys(contexts)) {
			covered := file + ":" + strconv.Itoa(line)
			for _, test := range contexts[line] {
				if at := strings.LastIndexByte(test, '|'); at >= 0 && slices.Contains([]string{"setup", "run", "teardown"}, test[at+1:]) {
					test = test[:at]
				}
				if test != "" {
					pairs = append(pairs, pair{test, covered})
				}
			}
		}
	}
	if len(pairs) == 0 {
		return nil, errors.New("the report does not say which test covers which line; run pytest --cov --cov-context=test, and then coverage json --show-contexts")
	}
	if report.Meta.Branches {
		s.Assumptions = []problem.Assumption{{Text: "Only the coverage of lines is kept, since coverage.py's JSON does not say which test takes which branch."}}
	}
	return pairs, nil
}
