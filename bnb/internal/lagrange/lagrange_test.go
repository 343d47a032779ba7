package lagrange

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/bnb/internal/enginetest"
	"github.com/muster/muster/bnb/internal/lp"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/internal/oracle"
)

// mostViolated tries every set of tasks, and returns the Hall row that y violates most, or nil.
func mostViolated(m *model.Model, y []float64) (row *lp.Row) {
	offer, worst := make([]int64, m.M()), 1e-6
	var extend func(from int32, need int64, supply float64)
	extend = func(from int32, need int64, supply float64) {
		if float64(need)-supply > worst {
			row, worst = &lp.Row{Need: float64(need)}, float64(need)-supply
			for i, units := range offer {
				if units > 0 {
					row.Performers, row.Weights = append(row.Performers, int32(i)), append(row.Weights, float64(min(units, m.Capacity[i])))
				}
			}
		}
		for j := from; j < m.N(); j++ {
			more := 0.0
			for _, i := range m.Performers().Of(j) {
				more += y[i] * float64(max(0, min(m.Share[j], m.Capacity[i]-offer[i])))
				offer[i] += m.Share[j]
			}
			extend(j+1, need+m.Need[j], supply+more)
			for _, i := range m.Performers().Of(j) {
				offer[i] -= m.Share[j]
			}
		}
	}
	extend(0, 0, 0)
	return row
}

// valueOfLP solves the LP of the limits and all Hall rows by the simplex method. No prices give a higher bound.
func valueOfLP(t *rapid.T, k *model.Kinds) float64 {
	cost, ranges, y := make([]float64, k.M()), make([]lp.Range, k.M()), make([]float64, k.M())
	for i := range cost {
		cost[i], ranges[i].Upper = float64(k.Cost[i]), k.Count[i]
	}
	p := lp.NewWorkspace(cost).NewRevised(ranges)
	for _, l := range k.Limits {
		row := &lp.Row{Need: -float64(l.Most)}
		for i, spend := range l.Spend {
			if spend > 0 {
				row.Performers, row.Weights = append(row.Performers, int32(i)), append(row.Weights, -float64(spend))
			}
		}
		if row.IsLimit() {
			p.AddRow(row)
		}
	}
	for {
		if status := p.Solve(math.Inf(1), 10_000); status != lp.Optimal {
			t.Fatalf("the LP has the status %d", status)
		}
		p.Values(y)
		row := mostViolated(k.Model, y)
		if row == nil {
			return p.Objective()
		}
		p.AddRow(row)
	}
}

func TestAnIncomeIsThePriceOfTheDearestUnitsThatFit(t *testing.T) {
	oracle.Check(t, 200, func(t *rapid.T) {
		c := enginetest.AllWork(t)
		s, price := newSubproblems(c.Model), make([]float64, c.N())
		for range 4 { // each call starts from the order that the last one left
			for j := range price {
				price[j] = float64(rapid.IntRange(0, 9).Draw(t, "price"))
			}
			for i := range c.M() {
				var units []float64
				for _, j := range c.Tasks.Of(i) {
					units = append(units, slices.Repeat([]float64{price[j]}, int(c.Share[j]))...)
				}
				slices.Sort(units)
				want := 0.0
				for _, p := range units[len(units)-int(c.Capacity[i]):] {
					want += p
				}
				if bound, income := s.incomeBound(i, price), s.income(i, price); income != want || bound < want {
					t.Fatalf("performer %d has the income %v, and not %v with the bound %v", i, want, income, bound)
				}
			}
		}
	})
}

func TestAnAscentRisesFromTheFloorAndStaysBelowTheOptimum(t *testing.T) {
	oracle.Check(t, 300, func(t *rapid.T) {
		c := enginetest.AllWork(t)
		a := New(c.Model)
		for last := Floor(c.Model); a.Steps() < 300; a.Step() {
			if !(last <= a.Bound() && a.Bound() <= float64(c.Optimum())) {
				t.Fatalf("the bound went from %v to %v, and the optimum is %d", last, a.Bound(), c.Optimum())
			}
			last = a.Bound()
		}
	})
}

func TestAnAscentEndsNearTheValueOfTheLP(t *testing.T) {
	rose := 0
	oracle.Check(t, 80, func(t *rapid.T) {
		c := enginetest.AllWork(t)
		a, value := New(c.Model), valueOfLP(t, c.Kinds(false))
		for !a.Converged() {
			a.Step()
		}
		if a.Bound() < 0.98*value-1e-3 || a.Bound() > value+1e-3 {
			t.Fatalf("the bound is %v after %d steps, but the LP's value is %v", a.Bound(), a.Steps(), value)
		}
		if Floor(c.Model) < 0.9*value {
			rose++
		}
	})
	if rose < 20 {
		t.Errorf("only %d ascents began far from the LP's value", rose)
	}
}

func TestMultipliersEndAtTheValueOfTheLP(t *testing.T) {
	oracle.Check(t, 150, func(t *rapid.T) {
		c := enginetest.AllWork(t)
		a, value := New(c.Model), valueOfLP(t, c.Kinds(false))
		for range 20 {
			a.Step()
		}
		for a.Refine(); !a.Converged(); {
			a.Refine()
		}
		if !(0.995*value-1e-3 <= a.Bound() && a.Bound() <= min(value+1e-3, float64(c.Optimum()))) || slices.Min(append(a.Prices(), 0)) < 0 {
			t.Fatalf("the bound is %v after %d steps, but the LP's value is %v", a.Bound(), a.Steps(), value)
		}
	})
}

// ascend makes the given number of rounds of ten steps, and updates the bound after each round.
func ascend(kinds *model.Kinds, best int64, rounds int) *PartialAscent {
	a := NewPartialAscent(kinds)
	for range rounds {
		for range 10 {
			a.Step(best)
		}
		a.UpdateBound(best)
	}
	return a
}

func TestNoTeamIsBelowThePartialBoundPlusItsReducedCosts(t *testing.T) {
	positive := 0
	oracle.Check(t, 400, func(t *rapid.T) {
		c := enginetest.PartialWork(t)
		kinds := c.Kinds(true)
		a := ascend(kinds, rapid.SampledFrom(c.Teams).Draw(t, "best").Objective, rapid.IntRange(1, 20).Draw(t, "rounds"))
		for _, team := range c.Teams {
			bound := a.Bound
			for kind, count := range kinds.Counts(team.Members) {
				if a.Reduced[kind] < 0 {
					count -= kinds.Count[kind]
				}
				bound += a.Reduced[kind] * float64(count)
			}
			if !(bound <= float64(team.Objective)) {
				t.Fatalf("%+v has the bound %v", team, bound)
			}
		}
		if a.Bound > 0 {
			positive++
		}
	})
	if positive < 100 {
		t.Errorf("only %d bounds were above 0", positive)
	}
}

// The ascent is a heuristic, so a few cases may stay further away.
func TestAPartialAscentMostlyEndsNearTheValueOfTheLP(t *testing.T) {
	near, positive := 0, 0
	oracle.Check(t, 80, func(t *rapid.T) {
		c := enginetest.PartialWork(t)
		kinds := c.Kinds(true)
		a, value := ascend(kinds, c.Optimum(), 100), valueOfLP(t, kinds.WithStandIns())
		if a.Bound > value+1e-3 {
			t.Fatalf("the bound is %v, but the LP's value is %v", a.Bound, value)
		}
		if value > 0.01 {
			if positive++; a.Bound > 0.95*value {
				near++
			}
		}
	})
	if t.Log(near, positive); positive < 30 || 10*near < 8*positive {
		t.Errorf("%d of %d bounds came within 5%% of the LP's value", near, positive)
	}
}
