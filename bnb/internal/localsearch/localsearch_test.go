package localsearch

import (
	"context"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/bnb/internal/enginetest"
	"github.com/muster/muster/bnb/internal/flow"
	"github.com/muster/muster/bnb/internal/lower"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/internal/oracle"
)

func seeded(t *rapid.T) *rand.Rand { return rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)) }

func memberOf(team []int32) func(int32) bool {
	return func(i int32) bool { return slices.Contains(team, i) }
}

// objectiveOf returns a team's objective by brute force, and fails if the team is not valid.
func objectiveOf(t *rapid.T, c enginetest.Case, team []int32) int64 {
	k := slices.IndexFunc(c.Teams, func(valid enginetest.Team) bool { return slices.Equal(valid.Members, team) })
	if k < 0 {
		t.Fatalf("%v is not a valid team", team)
	}
	return c.Teams[k].Objective
}

func anyPerformers(t *rapid.T, c enginetest.Case) []int32 {
	return rapid.SliceOf(rapid.Int32Range(0, c.M()-1)).Draw(t, "performers")
}

func TestGreedyCompletesAnyPerformersToAValidTeam(t *testing.T) {
	oracle.Check(t, 500, func(t *rapid.T) {
		c := enginetest.AllWork(t)
		objectiveOf(t, c, Greedy(context.Background(), c.Model, memberOf(anyPerformers(t, c))))
	})
}

func TestGreedyWithLimitsCompletesAnyPerformersToAValidTeam(t *testing.T) {
	oracle.Check(t, 500, func(t *rapid.T) {
		c := enginetest.PartialWork(t)
		objectiveOf(t, c, GreedyWithLimits(context.Background(), c.Model, memberOf(anyPerformers(t, c))))
	})
}

func TestAGreedyTeamIsNoWorseThanTheValidTeamItIsGiven(t *testing.T) {
	oracle.Check(t, 500, func(t *rapid.T) {
		c, greedy := enginetest.Any(t), Greedy
		if c.Coupled() {
			greedy = GreedyWithLimits
		}
		given := rapid.SampledFrom(c.Teams).Draw(t, "given")
		if team := greedy(context.Background(), c.Model, memberOf(given.Members)); objectiveOf(t, c, team) > given.Objective {
			t.Fatalf("%v is worse than %+v", team, given)
		}
	})
}

// searcher is what Search and Trading have in common.
type searcher interface {
	Restart(team []int32, target int64)
	Run(work int64) []int32
	Target() int64
}

// requireDescent starts searches from any performers, with the worst team's objective as the target. Each team that they return
// must be valid and beat the target, and nearly all searches must end at the optimum.
func requireDescent(t *testing.T, draw func(*rapid.T) enginetest.Case, begin func(*model.Model, *rand.Rand) searcher) {
	improvable, optimal := map[bool]int{}, map[bool]int{} // by whether a capacity binds, since the two cases have their own code
	oracle.Check(t, 400, func(t *rapid.T) {
		c := draw(t)
		s, target := begin(c.Model, seeded(t)), c.Worst().Objective
		s.Restart(anyPerformers(t, c), target)
		for range 20 {
			if team := s.Run(10_000); team != nil {
				objective := objectiveOf(t, c, team)
				if objective >= target || objective != s.Target() {
					t.Fatalf("%v has the objective %d, and the target went from %d to %d", team, objective, target, s.Target())
				}
				target = objective
			}
		}
		if c.Optimum() < c.Worst().Objective {
			if improvable[c.Binds()]++; target == c.Optimum() {
				optimal[c.Binds()]++
			}
		}
	})
	for _, binds := range []bool{false, true} {
		if t.Log(optimal, improvable); improvable[binds] < 30 || 100*optimal[binds] < 95*improvable[binds] {
			t.Errorf("with binding capacities %t, %d of %d searches reached the optimum", binds, optimal[binds], improvable[binds])
		}
	}
}

func TestSearchDescendsThroughValidTeams(t *testing.T) {
	requireDescent(t, enginetest.AllWork, func(m *model.Model, rng *rand.Rand) searcher { return New(m, rng) })
}

func TestTradingDescendsThroughValidTeams(t *testing.T) {
	requireDescent(t, enginetest.PartialWork, func(m *model.Model, rng *rand.Rand) searcher { return NewTrading(m, rng) })
}

// Without binding capacities a score is exact. With them it is no less than a gain, and no more than a loss.
func TestAScoreBoundsWhatAMoveChanges(t *testing.T) {
	oracle.Check(t, 300, func(t *rapid.T) {
		c := enginetest.PartialWork(t)
		trading, weighted := NewTrading(c.Model, seeded(t)), flow.NewWeighted(c.Model)
		for range 3 {
			team := anyPerformers(t, c)
			trading.Restart(team, math.MaxInt64)
			undone := weighted.Undone(memberOf(team))
			if trading.scorer.undone() != undone {
				t.Fatalf("%v leaves %d undone, not %d", team, undone, trading.scorer.undone())
			}
			for _, i := range slices.DeleteFunc(model.UpTo(c.M()), func(i int32) bool { return c.Required[i] }) {
				rise := float64(weighted.Undone(func(k int32) bool { return slices.Contains(team, k) != (k == i) }) - undone)
				least := trading.scorer.worth(i)
				if !trading.has[i] {
					least = -least
				}
				if rise < least || rise > least && !c.Binds() {
					t.Fatalf("moving %d raises the undone weight of %v by %v, but its score says %v", i, team, rise, least)
				}
			}
		}
	})
}

func TestPrefixesAndLeastUndoneEncloseTheBestTeamOfEachSize(t *testing.T) {
	oracle.Check(t, 200, func(t *rapid.T) {
		c := enginetest.PartialWork(t)
		in := *c.Instance
		in.Cover, in.Budget, in.MaxTeam = nil, nil, new(len(in.Performers))
		whole, err := lower.Of(&in)
		if err != nil {
			t.Fatal(err)
		}
		m, undone := whole.Model, map[uint]int64{}
		bounds := LeastUndone(m)
		for _, team := range oracle.Teams(&in) {
			undone[team.Members] = int64(math.Round(team.Objective * math.Pow10(whole.WeightPlaces)))
			if size := bits.OnesCount(team.Members); undone[team.Members] < bounds[size] {
				t.Fatalf("%b leaves %d undone, but the bound for its size is %d", team.Members, undone[team.Members], bounds[size])
			}
		}
		for _, p := range []Prefixes{GreedyPrefixes(context.Background(), m), BusiestFirst(m, model.UpTo(m.M()))} {
			var team uint
			for k, i := range p.Members {
				if team |= 1 << i; undone[team] > p.Undone[k+1] { // a prefix that lacks a required performer is not in the map
					t.Fatalf("%v leaves %d undone, but claims %d", p.Members[:k+1], undone[team], p.Undone[k+1])
				}
			}
		}
	})
}
