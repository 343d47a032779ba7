package bnb

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/muster/muster/internal/tree"
	"github.com/muster/muster/problem"
)

func TestACurveThatIsStoppedEarlyHasEverySize(t *testing.T) {
	in, _ := problem.Shape{Performers: 300, Tasks: 3000, MinCapacity: 30, MaxCapacity: 30}.Points(0.12)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	curve, err := Curve(ctx, in, Options{Threads: 1, Progress: func(Progress) { cancel() }})
	if err != nil || len(curve.Points) < 100 || *curve.Points[len(curve.Points)-1].Objective != 0 {
		t.Fatalf("%v: the curve has %d points", err, len(curve.Points))
	}
	job, _ := NewJob(in)
	for k, point := range curve.Points {
		team, _ := job.find(point.Performers)
		undone := float64(job.shareAnyWay(team).Undone)
		if point.Size != k+1 || len(team) > point.Size || undone > *point.Objective || point.LowerBound > undone {
			t.Fatalf("the team of point %+v leaves %v undone", point, undone)
		}
	}
}

// A cluster keeps its jobs, so a repeat goes on with them only if it asks for the same searches.
func TestARepeatedCurveDelegatesTheSameSearch(t *testing.T) {
	in, _ := problem.Shape{Performers: 400, Tasks: 1500}.Matrix(0.02)
	in.MaxTeam = new(12)
	errEnough := errors.New("one search is enough")
	firstSearch := func(seed uint64) (search string) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		r, release := newRun(ctx, Options{Seed: seed, Delegate: func(_ context.Context, in *problem.Instance, o Options) (*problem.Result, error) {
			search = fmt.Sprint(*in.MaxTeam, o.Start)
			return nil, errEnough
		}})
		defer release()
		s := r.series()
		s.LocalShare = func(ctx context.Context) (context.Context, context.CancelFunc) { return context.WithTimeout(ctx, 0) }
		if _, err := s.Curve(ctx, in, 0); !errors.Is(err, errEnough) {
			t.Fatalf("the short searches had no time, and yet nothing was delegated: %v", err)
		}
		return search
	}
	if first, second := firstSearch(1), firstSearch(2); first != second || first[len(first)-2:] != "[]" {
		t.Errorf("the searches are %s and %s, and must not start from a team that depends on the clock", first, second)
	}
}

// largeMap has too many pairs of a site and a place to list them all.
func largeMap(sites, places, capacity int) *problem.Instance {
	in, rng := &problem.Instance{AllPairs: true, Question: problem.Question{LeastRadius: true}}, rand.New(rand.NewPCG(1, 2))
	for j := range places {
		in.Tasks = append(in.Tasks, problem.Task{Name: fmt.Sprint(j), Place: &problem.Place{X: rng.Float64(), Y: rng.Float64()}})
	}
	for i := range sites {
		in.Performers = append(in.Performers, problem.Performer{Name: fmt.Sprint(i), Capacity: &capacity, Place: &problem.Place{X: rng.Float64(), Y: rng.Float64()}})
	}
	return in
}

func TestTheLeastRadiusOfALargeMapWithCapacities(t *testing.T) {
	in := largeMap(500, 4100, 9)
	in.MaxTeam = new(500)
	result, err := Solve(t.Context(), in, Options{Threads: 1})
	if err := errors.Join(err, problem.Check(in, result)); err != nil || result.Status != problem.Optimal {
		t.Fatalf("%v: the status is %s", err, result.Status)
	}
	// With every pair that is nearer than that radius, even everyone together must fall short.
	nearer := &problem.Instance{Tasks: in.Tasks, Performers: slices.Clone(in.Performers)}
	for i := range nearer.Performers {
		tasks, distances := in.Reach(i)
		for k, j := range tasks {
			if distances[k] < *result.Objective {
				nearer.Performers[i].Tasks = append(nearer.Performers[i].Tasks, j)
			}
		}
	}
	if below, err := Solve(t.Context(), nearer, Options{Threads: 1}); err != nil || below.Status != problem.Infeasible {
		t.Errorf("%v: below the radius %v the status is %s", err, *result.Objective, below.Status)
	}
	in.MaxTeam = new(455)
	if result, err := Solve(t.Context(), in, Options{Threads: 1}); err != nil || result.Status != problem.Infeasible {
		t.Errorf("%v: 455 sites can take 4,095 of the 4,100 places, but the status is %s", err, result.Status)
	}
}

func TestAReportThatTheBookRefusesEndsTheThreadsWithAnError(t *testing.T) {
	in, _ := problem.Shape{Performers: 90, Tasks: 160}.Matrix(0.075)
	_, presolved := prepare(t, in, Settings{Off: bare})
	threads := newThreads(presolved, 1)
	lease, subtree, _ := threads.take(0)
	if lease == 0 {
		t.Fatal("presolve has left nothing to search")
	}
	team, searcher := presolved.Book().Teams()[subtree.Part], presolved.NewSearcher(0)
	searcher.Take(subtree)
	subtree.Part++
	if _, held := threads.update(searcher, lease, tree.Report{Team: team, Rest: &subtree}); held || !errors.Is(threads.err(), tree.ErrOutside) {
		t.Errorf("a report of another part's subtree gives the error %v", threads.err())
	}
}
