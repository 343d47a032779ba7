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

// answer solves an instance, and holds the result against every team.
func answer(t *rapid.T, in *problem.Instance) (*problem.Result, []oracle.Team) {
	result, err := Solve(context.Background(), in, drawOptions(t))
	if err != nil {
		t.Fatal(err)
	}
	return result, oracle.AgreeOnQuestion(t, in, result)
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
		in.Cover = oracle.Cover(t)
		answer(t, in)
	})
}

func TestLeastRadius(t *testing.T) {
	oracle.Check(t, 600, func(t *rapid.T) {
		in := oracle.Radius(t, 9, 16)
		oracle.Limit(t, in)
		answer(t, in)
	})
}

func TestFewestNewcomers(t *testing.T) {
	oracle.Check(t, 1000, func(t *rapid.T) {
		in := oracle.Question(t, 10, 16)
		in.Keep = oracle.Earlier(t, in)
		answer(t, in)
	})
}

func TestEveryGoalIsExactForItsTeam(t *testing.T) {
	oracle.Check(t, 2500, func(t *rapid.T) {
		in := oracle.Question(t, 6, 8)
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
			in.Cover = oracle.Cover(t)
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
		in := rapid.OneOf(oracle.Valued(8, 16), rapid.Custom(func(t *rapid.T) *problem.Instance { return oracle.Radius(t, 8, 12) })).Draw(t, "instance")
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

// A presolved job and its restarts keep the limits and weights of their question when they are encoded for a worker.
func TestTermsSurviveEncoding(t *testing.T) {
	restarts := 0
	oracle.Check(t, 500, func(t *rapid.T) {
		in := oracle.Valued(11, 30).Draw(t, "instance")
		if in.Cover = oracle.Cover(t); rapid.Bool().Draw(t, "limited") {
			in.Cover = nil
			oracle.Limit(t, in)
		}
		job, presolved := prepare(t, in, Settings{Off: technique.SmallParts | technique.Restraint})
		book, other := presolved.Book(), copyOf(t, presolved)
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
					report.Restart, err = presolved.Entry(restart, len(book.Parts))
				}
				if before := book.Restarts; err == nil && book.Update(lease, report, 0) == nil && book.Restarts > before {
					err, restarts = errors.Join(presolved.Extend(restart), other.Extend(restart)), restarts+1
				}
				if err != nil {
					t.Fatal(err)
				}
			}
			_ = book.Update(lease, report, 0) // the team may have ended the lease
			book.Release(lease)
		}
		result, err := job.Answer(context.Background(), Outcome{Plan: presolved, Teams: book.Teams(), Summary: book.Summary()})
		if teams := oracle.Teams(in); err != nil || len(teams) > 0 && *result.Objective != teams[0].Objective {
			t.Fatalf("%+v, %v", result, err)
		}
	})
	if restarts < 10 {
		t.Errorf("only %d restarts", restarts)
	}
}

func TestAPlanThatIsCutShortIsValidAndSaysSo(t *testing.T) {
	in, _ := problem.Shape{Performers: 40, Tasks: 3000, MinCapacity: 80, MaxCapacity: 90}.Matrix(0.3)
	for i, p := range in.Performers {
		for _, j := range p.Tasks {
			in.Performers[i].Distances = append(in.Performers[i].Distances, float64(i+j%11))
		}
	}
	job, presolved := prepare(t, in, Settings{})
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	o := Outcome{Plan: presolved, Teams: presolved.Book().Teams(), Summary: presolved.Book().Summary(), Reason: problem.StopTimeLimit, Work: -1}
	hurried, err := job.Answer(ended, o)
	best, bestErr := job.Answer(t.Context(), o)
	if err := errors.Join(err, bestErr, problem.Check(in, hurried)); err != nil || hurried.Assignment.Optimal || !best.Assignment.Optimal || best.Assignment.Value > hurried.Assignment.Value {
		t.Errorf("%v: %+v in a hurry, and %+v at leisure", err, hurried.Assignment, best.Assignment)
	}
}
