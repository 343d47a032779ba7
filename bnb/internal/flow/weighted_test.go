package flow

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/bnb/internal/enginetest"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/internal/oracle"
)

func TestTheObjectiveOfEverySetAgreesWithBruteForce(t *testing.T) {
	oracle.Check(t, 200, func(t *rapid.T) {
		c := enginetest.Any(t)
		want := map[uint]int64{}
		for _, team := range c.Teams {
			var bits uint
			for _, i := range team.Members {
				bits |= 1 << i
			}
			want[bits] = team.Objective
		}
		w := NewWeighted(c.Model)
		for bits := range uint(1) << c.M() {
			if slices.ContainsFunc(model.UpTo(c.M()), func(i int32) bool { return c.Required[i] && bits>>i&1 == 0 }) {
				continue
			}
			objective, valid := w.Objective(slices.DeleteFunc(model.UpTo(c.M()), func(i int32) bool { return bits>>i&1 == 0 }))
			if least, isTeam := want[bits]; valid != isTeam || valid && objective != least {
				t.Fatalf("%b has the objective %d and is valid: %t; brute force says %d and %t", bits, objective, valid, least, isTeam)
			}
		}
	})
}

// boundAt returns the least weight that a team leaves undone according to the prices: that of all units, less the dearest units
// that fit each member.
func boundAt(m *model.Model, price []float64, has func(int32) bool) (bound float64) {
	for j, need := range m.Need {
		bound += float64(need) * price[j]
	}
	for i := range m.M() {
		room := m.Capacity[i]
		for _, j := range HeaviestFirst(price) {
			if (has(i) || m.Required[i]) && slices.Contains(m.Tasks.Of(i), j) {
				units := min(room, m.Share[j])
				room, bound = room-units, bound-float64(units)*price[j]
			}
		}
	}
	return bound
}

// Prices from 0 to the weights are a solution of the dual LP, so if their bound is met, the undone weight is the least.
func TestThePricesProveTheUndoneWeight(t *testing.T) {
	priced := 0
	oracle.Check(t, 500, func(t *rapid.T) {
		c := enginetest.Any(t)
		w := NewWeighted(c.Model)
		for _, team := range rapid.SliceOfN(rapid.UintMax(1<<c.M()-1), 5, 5).Draw(t, "teams") {
			has := func(i int32) bool { return team>>i&1 == 1 }
			undone := w.Undone(has)
			if bound := boundAt(c.Model, w.Price, has); bound != float64(undone) {
				t.Fatalf("%b leaves %d undone, but its prices prove %v", team, undone, bound)
			}
			for j, price := range w.Price {
				if price < 0 || price > float64(w.Weight[j]) {
					t.Fatalf("task %d has the price %v and the weight %d", j, price, w.Weight[j])
				} else if 0 < price && price < float64(w.Weight[j]) {
					priced++
				}
			}
		}
	})
	if priced < 100 {
		t.Errorf("only %d tasks had the price of a lighter task", priced)
	}
}

// These teams are smaller than trialReach, so the estimate is exact.
func TestDropLossIsWhatATeamMissesWithoutAMemberAndChangesNothing(t *testing.T) {
	lost := 0
	oracle.Check(t, 500, func(t *rapid.T) {
		c := enginetest.AllWork(t)
		team, n := rapid.SampledFrom(c.Teams).Draw(t, "team").Members, New(c.Model)
		var bits uint
		for _, i := range team {
			n.Add(i)
			bits |= 1 << i
		}
		n.Fill()
		before := slices.Clone(n.units)
		for _, i := range team {
			want := oracle.Missing(c.Instance, bits&^(1<<i))
			if loss := n.DropLoss(i, slices.Repeat([]float64{1}, int(c.N())), 1e9); loss != float64(want) || !slices.Equal(n.units, before) {
				t.Fatalf("without %d, %v misses %d units and not %v; or the assignment has changed", i, team, want, loss)
			}
			lost += min(want, 1)
		}
	})
	if lost < 100 {
		t.Errorf("only %d members were needed", lost)
	}
}
