package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/muster/muster/cmd/muster/internal/exit"
	"github.com/muster/muster/problem"
)

func TestSolveThenCheck(t *testing.T) {
	saved := filepath.Join(t.TempDir(), "team.json")
	if table := muster(t, "solve", example, "-o", saved); !strings.HasPrefix(table, "Proved optimal: a team of 5 ") {
		t.Errorf("got %s", table)
	}
	if verdict := muster(t, "check", example, saved); !strings.HasPrefix(verdict, "Valid") {
		t.Errorf("got %s", verdict)
	}
	start(t, "check", example, saved, "--exclude", "Priya").finish(t, exit.Error)
}

func TestFlagsChangeTheInstance(t *testing.T) {
	path := file(t, "small.json", `{"performers": [{"name": "all", "cost": 5, "tasks": ["a", "b"]},
		{"name": "x", "cost": 0.1, "tasks": ["a"]}, {"name": "y", "cost": 0.2, "tasks": ["b"]}]}`)
	for flags, want := range map[string]float64{
		"": 0.3, "--unit-cost": 1, "--unit-cost --capacity 1": 2, "--require all,x": 5.1, "--exclude x": 5,
		"--exclude x,all --allow-unassigned": 0.2, "--workers 2 --exclude x,all --allow-unassigned": 0.2,
	} {
		if r := decode[problem.Result](t, muster(t, append([]string{"solve", path, "--json"}, strings.Fields(flags)...)...)); *r.Objective != want {
			t.Errorf("%s: got %v, want %v", flags, *r.Objective, want)
		}
	}
	if text := start(t, "solve", path, "--exclude", "x,all").finish(t, exit.Infeasible); !strings.Contains(text, "a needs 1 unit, but nobody") {
		t.Errorf("got %s", text)
	}
}

func TestMistakesAreExplained(t *testing.T) {
	for _, c := range []struct {
		args   string
		status exit.Status
		want   string
	}{
		{"slove", exit.Usage, "solve"},
		{"solve", exit.Usage, "muster solve FILE"},
		{"solve FILE --time-limit 90", exit.Usage, "such as 90s"},
		{"solve FILE --off restart", exit.Usage, "restarts"},
		{"solve FILE --gap 5", exit.Usage, "0.01"},
		{"solve FILE --method magic", exit.Usage, "auto"},
		{"solve FILE MUSTER_TIME_LIMT=1s", exit.Usage, "did you mean MUSTER_TIME_LIMIT"},
		{"solve FILE MUSTER_THREADS=many", exit.Usage, "MUSTER_THREADS"},
		{"solve FILE --config " + file(t, "c.yaml", "time_limit: 1s"), exit.Usage, `did you mean "time-limit"`},
		{"solve FILE --config " + file(t, "c.yaml", "time-limit: 30"), exit.Usage, "with its unit"},
		{"solve FILE -o FILE", exit.Usage, "overwrite"},
		{"solve FILE -o missing/team.json", exit.Error, "cannot write"},
		{"solve FILE --require Amra", exit.Error, `did you mean "Amara"`},
		{"solve missing.json", exit.Error, "missing.json"},
		{"coordinator", exit.Usage, "--data-dir"},
		{"status job --server " + freeAddress(), exit.Error, "no coordinator answers"},
	} {
		p := start(t, strings.Fields(strings.ReplaceAll(c.args, "FILE", example))...)
		if out := p.finish(t, c.status); out != "" || !strings.Contains(p.stderr.String(), c.want) {
			t.Errorf("%s: want %q in the error and no output, got %q", c.args, c.want, out)
		}
	}
}

func TestAFlagBeatsAVariableBeatsAFile(t *testing.T) {
	config := file(t, "c.yaml", "tasks: 1\nserver: [\"127.0.0.1:1\"]")
	for want, args := range [][]string{1: {}, 2: {"MUSTER_TASKS=2"}, 3: {"MUSTER_TASKS=2", "--tasks=3"}}[1:] {
		if got := decode[struct{ Tasks []string }](t, muster(t, append(args, "gen", "--config", config)...)); len(got.Tasks) != want+1 {
			t.Errorf("%v: got %d tasks, want %d", args, len(got.Tasks), want+1)
		}
	}
}

func TestCtrlCPrintsTheBestTeam(t *testing.T) {
	path := generate(t, endless)
	for _, mode := range []string{"--threads=2", "--workers=2"} {
		p := start(t, "solve", path, "--json", mode)
		eventually(t, "progress shows", func() bool { return strings.Contains(p.stderr.String(), "best") })
		_ = p.Process.Signal(os.Interrupt)
		out := p.finish(t, 0)
		if r := decode[problem.Result](t, out); r.Status != problem.Feasible || r.StopReason != problem.StopInterrupted || r.LowerBound <= 0 {
			t.Errorf("%s: %s, %s, bound %v", mode, r.Status, r.StopReason, r.LowerBound)
		}
		muster(t, "check", path, file(t, "result.json", out))
	}
}

func TestTheTimeLimitHoldsWhileInputStalls(t *testing.T) {
	r := decode[problem.Result](t, start(t, "solve", "-", "--json", "--time-limit", "1ms").finish(t, exit.Unknown))
	if r.Status != problem.Unknown || r.StopReason != problem.StopTimeLimit {
		t.Errorf("got %+v", r)
	}
}

func TestStatsShowWhatEachTechniqueDid(t *testing.T) {
	path := generate(t, "--performers 60 --tasks 120 --density 0.1 --capacity 8-14")
	for _, way := range []string{"--threads=1", "--workers=1"} {
		p := start(t, "solve", path, "--json", "--stats", "--off=local-search", way)
		counts := decode[problem.Result](t, p.finish(t, 0)).Counts
		if counts["root.work"] == 0 || counts["local-search.work"] != 0 || !strings.Contains(p.stderr.String(), fmt.Sprint("pivots: ", counts["tableau.pivots"])) {
			t.Errorf("%s: got %v and\n%s", way, counts, p.stderr.String())
		}
	}
}
