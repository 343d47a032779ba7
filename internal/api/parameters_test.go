package api

import (
	"net/url"
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/internal/oracle"
	"github.com/muster/muster/problem"
)

func TestAQuestionSurvivesItsQuery(t *testing.T) {
	oracle.Check(t, 200, func(t *rapid.T) {
		sent := Overrides{AllowUnassigned: rapid.Bool().Draw(t, "allow"), Question: problem.Question{
			MaxTeam: rapid.Ptr(rapid.IntMin(0), true).Draw(t, "size"),
			Budget:  rapid.Ptr(rapid.Float64Range(0, 1e30), true).Draw(t, "budget"),
			Cover:   rapid.Ptr(rapid.Float64Range(0, 1), true).Draw(t, "cover"),
			Assign:  rapid.SampledFrom([]problem.Goal{"", problem.Nearest, problem.AnyWay}).Draw(t, "goal"),
		}}
		query, err := url.ParseQuery(sent.Parameters().Encode())
		if err != nil {
			t.Fatal(err)
		}
		var got Overrides
		if err := got.Parameters().Decode(query); err != nil || !reflect.DeepEqual(got, sent) {
			t.Fatalf("%v gives %+v, %v", query, got, err)
		}
	})
}

func TestABadParameterIsRefusedByName(t *testing.T) {
	for query, want := range map[string]string{
		"max_taem=3":                          "max_team",
		"max_team=three":                      `max_team is "three"; use a whole number`,
		"cover=95":                            "cover is",
		"copies=0":                            "copies is",
		"assign=" + strings.Repeat("a", 1001): "at most 1000 bytes",
	} {
		values, _ := url.ParseQuery(query)
		if err := new(Overrides).Parameters().Decode(values); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20s: got %v", query, err)
		}
	}
}

// Dividing by 100 would round twice, and make 0.007 of 0.7% only approximately.
func TestAPercentageIsExactlyItsShare(t *testing.T) {
	for given, want := range map[string]float64{"0.7%": 0.007, "95 %": 0.95, "100%": 1, "0.29": 0.29} {
		if got, err := ParseCover(given); err != nil || *got != want {
			t.Errorf("%q is not read as %v: %v", given, want, err)
		}
	}
}

func TestOverridesFillGapsAndOverruleMembership(t *testing.T) {
	in := &problem.Instance{
		Tasks:      []problem.Task{{Name: "plain"}, {Name: "split", Demand: 3}},
		Performers: []problem.Performer{{Name: "a", Capacity: new(1), Cost: new(5.0), Excluded: true}, {Name: "b", Required: true}},
	}
	want := &problem.Instance{
		Tasks:      []problem.Task{{Name: "plain", Copies: 2}, {Name: "split", Demand: 3}},
		Performers: []problem.Performer{{Name: "a", Capacity: new(1), Required: true}, {Name: "b", Capacity: new(4), Excluded: true}},
	}
	o := Overrides{Capacity: new(4), Copies: 2, UnitCost: true, Require: []string{"a"}, Exclude: []string{"b"}}
	err := o.Apply(in)
	if want.Assumptions = in.Assumptions; err != nil || len(in.Assumptions) != 1 || !reflect.DeepEqual(in, want) { // the copies do not reach the demand
		t.Errorf("got %+v, %v", in, err)
	}
	for want, o := range map[string]Overrides{
		"both required and excluded": {Require: []string{"a"}, Exclude: []string{"a"}},
		`no performer "c"`:           {Exclude: []string{"c"}},
		"nobody in the plan":         {Question: problem.Question{Keep: []problem.Member{{Performer: "c"}}}},
	} {
		if err := o.Apply(in); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
