package assign

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/bnb/internal/enginetest"
	"github.com/muster/muster/bnb/internal/lower"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/internal/oracle"
	"github.com/muster/muster/problem"
)

// plannerOf gives an instance a goal, and half of the time an earlier plan to keep.
func plannerOf(t *rapid.T, in *problem.Instance) *Planner {
	in.Assign = rapid.SampledFrom([]problem.Goal{problem.Nearest, problem.Preferred, problem.Balanced}).Draw(t, "goal")
	if rapid.Bool().Draw(t, "keep") {
		in.Keep = oracle.Earlier(t, in)
	}
	m, err := lower.Of(in)
	if err != nil {
		t.Fatal(err)
	}
	return New(in, m, never)
}

// sharingOf fails unless a plan is within all shares and capacities. It returns how good the plan is, from the instance's own numbers.
func sharingOf(t *rapid.T, s *Planner, p *Plan) oracle.Sharing {
	in := s.Instance
	result := &problem.Result{Unassigned: map[string]int{}, Assignment: &problem.Assignment{}}
	for _, task := range in.Tasks {
		result.Unassigned[task.Name] = task.Units()
	}
	for member, i := range p.Team {
		performer, load := in.Performers[i], 0
		work := problem.Member{Performer: performer.Name, Units: map[string]int{}}
		for k, j := range performer.Tasks {
			task, units := in.Tasks[j], int(p.Units[member][slices.Index(s.Tasks.Of(i), int32(j))])
			if units < 0 || units > max(task.Demand, 1) {
				t.Fatalf("performer %d takes %d units of task %d", i, units, j)
			} else if units > 0 {
				work.Tasks, work.Units[task.Name] = append(work.Tasks, task.Name), units
			}
			result.Unassigned[task.Name] -= units
			result.Assignment.Value += map[problem.Goal]float64{
				problem.Nearest:   float64(units) * performer.Distances[k],
				problem.Preferred: float64(units) * performer.Scores[k],
				problem.Balanced:  float64((load+units)*(load+units) - load*load),
			}[in.Goal()]
			load += units
		}
		if result.Team = append(result.Team, work); performer.Capacity != nil && load > *performer.Capacity {
			t.Fatalf("performer %d takes %d units", i, load)
		}
	}
	for j, task := range in.Tasks {
		if missing := result.Unassigned[task.Name]; missing < 0 || int64(missing) != p.Missing[j] {
			t.Fatalf("task %d misses %d units, but the plan says %d", j, missing, p.Missing[j])
		}
	}
	return oracle.SharingOf(in, result)
}

func TestAPlanIsAsGoodAsTheBestByBruteForce(t *testing.T) {
	undone, kept := 0, 0
	oracle.Check(t, 600, func(t *rapid.T) {
		in := oracle.Valued(5, 7).Draw(t, "instance")
		in.AllowUnassigned = true
		s := plannerOf(t, in)
		team := slices.DeleteFunc(model.UpTo(s.M()), func(i int32) bool { return in.Performers[i].Excluded || rapid.IntRange(0, 4).Draw(t, "out") == 2 })
		var bits uint
		for _, i := range team {
			bits |= 1 << i
		}
		plan, want := s.PlanFor(team), oracle.BestSharing(in, bits)
		if got := sharingOf(t, s, plan); got != want || !plan.Optimal {
			t.Fatalf("the plan has %+v, and the best one %+v", got, want)
		}
		undone, kept = undone+min(want.Missing, 1), kept+min(-want.Unkept, 1)
	})
	if undone < 100 || kept < 50 {
		t.Errorf("only %d plans left work undone, and %d kept some of an earlier plan", undone, kept)
	}
}

func TestSwapsGiveAValidTeamThatIsNoWorseAndHasABetterPlan(t *testing.T) {
	improved := 0
	oracle.Check(t, 500, func(t *rapid.T) {
		c := enginetest.Any(t)
		s, first := plannerOf(t, c.Instance), rapid.SampledFrom(c.Teams).Draw(t, "team")
		before := s.PlanFor(first.Members)
		after := s.Improve(before, func(i int32) bool { return s.Required[i] }, 300_000)
		if after == before {
			return
		}
		improved++
		sharingOf(t, s, after)
		if !slices.ContainsFunc(c.Teams, func(team enginetest.Team) bool {
			return team.Objective <= first.Objective && slices.Equal(team.Members, after.Team)
		}) {
			t.Fatalf("%v is not valid, or is worse than %+v", after.Team, first)
		}
		if fewer := s.newcomers(before) - s.newcomers(after); fewer < 0 || fewer == 0 && after.compare(before) >= 0 {
			t.Fatalf("%+v is no better than %+v", after, before)
		}
	})
	if improved < 50 {
		t.Errorf("only %d plans were improved", improved)
	}
}
