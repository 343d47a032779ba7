package number

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/internal/oracle"
	"github.com/muster/muster/problem"
)

func TestRoundingMovesTheCostsByLessThanItsNoteSays(t *testing.T) {
	oracle.Check(t, 200, func(t *rapid.T) {
		in := &problem.Instance{}
		var costs []float64
		for i, n := range append(rapid.SliceOfN(rapid.IntRange(1, 1e6), 1, 9).Draw(t, "sevenths"), 1, 7000) {
			costs = append(costs, float64(n)/7)
			in.Performers = append(in.Performers, problem.Performer{Name: strconv.Itoa(i), Cost: new(costs[i])})
		}
		notes, moved := RoundCosts(in), 0.0
		if err := in.Validate(); err != nil || len(notes) != 1 {
			t.Fatalf("got %q, %v", notes, err)
		}
		for i, cost := range costs {
			moved += math.Abs(in.Performers[i].Price() - cost)
		}
		if bound, err := strconv.ParseFloat(notes[0][strings.LastIndex(notes[0], " ")+1:], 64); err != nil || moved >= bound {
			t.Fatalf("the costs moved by %v, but the note is %q", moved, notes[0])
		}
	})
}

func TestWhichWordsAreCostsAndWholeNumbers(t *testing.T) {
	for word, want := range map[string][2]bool{
		"3": {true, true}, "3.0": {true, true}, "1e3": {true, true}, "0.5": {true, false}, "-1": {false, true}, "1e-999": {}, "NaN": {}, "inf": {}, "": {},
	} {
		_, err := ParseCost(word)
		if _, isWhole := ParseWhole(word); [2]bool{err == nil, isWhole} != want {
			t.Errorf("%q: as a cost %v, whole %v", word, err, isWhole)
		}
	}
}
