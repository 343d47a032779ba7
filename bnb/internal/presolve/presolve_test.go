package presolve

import (
	"context"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/bnb/internal/enginetest"
	"github.com/muster/muster/bnb/internal/flow"
	"github.com/muster/muster/bnb/internal/lower"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/bnb/internal/technique"
	"github.com/muster/muster/internal/oracle"
	"github.com/muster/muster/internal/tree"
	"github.com/muster/muster/problem"
)

var rules = []technique.Set{
	technique.Force, technique.Absorb, technique.MergeTasks, technique.DominatedTasks, technique.DominatedPerformers, technique.Components,
}

func filledByEveryone(m *model.Model) *flow.Network {
	everyone := flow.New(m)
	everyone.Become(func(int32) bool { return true })
	everyone.Fill()
	return everyone
}

// bestOf tries every team of a part, and returns the best in the numbers of the whole.
func bestOf(t *rapid.T, p Part) []int32 {
	var best []int32
	least, weighted := int64(math.MaxInt64), flow.NewWeighted(p.Model)
	for bits := range 1 << p.M() {
		team := slices.DeleteFunc(model.UpTo(p.M()), func(i int32) bool { return bits>>i&1 == 0 })
		if objective, valid := weighted.Objective(team); valid && objective < least {
			best, least = team, objective
		}
	}
	if least == math.MaxInt64 {
		t.Fatalf("the part %+v has no team", p.Model)
	}
	return model.Pick(p.Origin, best)
}

// assemble returns the chosen performers together with the best team of each part.
func assemble(t *rapid.T, chosen []int32, parts []Part) []int32 {
	team := slices.Clone(chosen)
	for _, p := range parts {
		team = append(team, bestOf(t, p)...)
	}
	return team
}

// objectiveOf returns a team's objective by brute force, and fails if the team is not valid.
func objectiveOf(t *rapid.T, c enginetest.Case, team []int32) int64 {
	team = slices.Compact(slices.Sorted(slices.Values(team)))
	k := slices.IndexFunc(c.Teams, func(valid enginetest.Team) bool { return slices.Equal(valid.Members, team) })
	if k < 0 {
		t.Fatalf("%v is not a valid team", team)
	}
	return c.Teams[k].Objective
}

// keepsTheOptimum checks presolve without the given techniques, and returns how many models it changed.
func keepsTheOptimum(t *testing.T, cases int, off technique.Set) (changed int) {
	oracle.Check(t, cases, func(t *rapid.T) {
		c := rapid.SampledFrom([]func(*rapid.T) enginetest.Case{enginetest.AllWork, enginetest.PartialWork, enginetest.PlainCover}).Draw(t, "question")(t)
		var tally tree.Tally
		chosen, parts := Run(context.Background(), c.Model, filledByEveryone(c.Model), make([]bool, c.M()), off, &tally)
		if objective := objectiveOf(t, c, assemble(t, chosen, parts)); objective != c.Optimum() {
			t.Fatalf("the optimum went from %d to %d", c.Optimum(), objective)
		}
		if len(tally) > 0 || len(parts) > 1 {
			changed++
		}
	})
	return changed
}

func TestEachRuleAloneKeepsTheOptimum(t *testing.T) {
	for _, rule := range rules {
		t.Run(rule.String(), func(t *testing.T) {
			if changed := keepsTheOptimum(t, 400, technique.All&^rule); changed < 10 {
				t.Errorf("the rule changed only %d models", changed)
			}
		})
	}
}

func TestAllRulesTogetherKeepTheOptimum(t *testing.T) {
	if changed := keepsTheOptimum(t, 1500, 0); changed < 500 {
		t.Errorf("the rules changed only %d models", changed)
	}
}

func TestAGivenTeamStaysValidAndNoWorse(t *testing.T) {
	replaced := 0
	oracle.Check(t, 600, func(t *rapid.T) {
		c := enginetest.Any(t)
		given := rapid.SampledFrom(c.Teams).Draw(t, "team")
		inTeam := model.Flags(c.M(), given.Members)
		team, parts := Run(context.Background(), c.Model, filledByEveryone(c.Model), inTeam, 0, new(tree.Tally))
		for _, p := range parts {
			team = append(team, slices.DeleteFunc(slices.Clone(p.Origin), func(i int32) bool { return !inTeam[i] })...)
		}
		if objective := objectiveOf(t, c, team); objective > given.Objective {
			t.Fatalf("%+v became %v, with the objective %d", given, team, objective)
		}
		if !slices.Equal(inTeam, model.Flags(c.M(), given.Members)) {
			replaced++
		}
	})
	if replaced < 30 {
		t.Errorf("only %d teams had a member replaced", replaced)
	}
}

func TestWithinKeepsTheOptimumUnderItsDecisions(t *testing.T) {
	oracle.Check(t, 600, func(t *rapid.T) {
		c := enginetest.Any(t)
		inTeam := model.Flags(c.M(), rapid.SampledFrom(c.Teams).Draw(t, "team").Members)
		decided := rapid.SliceOfN(rapid.Int32Range(0, c.M()-1), 0, 4).Draw(t, "decided")
		want := c.Teams[slices.IndexFunc(c.Teams, func(team enginetest.Team) bool {
			return !slices.ContainsFunc(decided, func(i int32) bool { return slices.Contains(team.Members, i) != inTeam[i] })
		})]
		chosen, parts := Within(c.Model, func(i int32) (in, out bool) {
			return slices.Contains(decided, i) && inTeam[i], slices.Contains(decided, i) && !inTeam[i]
		}, slices.Clone(inTeam), 0)
		if objective := objectiveOf(t, c, assemble(t, chosen, parts)); objective != want.Objective {
			t.Fatalf("the optimum under the decisions went from %d to %d", want.Objective, objective)
		}
	})
}

func TestAShortageLeavesTheCheapestTeamThatDoesTheMost(t *testing.T) {
	short := 0
	oracle.Check(t, 600, func(t *rapid.T) {
		in := oracle.Valued(10, 18).Draw(t, "instance")
		in.AllowUnassigned = true
		whole, err := lower.Of(in)
		if err != nil {
			t.Fatal(err)
		}
		everyone := filledByEveryone(whole.Model)
		short += int(min(everyone.Missing(), 1))
		chosen, parts := Run(context.Background(), whole.Model, everyone, make([]bool, whole.M()), 0, new(tree.Tally))
		team, bits := slices.Compact(slices.Sorted(slices.Values(assemble(t, chosen, parts)))), uint(0)
		for _, i := range team {
			bits |= 1 << i
		}
		want, _ := oracle.Optimum(in)
		cost := float64(model.Sum(whole.Prices, team)) / math.Pow10(whole.Places)
		if missing := int64(oracle.Missing(in, bits)); cost != want || missing != everyone.Missing() {
			t.Fatalf("%v costs %v and misses %d units; the best team costs %v and misses %d", team, cost, missing, want, everyone.Missing())
		}
	})
	if short < 100 {
		t.Errorf("only %d instances had a shortage", short)
	}
}

func TestATracedPresolveKeepsTheOptimumAndForcesOnlyWhomEveryTeamHas(t *testing.T) {
	forced := 0
	oracle.Check(t, 600, func(t *rapid.T) {
		c := enginetest.Any(t)
		trace := Traced(c.Model, filledByEveryone(c.Model))
		team := slices.DeleteFunc(model.UpTo(c.M()), func(i int32) bool { return !c.Required[i] })
		for _, f := range trace.Forced {
			team, forced = append(team, f.Performers...), forced+1
		}
		for _, valid := range c.Teams {
			if slices.ContainsFunc(team, func(i int32) bool { return !slices.Contains(valid.Members, i) }) {
				t.Fatalf("%v are forced, but %v is a team", team, valid.Members)
			}
		}
		for _, p := range trace.Parts {
			team = append(team, bestOf(t, p.Part)...)
			for j, sources := range p.Sources {
				if need := model.Sum(c.Need, sources); need != p.Need[j] {
					t.Fatalf("a task needs %d units, but its sources %v need %d", p.Need[j], sources, need)
				}
			}
		}
		if objective := objectiveOf(t, c, team); objective != c.Optimum() {
			t.Fatalf("the optimum went from %d to %d", c.Optimum(), objective)
		}
	})
	if forced < 50 {
		t.Errorf("only %d tasks forced a performer", forced)
	}
}

func TestSomeOptimalTeamObeysAllPrecedences(t *testing.T) {
	excluded := 0
	oracle.Check(t, 2000, func(t *rapid.T) {
		c := enginetest.Any(t)
		kinds := c.Kinds(rapid.Bool().Draw(t, "merge"))
		betters := Precedence(kinds.Model)
		first := slices.IndexFunc(c.Teams, func(team enginetest.Team) bool {
			counts := kinds.Counts(team.Members)
			return !slices.ContainsFunc(model.UpTo(kinds.M()), func(b int32) bool {
				return counts[b] > 0 && slices.ContainsFunc(betters.Of(b), func(a int32) bool { return counts[a] < kinds.Count[a] })
			})
		})
		if first < 0 || c.Teams[first].Objective != c.Optimum() {
			t.Fatalf("no optimal team obeys %+v", betters)
		}
		excluded += min(first, 1)
	})
	if excluded < 30 {
		t.Errorf("precedence excluded the first optimal team only %d times", excluded)
	}
}

func TestRenumberingALargeModelKeepsWhatATeamCanDo(t *testing.T) {
	in, err := problem.Shape{Performers: 2000, Tasks: 20_000, MinCapacity: 15, MaxCapacity: 30}.Points(0.07)
	if err != nil {
		t.Fatal(err)
	}
	whole, err := lower.Of(in)
	if err != nil {
		t.Fatal(err)
	}
	r := newReducer(context.Background(), whole.Model, nil)
	if r.localise(); slices.IsSorted(r.origin) {
		t.Fatalf("a model of %d pairs was not renumbered", whole.Pairs())
	}
	before := flow.NewWeighted(whole.Model).Undone(func(i int32) bool { return i%40 == 0 })
	if after := flow.NewWeighted(r.Model).Undone(func(i int32) bool { return r.origin[i]%40 == 0 }); after != before {
		t.Errorf("a team left %d units undone, and now leaves %d", before, after)
	}
}
