package main

import (
	"encoding/json"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/muster/muster/cmd/muster/internal/exit"
	"github.com/muster/muster/cmd/muster/internal/flags"
	"github.com/muster/muster/internal/report"
	"github.com/muster/muster/problem"
)

const clinics = "../../examples/clinics.csv"

func words(first []string, more string) []string { return slices.Concat(first, strings.Fields(more)) }

func TestEachQuestionHasOneAnswerWhereverItRuns(t *testing.T) {
	c, plan := startCluster(t, 1), filepath.Join(t.TempDir(), "plan.csv")
	c.start("worker", "--threads=1")
	muster(t, "solve", clinics, "--radius=4km", "--max-team=5", "-o", plan)
	for _, flags := range []string{
		"--radius 4km --assign balanced", "--radius 4km --max-team 4 --capacity 9", "--radius 4km --budget 3.5 --require Oakby",
		"--radius 4km --cover 75% --copies 2", "--radius 4km --keep " + plan, "--radius 4km --max-team 6 --keep " + plan,
		"--radius min --max-team 5 --capacity 13", "--radius min --max-team 6 --keep " + plan, "--radius 4km --alternatives 3",
	} {
		var want problem.Result
		for k, out := range []string{
			muster(t, words([]string{"solve", clinics, "--json"}, flags)...),
			muster(t, words([]string{"solve", clinics, "--json", "--workers=1"}, flags)...),
			c.run(words([]string{"submit", clinics, "--json", "--wait"}, flags)...),
		} {
			muster(t, words([]string{"check", clinics, file(t, "result.json", out)}, flags)...)
			got := decode[problem.Result](t, out)
			if k == 0 {
				want = got
			}
			if got.Status != problem.Optimal || *got.Objective != *want.Objective || got.Minimised != want.Minimised || !got.Assignment.Optimal ||
				len(got.Alternatives) != len(want.Alternatives) || want.Changes != nil && (len(got.Changes.Joined) != len(want.Changes.Joined) || !got.Changes.Fewest) {
				t.Errorf("%s, way %d: got %s, want %v", flags, k, out, *want.Objective)
			}
		}
	}
	here := decode[problem.Curve](t, muster(t, "curve", clinics, "--radius=4km", "--json"))
	there := decode[problem.Curve](t, c.run("submit", clinics, "--radius=4km", "--json", "--curve", "--wait"))
	if len(here.Points) != 8 || !slices.EqualFunc(here.Points, there.Points, func(a, b problem.Point) bool { return *a.Objective == *b.Objective }) {
		t.Errorf("the curves differ: %+v and %+v", here, there)
	}
}

func TestAnInterruptedSeriesFindsItsJobsAgain(t *testing.T) {
	c, args := startCluster(t, 1), []string{"submit", example, "--alternatives=2", "--wait", "--json"}
	first := c.start(args...)
	eventually(t, "a search waits for a worker", func() bool { return strings.Contains(first.stderr.String(), "no worker") })
	_ = first.Process.Signal(os.Interrupt)
	if meanwhile := decode[problem.Result](t, first.finish(t, 0)); meanwhile.Objective == nil || !meanwhile.Unfinished {
		t.Errorf("without a worker, the short search must give a team and an unfinished list, not %+v", meanwhile)
	}
	c.start("worker")
	result := decode[problem.Result](t, c.run(args...))
	if jobs := c.run("jobs"); strings.Count(jobs, "search 1 ") != 1 || result.Status != problem.Optimal || len(result.Alternatives) != 2 {
		t.Errorf("got %s with %d alternatives, from\n%s", result.Status, len(result.Alternatives), jobs)
	}
}

func TestQuestionsThatMakeNoSenseAreRefused(t *testing.T) {
	for args, want := range map[string]string{
		"solve --radius 4km --cover 90% --max-team 3":        "give one kind",
		"solve --radius 4km --cover 120%":                    "0% to 100%",
		"solve --radius min":                                 "needs a limit",
		"solve --radius min --max-team 3 --allow-unassigned": "all the work",
		"solve --radius 4km --alternatives 2 --budget 3":     "leave out",
		"solve --radius 4km --assign closest":                "nearest",
		"submit --radius min --max-team 3":                   "--wait",
		"submit --radius 4km --curve --wait --cover 1":       "each size",
	} {
		p := start(t, words(strings.Fields(args), clinics+" MUSTER_SERVER="+freeAddress())...)
		if p.finish(t, exit.Usage); !strings.Contains(p.stderr.String(), want) {
			t.Errorf("%s: want %q", args, want)
		}
	}
	out := start(t, "solve", clinics, "--radius=4km", "--max-team=1", "--require=Oakby,Ashby", "--json").finish(t, exit.Infeasible)
	if r := decode[problem.Result](t, out); r.Shortage != nil || !strings.Contains(r.Hint, "2") {
		t.Errorf("got %s", out)
	}
}

func TestCheckHoldsAResultToItsQuestion(t *testing.T) {
	flags := "--radius 4km --max-team 5"
	out := muster(t, words([]string{"solve", clinics, "--json"}, flags)...)
	start(t, "check", clinics, file(t, "r.json", out), "--radius=4km", "--max-team=4").finish(t, exit.Error)
	for _, spoil := range []func(*problem.Result){
		func(r *problem.Result) { *r.Objective--; r.LowerBound-- },
		func(r *problem.Result) { *r.Cost-- },
		func(r *problem.Result) { r.Assignment.Value *= 0.99 },
		func(r *problem.Result) { r.Unassigned = nil },
	} {
		r := decode[problem.Result](t, out)
		spoil(&r)
		spoiled, _ := json.Marshal(r)
		start(t, words([]string{"check", clinics, file(t, "r.json", string(spoiled))}, flags)...).finish(t, exit.Error)
	}
}

func TestALimitEndsTheWaitForAStalledInput(t *testing.T) {
	c := startCluster(t, 1)
	start(t, "curve", "-", "--time-limit=10ms").finish(t, exit.Unknown)
	c.start("submit", "-", "--curve", "--wait", "--time-limit=10ms").finish(t, exit.Unknown)
}

func TestAStoppedCurveIsNotInfeasibleForItsSmallSizes(t *testing.T) {
	curve := &problem.Curve{StopReason: problem.StopTimeLimit, Points: []problem.Point{{Size: 1, Status: problem.Infeasible}}}
	cmd := &cobra.Command{}
	cmd.SetOut(io.Discard)
	output := flags.AddOutput(cmd)
	output.JSON = true
	if err := output.WriteCurve(&report.CurveReport{Curve: curve}); !errors.Is(err, exit.Unknown) {
		t.Errorf("the exit status is %v", err)
	}
}
