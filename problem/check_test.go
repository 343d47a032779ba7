package problem_test

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/muster/muster/problem"
)

func solved() (*problem.Instance, *problem.Result) {
	in := &problem.Instance{
		Tasks: []problem.Task{{Name: "api"}, {Name: "audit", Copies: 2}, {Name: "tickets", Demand: 3}},
		Performers: []problem.Performer{
			{Name: "north", Capacity: new(3), Tasks: []int{0, 1, 2}, Cost: new(0.1)},
			{Name: "south", Tasks: []int{1, 2}, Cost: new(0.2)},
			{Name: "east", Tasks: []int{0}},
		},
	}
	return in, &problem.Result{Status: problem.Optimal, Objective: new(0.3), LowerBound: 0.3, Team: []problem.Member{
		{Performer: "north", Tasks: []string{"api", "audit", "tickets"}, Units: map[string]int{"tickets": 1}},
		{Performer: "south", Tasks: []string{"audit", "tickets"}, Units: map[string]int{"tickets": 2}},
	}}
}

func ExampleCheck() {
	in, result := solved()
	fmt.Println(problem.Check(in, result))
	in.Performers[0].Capacity = new(2)
	fmt.Println(problem.Check(in, result))
	// Output:
	// <nil>
	// performer "north" takes 3 units, above its capacity of 2
}

func TestCheckFindsEachFault(t *testing.T) {
	type (
		I = problem.Instance
		R = problem.Result
	)
	for want, spoil := range map[string]func(*I, *R){
		"is required":         func(in *I, _ *R) { in.Performers[2].Required = true },
		"is excluded":         func(in *I, _ *R) { in.Performers[0].Excluded = true },
		"cannot do":           func(_ *I, r *R) { r.Team[1].Tasks = append(r.Team[1].Tasks, "api") },
		"in the team twice":   func(_ *I, r *R) { r.Team = append(r.Team, r.Team[1]) },
		"not in the instance": func(_ *I, r *R) { r.Team[1].Performer = "west" },
		"gets 2 of the 3":     func(_ *I, r *R) { r.Team[1].Units["tickets"] = 1 },
		"it may take 1 to 1":  func(_ *I, r *R) { r.Team[1].Units["audit"] = 2 },
		"the team costs 0.3":  func(_ *I, r *R) { r.Objective = new(0.2) },
		"is below":            func(_ *I, r *R) { r.LowerBound = 0.2 },
		"is above":            func(_ *I, r *R) { r.LowerBound, r.Status = 0.4, problem.Feasible },
		"has room": func(in *I, r *R) {
			in.AllowUnassigned, r.Unassigned, r.Team[1].Units["tickets"] = true, map[string]int{"tickets": 1}, 1
		},
		"the shortage claims": func(_ *I, r *R) {
			r.Status, r.Shortage = problem.Infeasible, &problem.Shortage{Tasks: []string{"audit"}, Need: 2, Capacity: 1}
		},
	} {
		in, r := solved()
		spoil(in, r)
		if err := problem.Check(in, r); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestGeneratorsFollowTheirSeed(t *testing.T) {
	for _, generate := range []func(problem.Shape, float64) (*problem.Instance, error){problem.Shape.Matrix, problem.Shape.Points} {
		shape := problem.Shape{Performers: 20, Tasks: 30, MinCapacity: 2, MaxCapacity: 5, Seed: 1}
		first, err := generate(shape, 0.2)
		if err != nil || first.Validate() != nil {
			t.Fatal(err, first.Validate())
		}
		again, _ := generate(shape, 0.2)
		shape.Seed++
		if other, _ := generate(shape, 0.2); !reflect.DeepEqual(first, again) || reflect.DeepEqual(first, other) {
			t.Error("the instance must depend on the seed, and only on it")
		}
	}
}
