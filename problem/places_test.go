package problem_test

import (
	"math"
	"strings"
	"testing"

	"github.com/muster/muster/problem"
)

func TestAFaultyPlaceIsRefusedByName(t *testing.T) {
	for _, place := range []*problem.Place{nil, {X: 1e308}, {Y: math.NaN()}, {X: math.Inf(-1)}, {Geographic: true}} {
		in := &problem.Instance{
			AllPairs: true, Question: problem.Question{LeastRadius: true},
			Tasks: []problem.Task{{Name: "near", Place: &problem.Place{}}}, Performers: []problem.Performer{{Name: "far", Place: place}},
		}
		if err := in.Validate(); err == nil || !strings.Contains(err.Error(), `performer "far"`) {
			t.Errorf("%v: got %v", place, err)
		}
	}
}
