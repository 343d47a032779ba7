package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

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
	start(t, "check", example, saved, "--exclude", "Priya").finish(t, exitError)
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
	if text := start(t, "solve", path, "--exclude", "x,all").finish(t, exitInfeasible); !strings.Contains(text, "a needs 1 unit, but nobody") {
		t.Errorf("got %s", text)
	}
}

func TestMistakesAreExplained(t *testing.T) {
	for _, c := range []struct {
		args   string
		status exit
		want   string
	}{
		{"slove", exitUsage, "solve"},
		{"solve", exitUsage, "muster solve FILE"},
		{"solve FILE --time-limit 90", exitUsage, "such as 90s"},
		{"solve FILE --gap 5", exitUsage, "0.01"},
		{"solve FILE --method magic", exitUsage, "auto"},
		{"solve FILE MUSTER_TIME_LIMT=1s", exitUsage, "did you mean MUSTER_TIME_LIMIT"},
		{"solve FILE MUSTER_THREADS=many", exitUsage, "MUSTER_THREADS"},
		{"solve FILE --config " + file(t, "c.yaml", "time_limit: 1s"), exitUsage, `did you mean "time-limit"`},
		{"solve FILE --config " + file(t, "c.yaml", "time-limit: 30"), exitUsage, "with its unit"},
		{"solve FILE -o FILE", exitUsage, "overwrite"},
		{"solve FILE -o missing/team.json", exitError, "cannot write"},
		{"solve FILE --require Amra", exitError, `did you mean "Amara"`},
		{"solve missing.json", exitError, "missing.json"},
		{"coordinator", exitUsage, "--data-dir"},
		{"status job --server " + freeAddress(), exitError, "no coordinator answers"},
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
	r := decode[problem.Result](t, start(t, "solve", "-", "--json", "--time-limit", "1ms").finish(t, exitUnknown))
	if r.Status != problem.Unknown || r.StopReason != problem.StopTimeLimit {
		t.Errorf("got %+v", r)
	}
}
