package assign

import (
	"math"
	"testing"

	"github.com/muster/muster/bnb/internal/lower"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/problem"
)

// tightMap returns the planner of a map whose performers together have little capacity to spare.
func tightMap(t *testing.T, performers int, stop func() bool) *Planner {
	in, err := problem.Shape{Performers: performers, Tasks: 40 * performers, MinCapacity: 44, MaxCapacity: 48}.Points(math.Sqrt(4 / float64(performers)))
	if err != nil {
		t.Fatal(err)
	}
	in.Assign = problem.Balanced
	m, err := lower.Of(in)
	if err != nil {
		t.Fatal(err)
	}
	return New(in, m, stop)
}

func never() bool { return false }

func TestTheWorkOfBalancingGrowsLikeTheTasks(t *testing.T) {
	small, large := tightMap(t, 150, never), tightMap(t, 1500, never)
	for _, s := range []*Planner{small, large} {
		if plan := s.PlanFor(model.UpTo(s.M())); !plan.Optimal || plan.Undone > 0 {
			t.Fatalf("the plan leaves %d units undone, and optimal is %t", plan.Undone, plan.Optimal)
		}
	}
	if ratio := large.Work / small.Work; ratio > 12 {
		t.Errorf("10 times the tasks take %d times the work", ratio)
	}
}

func TestAStoppedPlannerStillAssignsAllTheWork(t *testing.T) {
	for _, patience := range []int{0, 1, 5} {
		polls := 0
		s := tightMap(t, 500, func() bool { polls++; return polls > patience })
		if plan := s.PlanFor(model.UpTo(s.M())); plan.Optimal || plan.Undone > 0 {
			t.Errorf("stopped after %d polls, the plan leaves %d units undone, and optimal is %t", patience, plan.Undone, plan.Optimal)
		}
	}
}
