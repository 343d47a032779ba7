package coverage

import (
	"encoding/json"
	"fmt"
	"maps"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/internal/oracle"
)

func TestBothReportsGiveThePairsThatWereRun(t *testing.T) {
	oracle.Check(t, 100, func(t *rapid.T) {
		want, contexts, tracefile := map[pair]bool{}, map[int][]string{}, ""
		for test := range rapid.IntRange(1, 4).Draw(t, "tests") {
			tracefile += fmt.Sprintf("TN:t%d\nSF:a\n", test)
			for line := range 5 {
				count := rapid.IntRange(max(0, 1-line), 2).Draw(t, "count")
				if tracefile += fmt.Sprintf("DA:%d,%d\n", line, count); count > 0 {
					want[pair{fmt.Sprint("t", test), fmt.Sprint("a:", line)}] = true
					contexts[line] = append(contexts[line], "", fmt.Sprintf("t%d|run", test))
				}
			}
			tracefile += "end_of_record\n"
		}
		report, _ := json.Marshal(map[string]any{"files": map[string]any{"a": map[string]any{"contexts": contexts}}})
		for _, data := range [][]byte{report, []byte(tracefile)} {
			s, err := Pairs(data)
			got := map[pair]bool{}
			for row := range s.Rows {
				got[pair{row.Cell(0), row.Cell(1)}] = true
			}
			if delete(got, pair{"test", "covered"}); err != nil || !Starts(data) || !maps.Equal(got, want) {
				t.Fatalf("%s gave %v, %v", data, got, err)
			}
		}
	})
}
