package series

import (
	"context"
	"maps"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/internal/oracle"
	"github.com/muster/muster/problem"
)

const never = math.MaxInt

// bruteForce returns a series whose searches try every team, and a context that ends when it has begun so many searches.
//
// Its answers are as unhelpful as the engine's may be. It picks any of the best teams, even one with spare members.
// A brief search often gives up, and so does any search once the context has ended.
func bruteForce(t *rapid.T, searches int) (*Series, context.Context) {
	rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "answers"), 0))
	ctx, cancel := context.WithCancel(t.Context())
	t.Cleanup(cancel)
	return &Series{
		Solve: func(ctx context.Context, step Step) (*problem.Result, error) {
			if searches--; searches == 0 {
				cancel()
			}
			in := step.Instance
			if err := in.Validate(); err != nil {
				return nil, err
			}
			teams := oracle.Teams(in)
			if len(teams) == 0 {
				return oracle.Solve(in), nil
			}
			optimum := teams[0].Objective
			if ctx.Err() == nil && (!step.Brief || rng.IntN(2) == 0) {
				teams = slices.DeleteFunc(teams, func(team oracle.Team) bool { return team.Objective > optimum })
				return oracle.ResultOf(in, teams[rng.IntN(len(teams))].Members, optimum), nil
			}
			bound := optimum * float64(rng.IntN(3)) / 2
			if rng.IntN(4) == 0 {
				return &problem.Result{Status: problem.Unknown, StopReason: problem.StopTimeLimit, LowerBound: bound}, nil
			}
			return oracle.ResultOf(in, teams[rng.IntN(len(teams))].Members, bound), nil
		},
		Assign: func(in *problem.Instance, team []int32, bound float64) (*problem.Result, error) {
			return oracle.ResultOf(in, oracle.Bits(in, namesOf(in, team)), bound), nil
		},
		Show:    func(float64, float64, int64) {},
		Stopped: func(context.Context) problem.StopReason { return problem.StopTimeLimit },
		Late:    func() bool { return ctx.Err() != nil && rng.IntN(4) == 0 },
	}, ctx
}

// checkClaims fails unless a status, a bound and a team with its objective are all true of the instance.
func checkClaims(t *rapid.T, in *problem.Instance, p problem.Point) {
	teams := oracle.Teams(in)
	if p.Status == problem.Infeasible && len(teams) > 0 || len(teams) > 0 && p.LowerBound > teams[0].Objective {
		t.Fatalf("%+v, but there is the team %+v", p, teams[0])
	}
	if hasTeam := p.Status == problem.Optimal || p.Status == problem.Feasible; hasTeam != (p.Objective != nil) {
		t.Fatalf("the status does not fit the objective in %+v", p)
	} else if !hasTeam {
		return
	}
	k := slices.IndexFunc(teams, func(team oracle.Team) bool { return team.Members == oracle.Bits(in, p.Performers) })
	if k < 0 || teams[k].Objective > *p.Objective || p.Status == problem.Optimal && *p.Objective != teams[0].Objective {
		t.Fatalf("%+v with the objective %v, but the teams are %+v", p, *p.Objective, teams)
	}
}

func claimsOf(r *problem.Result) problem.Point {
	return problem.Point{Status: r.Status, Objective: r.Objective, LowerBound: r.LowerBound, Performers: r.Performers()}
}

// tally counts the cases of each kind, so that a test can check that its random instances covered them all.
type tally map[string]int

func (c tally) note(sort string, holds bool) {
	if holds {
		c[sort]++
	}
}

func (c tally) require(t *testing.T, sorts ...string) {
	t.Helper()
	for _, sort := range sorts {
		if c[sort] < 10 && !t.Failed() {
			t.Errorf("only %d cases were %s: %v", c[sort], sort, c)
		}
	}
}

func leastRadius(t *rapid.T, searches int) (*problem.Instance, *problem.Result) {
	in := oracle.Radius(t, 7, 7)
	oracle.Limit(t, in)
	s, ctx := bruteForce(t, searches)
	result, err := s.LeastRadius(ctx, in, nil, 0)
	if err != nil {
		t.Fatal(err)
	}
	result.Minimised = problem.Radius // package bnb sets this
	return in, result
}

func TestTheLeastRadiusIsTheOracles(t *testing.T) {
	seen := tally{}
	oracle.Check(t, 600, func(t *rapid.T) {
		in, result := leastRadius(t, never)
		oracle.AgreeOnQuestion(t, in, result)
		seen.note("above 0", result.LowerBound > 0)
		seen.note("short of performers", result.Shortage != nil)
		seen.note("ruled out by the limits", result.Hint != "")
	})
	seen.require(t, "above 0", "short of performers", "ruled out by the limits")
}

func TestAStoppedLeastRadiusClaimsOnlyWhatItHasProved(t *testing.T) {
	seen := tally{}
	oracle.Check(t, 600, func(t *rapid.T) {
		in, result := leastRadius(t, rapid.IntRange(1, 8).Draw(t, "searches"))
		checkClaims(t, in, claimsOf(result))
		if err := problem.Check(in, result); err != nil && result.Status != problem.Unknown {
			t.Fatal(err)
		}
		seen[string(result.Status)]++
	})
	seen.require(t, "feasible", "unknown")
}

// alternatives runs a series, and checks what must hold however early it stops. It returns the minimal teams that it has not
// listed, and the essential performers that it has not named.
func alternatives(t *rapid.T, searches int) (in *problem.Instance, result *problem.Result, unlisted map[uint]float64, unnamed uint) {
	in = oracle.Valued(7, 6).Draw(t, "instance")
	in.Alternatives = rapid.IntRange(1, 8).Draw(t, "count")
	kind := rapid.IntRange(0, 2).Draw(t, "question")
	if in.AllowUnassigned = kind == 1; kind == 2 {
		in.Cover = oracle.Cover(t)
	}
	s, ctx := bruteForce(t, searches)
	result, err := s.Alternatives(ctx, in, nil, 0)
	if err != nil {
		t.Fatal(err)
	}
	if checkClaims(t, in, claimsOf(result)); result.Objective == nil {
		return in, result, nil, 0
	}
	if err := problem.Check(in, result); err != nil {
		t.Fatal(err)
	}
	teams, essential, unlisted := oracle.Teams(in), ^uint(0), map[uint]float64{}
	for _, team := range teams {
		if team.Lean {
			unlisted[team.Members] = team.Objective
		}
		if team.Objective == teams[0].Objective {
			essential &= team.Members
		}
	}
	named := oracle.Bits(in, result.Essential)
	if named&^essential != 0 {
		t.Fatalf("%b are called essential, but only %b are", named, essential)
	}
	if result.Unfinished && len(result.Alternatives) == 1 { // the one team need be neither minimal nor the cheapest
		return in, result, unlisted, essential &^ named
	}
	for _, a := range result.Alternatives {
		members := oracle.Bits(in, a.Performers)
		if cost, isMinimal := unlisted[members]; !isMinimal || cost != slices.Min(slices.Collect(maps.Values(unlisted))) {
			t.Fatalf("%+v is not the cheapest of the minimal teams that are left, %v", a, unlisted)
		}
		delete(unlisted, members)
	}
	if !result.Unfinished && (named != essential || len(result.Alternatives) != in.Alternatives && len(unlisted) > 0) {
		t.Fatalf("%+v is called finished, but %v are not listed and %b are essential", result, unlisted, essential)
	}
	return in, result, unlisted, essential &^ named
}

func TestTheAlternativesAreTheCheapestMinimalTeams(t *testing.T) {
	seen := tally{}
	oracle.Check(t, 600, func(t *rapid.T) {
		in, result, unlisted, _ := alternatives(t, never)
		if oracle.AgreeOnQuestion(t, in, result); result.Unfinished {
			t.Fatal("the series is unfinished, although nothing stopped it")
		}
		seen.note("several of more", len(result.Alternatives) > 2 && len(unlisted) > 0)
		seen.note("partly essential", len(result.Essential) > 0 && len(result.Essential) < len(result.Team))
	})
	seen.require(t, "several of more", "partly essential")
}

func TestStoppedAlternativesClaimOnlyWhatIsProved(t *testing.T) {
	seen := tally{}
	oracle.Check(t, 1000, func(t *rapid.T) {
		_, result, unlisted, unnamed := alternatives(t, rapid.IntRange(1, 12).Draw(t, "searches"))
		seen.note("stopped amid the list", result.Unfinished && len(result.Alternatives) > 1 && len(unlisted) > 0)
		seen.note("stopped before all the essential were known", bits.OnesCount(unnamed) > 0)
	})
	seen.require(t, "stopped amid the list", "stopped before all the essential were known")
}

// curve runs a series for the radius or the undone weight, and checks every point. If the curve is called proved, it also
// checks that no point is open or missing.
func curve(t *rapid.T, searches int) *problem.Curve {
	in := oracle.Valued(6, 6).Draw(t, "instance")
	if rapid.Bool().Draw(t, "radius") {
		in = oracle.Radius(t, 6, 6)
	}
	s, ctx := bruteForce(t, searches)
	c, err := s.Curve(ctx, in, 0)
	if err != nil {
		t.Fatal(err)
	}
	upTo := func(size int) *problem.Instance {
		limited := *in
		limited.MaxTeam = &size
		return &limited
	}
	for k, point := range c.Points {
		checkClaims(t, upTo(point.Size), point)
		isOpen := point.Status != problem.Optimal && point.Status != problem.Infeasible
		if point.Size != c.Points[0].Size+k || isOpen && c.StopReason == problem.StopProved {
			t.Fatalf("point %d of %+v is out of place or open", k, c)
		}
	}
	if all := oracle.Teams(upTo(len(in.Performers))); c.StopReason == problem.StopProved && len(all) > 0 {
		if last := c.Points[len(c.Points)-1]; last.Objective == nil || *last.Objective != all[0].Objective {
			t.Fatalf("%+v ends before it reaches %v", c, all[0].Objective)
		}
	}
	return c
}

func TestEveryPointOfACurveIsTheOracles(t *testing.T) {
	seen := tally{}
	oracle.Check(t, 400, func(t *rapid.T) {
		c := curve(t, never)
		if c.StopReason != problem.StopProved {
			t.Fatalf("%+v is not proved, although nothing stopped it", c)
		}
		seen.note(string(c.Minimised), len(c.Points) > 2 && c.Points[1].Status == problem.Optimal)
	})
	seen.require(t, "radius", "undone")
}

func TestAStoppedCurveClaimsOnlyWhatItHasProved(t *testing.T) {
	seen := tally{}
	oracle.Check(t, 600, func(t *rapid.T) {
		c := curve(t, rapid.IntRange(1, 10).Draw(t, "searches"))
		seen.note(string(c.Minimised), c.StopReason == problem.StopTimeLimit)
	})
	seen.require(t, "radius", "undone")
}
