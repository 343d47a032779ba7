package improve

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/bnb/internal/flow"
	"github.com/muster/muster/bnb/internal/localsearch"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/bnb/internal/part"
	"github.com/muster/muster/internal/oracle"
	"github.com/muster/muster/internal/tree"
)

// ring returns a model whose performers reach a few tasks around their place on a circle, or nil if it has no team.
func ring(rng *rand.Rand, size int32) *model.Model {
	m := &model.Model{Tasks: model.NewLists(0, 0)}
	for i := range size {
		share := 1 + rng.Int64N(3)
		m.Need, m.Share = append(m.Need, share*(1+rng.Int64N(2))), append(m.Share, share)
		m.Cost, m.Capacity = append(m.Cost, rng.Int64N(9)), append(m.Capacity, 3+rng.Int64N(20))
		m.Required = append(m.Required, m.Cost[i] == 0)
		for j := range size {
			if (j-i+size)%size < 8 && (j == i || rng.IntN(4) > 0) {
				m.Tasks.Items = append(m.Tasks.Items, j)
			}
		}
		m.Tasks.Close()
	}
	everyone := flow.New(m.Index())
	if everyone.Become(func(int32) bool { return true }); !everyone.Fill() {
		return nil
	}
	return m
}

func TestARegionsBestTeamFitsIntoTheWhole(t *testing.T) {
	ctx, gains := t.Context(), 0
	oracle.Check(t, 500, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		m := ring(rng, 20+rng.Int32N(80))
		if m == nil {
			return
		}
		first := localsearch.Greedy(ctx, m, func(int32) bool { return rng.IntN(4) == 0 })
		p := part.New(m, tree.NewTeam(0, m.M(), first, m.CostOf(first)), 0)
		r := cutOut(p, 1+rng.IntN(3), make([]float32, m.M()), rng)
		if slices.ContainsFunc(r.Parts, func(p part.Prepared) bool { return p.M() > 14 }) {
			return // too large to try every team
		}
		members, _ := newExhaustive(r.Reduction, 0, 0, 0).Team()
		team := p.Best().After(r.move(members), 0).Members()
		if cost := m.CostOf(team); cost > p.Best().Cost || !p.Verify(tree.NewTeam(0, m.M(), team, cost)) {
			t.Fatalf("%v, which costs %d, cannot replace %v", team, cost, first)
		} else if cost < p.Best().Cost {
			gains++
		}
	})
	if gains < 50 {
		t.Errorf("only %d regions were improved", gains)
	}
}
