package lower_test

import (
	"maps"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/bnb/internal/enginetest"
	"github.com/muster/muster/bnb/internal/evaluate"
	"github.com/muster/muster/bnb/internal/lower"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/internal/oracle"
	"github.com/muster/muster/problem"
)

func TestLiftingGivesBackTheUsersNamesAndDecimals(t *testing.T) {
	m, err := lower.Of(&problem.Instance{
		Tasks: []problem.Task{{Name: "plain"}, {Name: "bulky", Demand: 5}},
		Performers: []problem.Performer{
			{Name: "ann", Tasks: []int{1, 0}, Cost: new(12.5)},
			{Name: "bob", Tasks: []int{1}, Cost: new(0.25), Required: true},
		},
	})
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(m.Cost, []int64{1250, 0}) || m.RequiredCost() != 25 || m.LiftCost([]int32{0, 1}) != 12.75 || m.LiftObjective(1275) != 12.75 {
		t.Errorf("costs %v, with %d for the required performer", m.Cost, m.RequiredCost())
	}
	want := problem.Member{Performer: "ann", Tasks: []string{"plain", "bulky"}, Units: map[string]int{"bulky": 3}}
	if got := m.LiftMember(0, []int64{1, 3}); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if got := m.LiftUnassigned([]int64{0, 2}); !maps.Equal(got, map[string]int{"bulky": 2}) || m.LiftUnassigned([]int64{0, 0}) != nil {
		t.Errorf("unassigned: %v", got)
	}
}

// Lowering forces free performers into the team, which must not change the optimum.
func TestTheModelHasTheInstancesOptimum(t *testing.T) {
	oracle.Check(t, 300, func(t *rapid.T) {
		c := enginetest.Any(t)
		m, _ := lower.Of(c.Instance)
		objective, valid := evaluate.For(m.Model).Objective(c.Teams[0].Members)
		if got, want := m.LiftObjective(objective+m.RequiredCost()), oracle.Teams(c.Instance)[0].Objective; !valid || got != want {
			t.Fatalf("the model's best team has the objective %v (valid: %t), but the instance's optimum is %v", got, valid, want)
		}
	})
}

func TestTheSecondSearchAdmitsExactlyTheOptimalTeamsAndCountsTheirNewcomers(t *testing.T) {
	oracle.Check(t, 200, func(t *rapid.T) {
		c := enginetest.Any(t)
		c.Instance.Keep = oracle.Earlier(t, c.Instance)
		m, err := lower.Of(c.Instance)
		if err != nil {
			t.Fatal(err)
		}
		second := evaluate.For(m.FewestNewcomers(c.Optimum() + m.RequiredCost()).Model)
		for _, team := range c.Teams[:min(len(c.Teams), 50)] {
			optional := slices.DeleteFunc(slices.Clone(team.Members), func(i int32) bool { return c.Instance.Performers[i].Required })
			newcomers, valid := second.Objective(team.Members)
			if valid != (team.Objective == c.Optimum()) || valid && newcomers != model.Sum(m.Newcomer, optional) {
				t.Fatalf("team %+v, where the optimum is %d: valid %t, with %d newcomers", team, c.Optimum(), valid, newcomers)
			}
		}
	})
}
