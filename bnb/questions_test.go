package bnb

import (
	"bytes"
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/bnb/internal/technique"
	"github.com/muster/muster/internal/oracle"
	"github.com/muster/muster/internal/tree"
	"github.com/muster/muster/problem"
)

// drawOptions mostly leaves the tree to find the team as well as the proof.
func drawOptions(t *rapid.T) Options {
	off := rapid.SampledFrom([]technique.Set{
		0, bare, bare | technique.Tableau, bare | technique.Restraint, bare | technique.Restraint | technique.Tableau | technique.Kernels,
		technique.SmallParts | technique.Restraint, bare | weakCuts | technique.Pricing, technique.All,
		technique.Set(rapid.Uint64().Draw(t, "some")*0x9e3779b97f4a7c15>>20) & technique.All,
	}).Draw(t, "off")
	options := Options{Threads: rapid.IntRange(1, 2).Draw(t, "threads"), Seed: rapid.Uint64().Draw(t, "seed"), Stats: true}
	if off != 0 {
		options.Off = strings.Split(off.String(), ",")
	}
	return options
}

func drawCover(t *rapid.T) *float64 {
	return new(rapid.SampledFrom([]float64{0.8, 0.5, 0.9, 0.67, 0.95, 0.25, 1, 0}).Draw(t, "cover"))
}

// answer solves an instance, and holds the result against every team.
func answer(t *rapid.T, in *problem.Instance) (*problem.Result, []oracle.Team) {
	result, err := Solve(context.Background(), in, drawOptions(t))
	if err != nil {
		t.Fatal(err)
	}
	if err := problem.Check(in, result); err != nil {
		t.Fatalf("invalid result %+v: %v", result, err)
	}
	teams := oracle.Teams(in)
	switch {
	case len(teams) == 0 && (result.Status != problem.Infeasible || result.Shortage == nil && result.Hint == ""):
		t.Fatalf("%+v, but there is no team", result)
	case len(teams) > 0 && (result.Status != problem.Optimal || *result.Objective != teams[0].Objective):
		t.Fatalf("status %s with bound %v, but the optimum is %v", result.Status, result.LowerBound, teams[0].Objective)
	case len(teams) > 0 && in.Keep != nil && (len(result.Changes.Joined) != teams[0].Newcomers || !result.Changes.Fewest):
		t.Fatalf("%+v, but the fewest newcomers are %d", result.Changes, teams[0].Newcomers)
	}
	return result, teams
}

func isLean(in *problem.Instance, teams []oracle.Team, names []string) bool {
	members := oracle.Bits(in, names)
	return slices.ContainsFunc(teams, func(team oracle.Team) bool { return team.Members == members && team.Lean })
}

func TestMostWorkWithinLimits(t *testing.T) {
	used := tree.Tally{}
	oracle.Check(t, 1500, func(t *rapid.T) {
		in := oracle.Valued(11, 30).Draw(t, "instance")
		oracle.Limit(t, in)
		result, teams := answer(t, in)
		if used.Add(result.Counts); len(teams) > 0 && !isLean(in, teams, result.Performers()) {
			t.Fatalf("the team %q has a member to spare", result.Performers())
		}
	})
	for _, key := range []string{"pricing.work", "revised.pivots", "tableau.pivots", "hall-cuts.cuts", "restarts.performers", "local-search.team"} {
		if used[key] < 50 {
			t.Errorf("%s is only %d", key, used[key])
		}
	}
}

func TestCheapestTeamForAShare(t *testing.T) {
	oracle.Check(t, 1000, func(t *rapid.T) {
		in := oracle.Valued(11, 30).Draw(t, "instance")
		in.Cover = drawCover(t)
		answer(t, in)
	})
}

func drawRadius(t *rapid.T, performers, tasks int) *problem.Instance {
	in := oracle.Valued(performers, tasks).Draw(t, "instance")
	if in.LeastRadius, in.AllPairs = true, rapid.Bool().Draw(t, "places"); in.AllPairs {
		place := func() *problem.Place {
			return &problem.Place{X: float64(rapid.IntRange(0, 9).Draw(t, "x")), Y: float64(rapid.IntRange(0, 9).Draw(t, "y"))}
		}
		for j := range in.Tasks {
			in.Tasks[j].Place = place()
		}
		for i := range in.Performers {
			p := &in.Performers[i]
			p.Place, p.Tasks, p.Distances, p.Scores = place(), nil, nil, nil
		}
	}
	return in
}

func TestLeastRadius(t *testing.T) {
	oracle.Check(t, 600, func(t *rapid.T) {
		in := drawRadius(t, 9, 16)
		oracle.Limit(t, in)
		answer(t, in)
	})
}

func drawQuestion(t *rapid.T, performers, tasks int) *problem.Instance {
	kind := rapid.IntRange(0, 4).Draw(t, "question")
	if kind == 4 {
		in := drawRadius(t, performers, tasks)
		oracle.Limit(t, in)
		return in
	}
	in := oracle.Valued(performers, tasks).Draw(t, "instance")
	switch in.AllowUnassigned = kind == 1; kind {
	case 2:
		oracle.Limit(t, in)
	case 3:
		in.Cover = drawCover(t)
	}
	return in
}

func TestFewestNewcomers(t *testing.T) {
	oracle.Check(t, 1000, func(t *rapid.T) {
		in := drawQuestion(t, 10, 16)
		in.Keep = oracle.Earlier(t, in)
		answer(t, in)
	})
}

func TestEveryGoalIsExactForItsTeam(t *testing.T) {
	oracle.Check(t, 2500, func(t *rapid.T) {
		in := drawQuestion(t, 6, 8)
		if in.Assign = rapid.SampledFrom([]problem.Goal{"", problem.Balanced, problem.Preferred, problem.AnyWay}).Draw(t, "goal"); rapid.Bool().Draw(t, "keep") {
			in.Keep = oracle.Earlier(t, in)
		}
		if in.Validate() != nil {
			t.Skip("it has no values for that goal")
		}
		result, teams := answer(t, in)
		if len(teams) == 0 {
			return
		}
		if in.LeastRadius {
			in = oracle.Within(in, *result.Objective)
		}
		got, best := oracle.SharingOf(in, result), oracle.BestSharing(in, oracle.Bits(in, result.Performers()))
		if math.Abs(got.Goal-best.Goal) < 1e-9 {
			got.Goal = best.Goal
		}
		if got != best || !result.Assignment.Optimal {
			t.Fatalf("the plan has %+v, and the best for its team %+v", got, best)
		}
	})
}

func TestAlternatives(t *testing.T) {
	oracle.Check(t, 500, func(t *rapid.T) {
		in := oracle.Valued(10, 14).Draw(t, "instance")
		if in.Alternatives, in.AllowUnassigned = rapid.IntRange(1, 12).Draw(t, "count"), rapid.Bool().Draw(t, "unassigned"); !in.AllowUnassigned && rapid.Bool().Draw(t, "share") {
			in.Cover = drawCover(t)
		}
		result, teams := answer(t, in)
		essential, lean := ^uint(0), slices.DeleteFunc(slices.Clone(teams), func(team oracle.Team) bool { return !team.Lean })
		if len(result.Alternatives) != min(len(lean), in.Alternatives) || result.Unfinished {
			t.Fatalf("%d alternatives, of %d lean teams", len(result.Alternatives), len(lean))
		}
		for k, a := range result.Alternatives {
			if a.Cost != lean[k].Objective || !isLean(in, lean, a.Performers) {
				t.Fatalf("alternative %d is %+v, but must be lean and cost %v", k+1, a, lean[k].Objective)
			}
		}
		for _, team := range teams {
			if team.Objective == teams[0].Objective {
				essential &= team.Members
			}
		}
		if len(teams) > 0 && oracle.Bits(in, result.Essential) != essential {
			t.Fatalf("%q are said to be essential, but those are %b", result.Essential, essential)
		}
	})
}

func TestCurves(t *testing.T) {
	oracle.Check(t, 300, func(t *rapid.T) {
		in := rapid.OneOf(oracle.Valued(8, 16), rapid.Custom(func(t *rapid.T) *problem.Instance { return drawRadius(t, 8, 12) })).Draw(t, "instance")
		curve, err := Curve(context.Background(), in, drawOptions(t))
		if err != nil || curve.StopReason != problem.StopProved || len(curve.Points) == 0 {
			t.Fatalf("%+v, %v", curve, err)
		}
		in.MaxTeam = new(len(in.Performers))
		all := oracle.Teams(in)
		for k, point := range curve.Points {
			in.MaxTeam = &point.Size
			teams := oracle.Teams(in)
			if len(teams) == 0 && point.Status == problem.Infeasible {
				continue
			}
			own := slices.IndexFunc(teams, func(team oracle.Team) bool { return team.Members == oracle.Bits(in, point.Performers) })
			if own < 0 || point.Status != problem.Optimal || *point.Objective != teams[0].Objective || teams[own].Objective != teams[0].Objective {
				t.Fatalf("the point %+v is not the best of %+v", point, teams)
			}
			if isLast := k == len(curve.Points)-1; isLast != (*point.Objective == all[0].Objective) {
				t.Fatalf("the curve has %d points, and at %+v the best of all is %v", len(curve.Points), point, all[0].Objective)
			}
		}
	})
}

// A plan and its restarts keep their terms on the way to a worker.
func TestTermsSurviveEncoding(t *testing.T) {
	restarts := 0
	oracle.Check(t, 500, func(t *rapid.T) {
		in := oracle.Valued(11, 30).Draw(t, "instance")
		if in.Cover = drawCover(t); rapid.Bool().Draw(t, "limited") {
			in.Cover = nil
			oracle.Limit(t, in)
		}
		job, plan := prepare(t, in, Settings{Off: technique.SmallParts | technique.Restraint})
		book, other := plan.Book(), copyOf(t, plan)
		for lease := uint64(1); !book.Done(); lease++ {
			subtree, _ := book.Take(lease)
			searcher := other.NewSearcher(0)
			searcher.Take(subtree)
			searcher.Run(math.MaxInt32)
			report := searcher.Report()
			if restart := searcher.Restart(); restart != nil {
				var stored bytes.Buffer
				err := restart.Encode(&stored)
				restart, decodeErr := DecodeRestart(&stored)
				if err = errors.Join(err, decodeErr); err == nil {
					report.Restart, err = plan.Entry(restart, len(book.Parts))
				}
				if before := book.Restarts; err == nil && book.Update(lease, report, 0) == nil && book.Restarts > before {
					err, restarts = errors.Join(plan.Extend(restart), other.Extend(restart)), restarts+1
				}
				if err != nil {
					t.Fatal(err)
				}
			}
			_ = book.Update(lease, report, 0) // the team may have ended the lease
			book.Release(lease)
		}
		result, err := job.Answer(context.Background(), Outcome{Plan: plan, Teams: book.Teams(), Summary: book.Summary()})
		if teams := oracle.Teams(in); err != nil || len(teams) > 0 && *result.Objective != teams[0].Objective {
			t.Fatalf("%+v, %v", result, err)
		}
	})
	if restarts < 10 {
		t.Errorf("only %d restarts", restarts)
	}
}
