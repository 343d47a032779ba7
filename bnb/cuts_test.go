package bnb

import (
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/bnb/internal/cuts"
	"github.com/muster/muster/bnb/internal/flow"
	"github.com/muster/muster/bnb/internal/lp"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/bnb/internal/technique"
	"github.com/muster/muster/internal/oracle"
)

func TestFlowAgreesWithTheOracleAsTheTeamChanges(t *testing.T) {
	oracle.Check(t, 500, func(t *rapid.T) {
		in := oracle.Any().Draw(t, "instance")
		job, _ := prepare(t, in, Settings{})
		network := flow.New(job.model.Model)
		for _, team := range rapid.SliceOfN(rapid.UintMax(1<<len(in.Performers)-1), 5, 5).Draw(t, "teams") {
			for i, p := range in.Performers {
				if p.Excluded {
					team &^= 1 << i
				}
			}
			network.Become(func(i int32) bool { return team>>i&1 == 1 })
			if network.Fill(); network.Missing() != int64(oracle.Missing(in, team)) {
				t.Fatalf("team %b misses %d units, not %d", team, oracle.Missing(in, team), network.Missing())
			}
		}
	})
}

// Rows are separated at arbitrary points and multipliers, and each is held against every feasible team.
func TestNoCutRemovesAFeasibleTeam(t *testing.T) {
	found := 0
	oracle.Check(t, 400, func(t *rapid.T) {
		_, presolved := prepare(t, oracle.Knotty().Draw(t, "instance"), Settings{Off: technique.SmallParts})
		if len(presolved.parts) == 0 || presolved.parts[0].M() > 13 {
			return
		}
		m, rng := presolved.parts[0].Model, rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		kinds := m.Kinds(true)
		rows, network := arbitraryCuts(kinds, rng), flow.New(m)
		found += len(rows)
		for team := range 1 << m.M() {
			if network.Become(func(i int32) bool { return team>>i&1 == 1 }); !network.Fill() {
				continue
			}
			for _, row := range rows {
				sum := 0.0
				for k, kind := range row.Performers {
					for _, i := range kinds.Members.Of(kind) {
						sum += row.Weights[k] * float64(team>>i&1)
					}
				}
				if sum < row.Need {
					t.Fatalf("the row %+v removes the feasible team %b", row, team)
				}
			}
		}
	})
	if found < 1000 {
		t.Errorf("only %d cuts were tested", found)
	}
}

func arbitraryCuts(m *model.Kinds, rng *rand.Rand) []*lp.Row {
	pool, separator := cuts.NewPool(m.Model), cuts.NewSeparator(m, 0)
	for range 10 {
		point := cuts.Point{Y: make([]float64, m.M()), Count: m.Count}
		for i := range m.M() {
			if point.Y[i] = []float64{0, 0.5, 0.5, 1, rng.Float64()}[rng.IntN(5)] * float64(m.Count[i]); point.Y[i] > 0 {
				point.Support = append(point.Support, i)
			}
		}
		pool.Violated(nil, &point, 0, 0)
		separator.Hall(&point, 1e-4)
		separator.ZeroHalf(pool, &point, 1e-4, 100)
		for range 10 {
			separator.Gomory(func(yield func(*lp.Row, float64) bool) {
				for _, row := range pool.Rows(1000) {
					if rng.IntN(8) == 0 && !yield(row, []float64{0.5, -1.0 / 3, 2.25, rng.NormFloat64()}[rng.IntN(4)]) {
						return
					}
				}
			}, &point, 1e-4, 100)
		}
		for _, row := range separator.Take(nil, 100) {
			pool.Add(row)
		}
	}
	return pool.Cuts()
}
