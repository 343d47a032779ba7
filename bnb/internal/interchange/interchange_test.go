package interchange

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/bnb/internal/enginetest"
	"github.com/muster/muster/bnb/internal/flow"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/internal/oracle"
)

// ring returns a model with demands and copies, whose performers reach a few tasks around their place on a circle. It has more
// performers than one word has bits, and augmenting paths are long.
func ring(rng *rand.Rand) *model.Model {
	const size = MostMembers - 1
	m := &model.Model{Tasks: model.NewLists(0, 0), Cost: make([]int64, size)}
	for i := range int32(size) {
		share := 1 + rng.Int64N(3)
		m.Need, m.Share, m.Capacity = append(m.Need, share*(1+rng.Int64N(3))), append(m.Share, share), append(m.Capacity, rng.Int64N(12))
		for j := range int32(size) {
			if (j-i+size)%size < 7 && rng.IntN(4) > 0 {
				m.Tasks.Items = append(m.Tasks.Items, j)
			}
		}
		m.Tasks.Close()
	}
	return m.Index()
}

// checkedMissing returns the unassigned units, once it has checked that the portions add up and keep within shares and capacities.
func checkedMissing(t *rapid.T, a *assignment) (missing int64) {
	done := make([]int64, a.N())
	for k := range a.members.or(only(unassigned)).all {
		var load int64
		for _, p := range a.held[k] {
			if done[p.task], load = done[p.task]+p.units, load+p.units; k != unassigned && (p.units > a.Share[p.task] || !slices.Contains(a.Tasks.Of(a.performer[k]), p.task)) {
				t.Fatalf("performer %d holds %+v", a.performer[k], p)
			}
		}
		if k == unassigned {
			missing = load
		} else if load > a.Capacity[a.performer[k]] {
			t.Fatalf("performer %d holds %d units", a.performer[k], load)
		}
	}
	if !slices.Equal(done, a.Need) {
		t.Fatalf("the portions add up to %v, and the needs are %v", done, a.Need)
	}
	return missing
}

func TestTheAssignmentIsAMaximumFlowAndTrialsLeaveNoTrace(t *testing.T) {
	oracle.Check(t, 60, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		m := ring(rng)
		a, reference, slotOf := newAssignment(m), flow.New(m), map[int32]slot{}
		for range 400 {
			switch i := rng.Int32N(m.M()); {
			case !reference.Has(i):
				reference.Add(i)
				slotOf[i] = a.join(i)
			case rng.IntN(3) == 0:
				reference.Remove(i)
				a.release(slotOf[i])
				a.leave(slotOf[i])
			default:
				a.release(slotOf[i])
				a.fill(a.members.without(only(slotOf[i])))
				if a.undo(); checkedMissing(t, a) != reference.Missing() {
					t.Fatal("a trial has changed the flow")
				}
			}
			a.fill(a.members)
			a.keep()
			if reference.Fill(); checkedMissing(t, a) != reference.Missing() {
				t.Fatalf("%d units are unassigned, want %d", checkedMissing(t, a), reference.Missing())
			}
		}
	})
}

// objectiveOf returns the objective of a team by brute force, and fails if the team is not valid.
func objectiveOf(t *rapid.T, c enginetest.Case, members []int32) int64 {
	k := slices.IndexFunc(c.Teams, func(team enginetest.Team) bool {
		return slices.Equal(team.Members, slices.Sorted(slices.Values(members)))
	})
	if k < 0 {
		t.Fatalf("%v is not a valid team", members)
	}
	return c.Teams[k].Objective
}

func TestCapacitatedFindsOnlyValidTeamsAndMostlyTheBest(t *testing.T) {
	const cases = 300
	missed := 0
	oracle.Check(t, cases, func(t *rapid.T) {
		c := enginetest.AllWork(t)
		search := NewCapacitated(c.Model, c.Worst().Members, make([]float32, c.M()), rand.New(rand.NewPCG(1, 0)))
		for range 300 {
			_, before := search.Best()
			found := search.Step()
			if team, cost := search.Best(); found != (cost < before) || found && objectiveOf(t, c, team) != cost {
				t.Fatalf("after a team of %d, it has %v at %d", before, team, cost)
			}
			if team := search.Completed(); team != nil && objectiveOf(t, c, team) > before {
				t.Fatalf("the completed team %v costs more than %d", team, before)
			}
		}
		if _, cost := search.Best(); cost > c.Optimum() {
			missed++
		}
	})
	if missed > cases/10 {
		t.Errorf("the optimum was missed in %d of %d cases", missed, cases)
	}
}

func TestCoverFindsTheBestTeamAndGoesOnFromAnyOther(t *testing.T) {
	oracle.Check(t, 300, func(t *rapid.T) {
		c := enginetest.PlainCover(t)
		search := NewCover(c.Model, c.Numbered(c.Worst()), rand.New(rand.NewPCG(1, 0)))
		for _, work := range []int64{300, 1000, 100_000} {
			start := c.Numbered(rapid.SampledFrom(c.Teams).Draw(t, "start"))
			search.Restart(start)
			found, best := search.Run(work), search.Best()
			if found != (best.Cost < start.Cost) || objectiveOf(t, c, best.Members()) != best.Cost {
				t.Fatalf("from %+v it came to %+v", start, best)
			}
		}
		if search.Best().Cost != c.Optimum() {
			t.Fatalf("found %d, and the optimum is %d", search.Best().Cost, c.Optimum())
		}
	})
}
