package format_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/muster/muster/format"
	"github.com/muster/muster/problem"
)

func ExampleRead() {
	_, err := format.Read(strings.NewReader(`{"performers": [{"name": "north", "capacity": -1, "tasks": []}]}`), format.Options{})
	fmt.Println(err)
	// Output: line 1: performer "north" has capacity -1; use a whole number of 0 or more, without quotes
}

func ExampleWriteText() {
	in := &problem.Instance{
		Tasks:      []problem.Task{{Name: "api"}, {Name: "tickets", Demand: 2}},
		Performers: []problem.Performer{{Name: "north", Capacity: new(5), Tasks: []int{0, 1}}},
	}
	_ = format.WriteText(os.Stdout, in, &problem.Result{
		Status: problem.Optimal, Objective: new(1.0), LowerBound: 1,
		Team: []problem.Member{{Performer: "north", Tasks: []string{"api", "tickets"}, Units: map[string]int{"tickets": 2}}},
	})
	// Output:
	// Proved optimal: a team of 1 is the smallest possible (0.00 s).
	//
	// Performer  Load              Tasks
	// north       3/5  ██████░░░░  api, tickets ×2
}

func TestNamesCannotDriveATerminal(t *testing.T) {
	const name = "\x1b[2J\u202eevil\n"
	in := &problem.Instance{Tasks: []problem.Task{{Name: name}}, Performers: []problem.Performer{{Name: name}}}
	for _, r := range []*problem.Result{
		{Objective: new(1.0), Team: []problem.Member{{Performer: name, Tasks: []string{name}}}, Unassigned: map[string]int{name: 1}},
		{Shortage: &problem.Shortage{Tasks: []string{name}, Performers: []string{name}, Need: 1}},
	} {
		var out strings.Builder
		if err := format.WriteText(&out, in, r); err != nil || strings.ContainsAny(out.String(), "\x1b\u202e") || !strings.Contains(out.String(), "evil") {
			t.Errorf("got %q, %v", out.String(), err)
		}
	}
}
