// Package lagrange bounds a model without an LP, in memory linear in its pairs.
//
// Pay u[j] >= 0 for each unit of task j, and let each performer decide alone. Then no team costs less than
//
//	sum of Need[j] * u[j]  +  sum over i of min(0, Cost[i] - the most that i can collect within Capacity[i]).
package lagrange

import (
	"cmp"
	"math"
	"slices"

	"github.com/muster/muster/internal/engine/model"
)

// Ascent raises the bound by the volume algorithm: from the best prices it steps along an average of
// the subgradients seen.
type Ascent struct {
	*model.Model
	Work int64

	bound           float64 // at best, less the rounding margin
	best, trial     []float64
	excess, average []float64 // by task: the share of its need that is not taken
	stride          float64
	failures        int
	byPrice         []int32
}

// New starts with each unit priced at the least that any performer asks for a unit when full.
func New(m *model.Model) *Ascent {
	a := &Ascent{
		Model: m, stride: 0.1, best: make([]float64, m.N()), trial: make([]float64, m.N()),
		excess: make([]float64, m.N()), average: make([]float64, m.N()),
	}
	for j := range m.N() {
		a.best[j] = math.Inf(1)
		for _, i := range m.Performers().Of(j) {
			a.best[j] = min(a.best[j], float64(m.Cost[i])/float64(max(m.Capacity[i], 1)))
		}
	}
	a.bound = a.evaluate(a.best)
	copy(a.average, a.excess)
	return a
}

// Bound returns a cost that no team is below, rounding error included.
func (a *Ascent) Bound() float64 { return a.bound }

// Converged reports whether more steps are not worth their time.
func (a *Ascent) Converged() bool { return a.stride < 1e-4 }

// Step tries new prices. The cost of the best known team sets the length of the step.
func (a *Ascent) Step(team int64) {
	const memory, patience = 0.9, 20
	var squares float64
	for j, excess := range a.average {
		if excess > 0 || a.best[j] > 0 {
			squares += excess * excess * float64(a.Need[j])
		}
	}
	length := a.stride * (float64(team) - a.bound) / max(squares, 1e-9)
	for j := range a.trial {
		a.trial[j] = max(0, a.best[j]+length*a.average[j])
	}
	bound := a.evaluate(a.trial)
	var agreement float64
	for j, excess := range a.excess {
		agreement += excess * a.average[j] * float64(a.Need[j])
		a.average[j] = memory*a.average[j] + (1-memory)*excess
	}
	if bound > a.bound+1e-7*float64(team) {
		a.bound, a.best, a.trial, a.failures = bound, a.trial, a.best, 0
		if agreement > 0 {
			a.stride = min(2, 1.1*a.stride)
		}
	} else if a.failures++; a.failures == patience {
		a.stride, a.failures = 0.66*a.stride, 0
	}
}

// evaluate returns the bound at the given prices, and sets excess.
func (a *Ascent) evaluate(price []float64) (bound float64) {
	for j, need := range a.Need {
		bound += float64(need) * price[j]
		a.excess[j] = 1
	}
	size := bound
	for i := range a.M() {
		var most float64 // if it had no limit
		var offer int64
		for _, j := range a.Tasks.Of(i) {
			most += price[j] * float64(a.Share[j])
			offer += a.Share[j]
		}
		cost := float64(a.Cost[i])
		size += most + cost
		if most >= cost {
			bound -= a.hire(i, price, offer > a.Capacity[i])
		}
	}
	a.Work += 2*int64(a.Pairs()) + 8*int64(a.N())
	// No term passes through more than tasks + performers + 4 roundings, each of relative size 2^-53.
	return bound - size*(float64(a.N())+float64(a.M())+4)*0x1p-52
}

// hire lets performer i take its dearest units, if they pay for it, and returns its profit.
func (a *Ascent) hire(i int32, price []float64, mustChoose bool) float64 {
	a.byPrice = append(a.byPrice[:0], a.Tasks.Of(i)...)
	if mustChoose {
		slices.SortFunc(a.byPrice, func(j, k int32) int { return cmp.Compare(price[k], price[j]) })
		a.Work += 30 * int64(len(a.byPrice))
	}
	profit, room := -float64(a.Cost[i]), a.Capacity[i]
	for _, j := range a.byPrice {
		units := min(room, a.Share[j])
		profit, room = profit+price[j]*float64(units), room-units
	}
	if profit < 0 {
		return 0
	}
	room = a.Capacity[i]
	for _, j := range a.byPrice {
		units := min(room, a.Share[j])
		a.excess[j], room = a.excess[j]-float64(units)/float64(a.Need[j]), room-units
	}
	return profit
}
