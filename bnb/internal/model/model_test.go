package model_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/bnb/internal/enginetest"
	"github.com/muster/muster/bnb/internal/flow"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/internal/oracle"
)

func bitsOf(team []int32) (bits uint) {
	for _, i := range team {
		bits |= 1 << i
	}
	return bits
}

// objectives returns the objective of each valid team, by its bits.
func objectives(c enginetest.Case) map[uint]int64 {
	byTeam := map[uint]int64{}
	for _, team := range c.Teams {
		byTeam[bitsOf(team.Members)] = team.Objective
	}
	return byTeam
}

// rate returns the cost of taking y[kind] of each kind, and whether they do all the work within the limits.
func rate(k *model.Kinds, y []int32) (cost int64, valid bool) {
	copies := &model.Model{Need: k.Need, Share: k.Share, Tasks: model.NewLists(0, 0)}
	for kind, count := range y {
		for range count {
			copies.Cost, copies.Capacity = append(copies.Cost, k.Cost[kind]), append(copies.Capacity, k.Capacity[kind])
			copies.Tasks.Items = append(copies.Tasks.Items, k.Tasks.Of(int32(kind))...)
			copies.Tasks.Close()
		}
	}
	network := flow.New(copies.Index())
	network.Become(func(int32) bool { return true })
	valid = network.Fill()
	for _, l := range k.Limits {
		left := l.Most
		for kind, spend := range l.Spend {
			left -= spend * int64(y[kind])
		}
		valid = valid && left >= 0
	}
	return copies.CostOf(model.UpTo(copies.M())), valid
}

// anyTeam draws a set of performers that has the required ones.
func anyTeam(t *rapid.T, m *model.Model) []int32 {
	return slices.DeleteFunc(model.UpTo(m.M()), func(i int32) bool { return !m.Required[i] && rapid.IntRange(0, 2).Draw(t, "out") == 1 })
}

// unitsUndone returns the units of each task that a team leaves undone if it takes the given groups of tasks in order.
func unitsUndone(m *model.Model, team []int32, groups [][]int32) (units []int32) {
	network := flow.New(m)
	network.Become(func(i int32) bool { return slices.Contains(team, i) })
	network.Impose(make([]int64, m.Pairs()))
	network.FillInOrder(groups, nil)
	for j := range m.N() {
		units = append(units, int32(network.MissingOf(j)))
	}
	return units
}

func TestMembersOfAKindAreInterchangeable(t *testing.T) {
	exchanged := 0
	oracle.Check(t, 500, func(t *rapid.T) {
		c := enginetest.Any(t)
		kinds, byTeam := c.Kinds(true), objectives(c)
		for _, team := range c.Teams {
			counts := kinds.Counts(team.Members)
			first := kinds.Team(func(kind int32) int32 { return counts[kind] })
			if objective, valid := byTeam[bitsOf(first)]; !valid || objective != team.Objective {
				t.Fatalf("%+v has the same counts as %v, which has the objective %d and is valid: %t", team, first, objective, valid)
			}
			if bitsOf(first) != bitsOf(team.Members) {
				exchanged++
			}
		}
		for i := range c.M() {
			if kind, rank := kinds.Place(i); kinds.Members.Of(kind)[rank] != i {
				t.Fatalf("performer %d is not member %d of kind %d", i, rank, kind)
			}
		}
	})
	if exchanged < 1000 {
		t.Errorf("only %d teams had a member exchanged", exchanged)
	}
}

func TestTheModelOfKindsHasTheSameTeams(t *testing.T) {
	merged := 0
	oracle.Check(t, 500, func(t *rapid.T) {
		c := enginetest.AllWork(t)
		kinds, byTeam := c.Kinds(true), objectives(c)
		if kinds.M() < c.M() {
			merged++
		}
		for range 10 {
			team := anyTeam(t, c.Model)
			want, isTeam := byTeam[bitsOf(team)]
			if cost, valid := rate(kinds, kinds.Counts(team)); valid != isTeam || valid && cost != want {
				t.Fatalf("as kinds, %v costs %d and is valid: %t; brute force says %d and %t", team, cost, valid, want, isTeam)
			}
		}
	})
	if merged < 30 {
		t.Errorf("only %d models had identical performers", merged)
	}
}

func TestKindsStayWithinTheirClass(t *testing.T) {
	oracle.Check(t, 200, func(t *rapid.T) {
		c := enginetest.Any(t)
		all, within := c.Kinds(true), c.KindsWithin(func(i int32) int32 { return i % 2 })
		for a := range c.M() {
			for b := range a {
				if within.KindOf[a] == within.KindOf[b] && (a%2 != b%2 || all.KindOf[a] != all.KindOf[b]) {
					t.Fatalf("performers %d and %d are of one kind", a, b)
				}
			}
		}
	})
}

func TestStandInsKeepEveryTeamAndItsObjective(t *testing.T) {
	used := 0
	oracle.Check(t, 500, func(t *rapid.T) {
		c := enginetest.PartialWork(t)
		kinds, team := c.Kinds(true).WithStandIns(), rapid.SampledFrom(c.Teams).Draw(t, "team")
		undone := unitsUndone(c.Model, team.Members, flow.ByWeight(c.Weight))
		if cost, valid := rate(kinds, append(kinds.Counts(team.Members), undone...)); !valid || cost != team.Objective {
			t.Fatalf("with the stand-ins %v, %+v costs %d and is valid: %t", undone, team, cost, valid)
		}
		for j, units := range undone {
			if most := kinds.Count[int(kinds.Real())+j]; units > most {
				t.Fatalf("task %d needs %d stand-ins, but has %d", j, units, most)
			}
		}
		used += int(min(slices.Max(undone), 1))
	})
	if used < 100 {
		t.Errorf("only %d teams needed a stand-in", used)
	}
}

func TestStandInsAdmitNoOtherTeamAndNoLowerObjective(t *testing.T) {
	admitted := 0
	oracle.Check(t, 1000, func(t *rapid.T) {
		c := enginetest.PartialWork(t)
		kinds, team := c.Kinds(true).WithStandIns(), anyTeam(t, c.Model)
		undone := unitsUndone(c.Model, team, [][]int32{rapid.Permutation(model.UpTo(c.N())).Draw(t, "order")})
		j := rapid.IntRange(0, len(undone)-1).Draw(t, "task")
		undone[j] = max(0, undone[j]-rapid.Int32Range(0, 1).Draw(t, "fewer"))
		if cost, valid := rate(kinds, append(kinds.Counts(team), undone...)); valid {
			admitted++
			if objective, isTeam := objectives(c)[bitsOf(team)]; !isTeam || cost < objective {
				t.Fatalf("with the stand-ins %v, %v costs %d; brute force says %d and valid: %t", undone, team, cost, objective, isTeam)
			}
		}
	})
	if admitted < 100 {
		t.Errorf("only %d teams were admitted", admitted)
	}
}

func TestATeamHasTheSameObjectiveInItsOwnModel(t *testing.T) {
	oracle.Check(t, 300, func(t *rapid.T) {
		c := enginetest.Any(t)
		team := rapid.SampledFrom(c.Teams).Draw(t, "team")
		own := c.Among(team.Members)
		if objective, valid := flow.NewWeighted(own).Objective(model.UpTo(own.M())); !valid || objective != team.Objective {
			t.Fatalf("in its own model, %+v has the objective %d and is valid: %t", team, objective, valid)
		}
	})
}

func TestRoundingABoundUpPassesNoTeam(t *testing.T) {
	oracle.Check(t, 300, func(t *rapid.T) {
		c := enginetest.Any(t)
		for _, team := range c.Teams {
			bound := float64(team.Objective) - 0.9*float64(c.CostUnit())
			if c.RoundUp(bound) != team.Objective || c.RoundUp(float64(team.Objective)) != team.Objective {
				t.Fatalf("with the unit %d, %v is rounded to %d and not to %d", c.CostUnit(), bound, c.RoundUp(bound), team.Objective)
			}
		}
	})
}

func TestTransposingTwiceGivesTheSameLists(t *testing.T) {
	oracle.Check(t, 100, func(t *rapid.T) {
		c := enginetest.Any(t)
		if back := c.Performers().Transpose(c.M()); !slices.Equal(back.Start, c.Tasks.Start) || !slices.Equal(back.Items, c.Tasks.Items) {
			t.Fatalf("%v became %v", c.Tasks, back)
		}
	})
}
