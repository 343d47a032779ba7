package problem_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/muster/muster/problem"
)

func ExampleQuestion_Check() {
	fmt.Println(problem.Question{MaxTeam: new(5), LeastRadius: true}.Check(false))
	fmt.Println(problem.Question{MaxTeam: new(5), Alternatives: 3}.Check(false))
	// Output:
	// <nil>
	// --alternatives lists the cheapest teams; leave out --max-team, --budget, --radius min and --keep
}

func TestFlagsGoTogetherUnlessAPairOfThemConflicts(t *testing.T) {
	flags := []struct {
		name      string
		give      func(*problem.Instance)
		conflicts []string
	}{
		{"--max-team", func(in *problem.Instance) { in.MaxTeam = new(1) }, nil},
		{"--budget", func(in *problem.Instance) { in.Budget = new(1.0) }, nil},
		{"--allow-unassigned", func(in *problem.Instance) { in.AllowUnassigned = true }, nil},
		{"--keep", func(in *problem.Instance) { in.Keep = []problem.Member{} }, nil},
		{"--assign", func(in *problem.Instance) { in.Assign = problem.Balanced }, nil},
		{"--cover", func(in *problem.Instance) { in.Cover = new(0.5) }, []string{"--max-team", "--budget", "--allow-unassigned"}},
		{"--radius min", func(in *problem.Instance) { in.LeastRadius = true }, []string{"--cover", "--allow-unassigned"}},
		{"--alternatives", func(in *problem.Instance) { in.Alternatives = 2 }, []string{"--max-team", "--budget", "--radius min", "--keep"}},
	}
	for subset := range 1 << len(flags) {
		in, given, conflict := &problem.Instance{}, []string(nil), false
		hasAny := func(names ...string) bool {
			return slices.ContainsFunc(names, func(name string) bool { return slices.Contains(given, name) })
		}
		for k, flag := range flags {
			if subset>>k&1 == 1 {
				flag.give(in)
				given, conflict = append(given, flag.name), conflict || hasAny(flag.conflicts...)
			}
		}
		for name, c := range map[string]struct {
			err     error
			refused bool
		}{
			"Check":      {in.Check(in.AllowUnassigned), conflict},
			"Validate":   {in.Validate(), conflict},
			"CheckSolve": {in.CheckSolve(in.AllowUnassigned), conflict || hasAny("--radius min") && !hasAny("--max-team", "--budget")},
			"CheckCurve": {in.CheckCurve(in.AllowUnassigned), conflict || hasAny("--budget", "--cover", "--alternatives", "--keep")},
		} {
			if (c.err != nil) != c.refused {
				t.Errorf("%s of %v: got %v", name, given, c.err)
			}
		}
		if want := len(given) > 0 && !slices.Equal(given, []string{"--allow-unassigned"}); in.HasQuestion() != want {
			t.Errorf("HasQuestion of %v is not %v", given, want)
		}
	}
}

func TestAValueOutOfRangeIsRefusedByItsFlag(t *testing.T) {
	for flag, questions := range map[string][]problem.Question{
		"--max-team":     {{MaxTeam: new(-1)}},
		"--budget":       {{Budget: new(-0.5)}, {Budget: new(math.Inf(1))}, {Budget: new(math.NaN())}},
		"--cover":        {{Cover: new(1.01)}, {Cover: new(math.NaN())}, {Cover: new(-1.0), MaxTeam: new(1)}},
		"--alternatives": {{Alternatives: -1}},
		"--assign":       {{Assign: "fair"}},
	} {
		for _, q := range questions {
			if err := q.Check(false); err == nil || !strings.HasPrefix(err.Error(), flag+" is ") {
				t.Errorf("%s: got %v", flag, err)
			}
		}
	}
}
