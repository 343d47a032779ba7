package main

import (
	"strings"
	"testing"

	"github.com/muster/muster/cmd/muster/internal/exit"
	"github.com/muster/muster/problem"
)

// Scaling all demands and capacities alike changes neither the least radius nor the newcomers.
func TestTheLeastRadiusTakesDemandsOfBillions(t *testing.T) {
	const places = "name,x,y,demand,capacity,cost\na,1000,0,25#,20#,1\nb,1030,0,5#,20#,2\nc,1100,0,12#,20#,1\nd,1170,0,3#,20#,1\ne,1400,0,1#,20#,3\n"
	small, large := file(t, "small.csv", strings.ReplaceAll(places, "#", "")), file(t, "large.csv", strings.ReplaceAll(places, "#", "00000000"))
	plan := file(t, "plan.json", muster(t, "solve", large, "--radius=min", "--max-team=3", "--exclude=b", "--json"))
	for _, limits := range []string{"--max-team=3", "--budget=5", "--max-team=3 --budget=4", "--max-team=4 --assign=balanced", "--max-team=4 --keep=" + plan} {
		flags := append(strings.Fields(limits), "--radius=min")
		want := decode[problem.Result](t, muster(t, append([]string{"solve", small, "--json"}, flags...)...))
		text := muster(t, append([]string{"solve", large, "--json"}, flags...)...)
		got := decode[problem.Result](t, text)
		if got.Status != problem.Optimal || *got.Objective != *want.Objective || want.Changes != nil && len(got.Changes.Joined) != len(want.Changes.Joined) {
			t.Errorf("%s: got %s, want the radius %v", limits, text, *want.Objective)
		}
		muster(t, append([]string{"check", large, file(t, "result.json", text)}, flags...)...)
	}
	start(t, "solve", large, "--radius=min", "--max-team=2", "--budget=9").finish(t, exit.Infeasible)
	muster(t, "curve", large, "--radius=min", "--max-team=4")
}
