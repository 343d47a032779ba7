package paper

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/bnb/internal/lower"
	"github.com/muster/muster/bnb/internal/lptree"
	"github.com/muster/muster/internal/oracle"
	"github.com/muster/muster/problem"
)

var all = []Method{Augment, MinElement, NorthWest, Potentials, Enumerate, BranchAndBound, Bracket}

func ExampleSolve() {
	in, _ := problem.Shape{Performers: 12, Tasks: 20, MinCapacity: 3, MaxCapacity: 6}.Matrix(0.4)
	result, _ := Solve(context.Background(), in, Options{Method: BranchAndBound})
	byDefault, _ := bnb.Solve(context.Background(), in, bnb.Options{})
	fmt.Println(result.Status, *result.Objective == *byDefault.Objective)
	// Output: optimal true
}

func solve(t *rapid.T, in *problem.Instance, method Method) *problem.Result {
	result, err := Solve(context.Background(), in, Options{
		Options: bnb.Options{Seed: rapid.Uint64().Draw(t, "seed"), Threads: rapid.IntRange(1, 3).Draw(t, "threads")},
		Method:  method, Initial: rapid.SampledFrom([]Method{MinElement, NorthWest}).Draw(t, "initial"),
	})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func matrixOf(t *rapid.T, in *problem.Instance) *matrix {
	whole, err := lower.Of(in)
	if err != nil {
		t.Fatal(err)
	}
	return newMatrix(whole.Model)
}

func TestExactMethodsEqualBruteForce(t *testing.T) {
	oracle.Check(t, 1000, func(t *rapid.T) {
		in := oracle.Plain(14, 30).Draw(t, "instance")
		for _, method := range []Method{Enumerate, BranchAndBound, Bracket} {
			oracle.Agree(t, in, solve(t, in, method))
		}
	})
}

func TestFeasiblePointsAreHonest(t *testing.T) {
	seen := map[problem.Status]int{}
	oracle.Check(t, 1000, func(t *rapid.T) {
		in := oracle.Plain(14, 30).Draw(t, "instance")
		optimum, feasible := oracle.Optimum(in)
		for _, method := range []Method{Augment, MinElement, NorthWest, Potentials} {
			r := solve(t, in, method)
			if seen[r.Status]++; r.Status == problem.Unknown {
				if method == Augment || method == Potentials || r.Hint == "" || r.StopReason != problem.StopHeuristic {
					t.Fatalf("%s: %+v", method, r)
				}
			} else if err := problem.Check(in, r); err != nil {
				t.Fatalf("%s: %v", method, err)
			}
			if feasible && r.LowerBound > optimum {
				t.Fatalf("%s: the bound %v is above the optimum %v", method, r.LowerBound, optimum)
			}
		}
	})
	if len(seen) != 4 {
		t.Errorf("only these statuses came up: %v", seen)
	}
}

func TestBoundsAreOrdered(t *testing.T) {
	oracle.Check(t, 1500, func(t *rapid.T) {
		in := rapid.OneOf(oracle.Plain(16, 30), oracle.Any()).Draw(t, "instance")
		in.AllowUnassigned = false
		optimum, feasible := oracle.Optimum(in)
		b, err := LowerBounds(context.Background(), in)
		if !feasible && errors.Is(err, ErrInfeasible) {
			return
		}
		if err != nil || !feasible || b.Estimated || b.L1 > b.L2 || b.L2 > optimum || b.LP > b.Hall || b.Hall > optimum {
			t.Fatalf("bounds %+v, %v; optimum %v", b, err, optimum)
		}
		a := matrixOf(t, in)
		ours, _ := lptree.LinearBound(context.Background(), a.Model, a.linearRows())
		if theirs, solved := a.byGonum(a.linearRows()); solved && math.Abs(ours-theirs) > 1e-4 {
			t.Fatalf("(8)-(11) is %v by the engine and %v by gonum", ours, theirs)
		}
	})
}

func TestBoundsOfATriangle(t *testing.T) {
	for capacity, want := range map[int]Bounds{
		1: {L1: 3, L2: 3, LP: 3, Hall: 3, SpecialCase: "transportation"},
		2: {L1: 2, L2: 2, LP: 1.5, Hall: 2, SpecialCase: "set cover"},
	} {
		in := &problem.Instance{Tasks: []problem.Task{{Name: "a"}, {Name: "b"}, {Name: "c"}}}
		for i := range 3 {
			in.Performers = append(in.Performers, problem.Performer{Name: fmt.Sprint(i), Tasks: []int{i, (i + 1) % 3}, Capacity: &capacity})
		}
		if got, err := LowerBounds(t.Context(), in); err != nil || *got != want {
			t.Errorf("capacity %d: got %+v, %v; want %+v", capacity, got, err, want)
		}
	}
}

func TestFieldsOutsideThePaperAreRefused(t *testing.T) {
	for field, in := range map[string]*problem.Instance{
		"cost":       {Performers: []problem.Performer{{Name: "p", Cost: new(2.0)}}},
		"demand":     {Tasks: []problem.Task{{Name: "t", Demand: 2}}},
		"copies":     {Tasks: []problem.Task{{Name: "t", Copies: 2}}},
		"unassigned": {AllowUnassigned: true},
	} {
		for _, method := range all {
			if _, err := Solve(t.Context(), in, Options{Method: method}); err == nil || !strings.Contains(err.Error(), field) || !strings.Contains(err.Error(), "auto") {
				t.Errorf("%s with %s: got %v", method, field, err)
			}
		}
	}
}

func TestAStoppedMethodReturnsItsRecordAndBound(t *testing.T) {
	in, _ := problem.Shape{Performers: 200, Tasks: 400, MinCapacity: 8, MaxCapacity: 16}.Matrix(0.05)
	for _, method := range []Method{Enumerate, BranchAndBound, Bracket} {
		ctx, stop := context.WithCancel(t.Context())
		r, err := Solve(ctx, in, Options{Method: method, Options: bnb.Options{Progress: func(bnb.Progress) { stop() }}})
		if stop(); err != nil || problem.Check(in, r) != nil || r.Status != problem.Feasible || r.StopReason != problem.StopInterrupted || r.LowerBound < 25 {
			t.Errorf("%s: %+v, %v", method, r, err)
		}
	}
}
