package suspect

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/internal/oracle"
)

func TestALineOfSumsIsFoundAtEitherEnd(t *testing.T) {
	oracle.Check(t, 200, func(t *rapid.T) {
		width := rapid.IntRange(3, 6).Draw(t, "width")
		lines, sums := make([][]cell, rapid.IntRange(3, 6).Draw(t, "lines")), make([]cell, width)
		for k := range lines {
			for column := range sums {
				value := float64(rapid.IntRange(1, 9).Draw(t, "value"))
				lines[k], sums[column] = append(lines[k], cell{value, true, 0.5}), cell{sums[column].value + value, true, 0.5}
			}
		}
		at := rapid.SampledFrom([]int{0, len(lines)}).Draw(t, "at")
		if found := summariesOf(slices.Insert(lines, at, sums), false); found[at].Kind != "sum" {
			t.Fatalf("got %v", found)
		}
	})
}

func TestMarksNeverSumUpOthers(t *testing.T) {
	oracle.Check(t, 200, func(t *rapid.T) {
		mark := rapid.Map(rapid.SampledFrom([]string{"0", "1", "x", ""}), parseCell)
		if found := summariesOf(rapid.SliceOfN(rapid.SliceOfN(mark, 4, 4), 3, 8).Draw(t, "lines"), false); found != nil {
			t.Fatalf("got %v", found)
		}
	})
}

func TestAMarkJoinsNamesOnlyIfItsPiecesTurnUpElsewhere(t *testing.T) {
	oracle.Check(t, 200, func(t *rapid.T) {
		joiner := rapid.SampledFrom([]string{"/", "+", "&", "·", "-", " og "}).Draw(t, "joiner")
		var names []string
		for k := range rapid.IntRange(1, 5).Draw(t, "names") {
			names = append(names, fmt.Sprintf("left%c%sright%[1]c", 'a'+k, joiner))
		}
		if found, exists := FindJoined(names); exists {
			t.Fatalf("got %+v", found)
		}
		if found, _ := FindJoined(append(names, "lefta", "righta")); found.By != strings.TrimSpace(joiner) {
			t.Fatalf("got %+v", found)
		}
	})
}
