// Package lagrange bounds a model without an LP, in memory linear in its pairs.
//
// Pay u[j] >= 0 for each unit of task j, and let each performer decide alone. With income[i] the most that
// performer i can collect within its capacity, no team costs less than
//
//	sum of Need[j] * u[j]  +  sum over i of min(0, Cost[i] - income[i]).
package lagrange

import (
	"math"
	"slices"

	"github.com/muster/muster/bnb/internal/model"
)

// Floor returns a first bound: each unit at the least that any performer asks for a unit when full.
func Floor(m *model.Model) float64 { return floorAt(m, leastPrices(m)) }

// floorAt is the bound at prices at which no performer makes a profit.
func floorAt(m *model.Model, prices []float64) (bound float64) {
	for j, price := range prices {
		bound += price * float64(m.Need[j])
	}
	return bound - roundingError(m, bound)
}

func leastPrices(m *model.Model) []float64 {
	unitCosts, prices := make([]float64, m.M()), slices.Repeat([]float64{math.Inf(1)}, int(m.N()))
	for i := range unitCosts {
		unitCosts[i] = float64(m.Cost[i]) / float64(max(m.Capacity[i], 1))
	}
	for j := range m.N() {
		for _, i := range m.Performers().Of(j) {
			prices[j] = min(prices[j], unitCosts[i])
		}
	}
	return prices
}

// No term of a bound passes through more than tasks + performers + 4 roundings, each of relative size 2^-53.
func roundingError(m *model.Model, size float64) float64 {
	return size * (float64(m.N()) + float64(m.M()) + 4) * 0x1p-52
}

// Ascent raises the bound by the primal-dual method of Arrow and Hurwicz. It keeps a fractional team y. In a step,
// y[i] rises with performer i's profit, and u[j] with the units of task j that y leaves undone. Both circle
// around the LP's solution, so their running means are what converges.
type Ascent struct {
	subproblems
	Work int64

	// Advice is the mean of y less the mean relative loss. The higher it is, the more the LP wants a performer.
	Advice []float64

	bound           float64
	steps, lastGain int

	y, price, meanPrice  []float64
	units, leastUnitCost float64   // of all tasks; of all paid performers, for a unit
	supply               []float64 // by task: the units that y takes
	activeUnits, damping []float64 // by task: the units that those with y > 0 want, now and lately
}

// New returns an ascent for a feasible model.
func New(m *model.Model) *Ascent {
	price := leastPrices(m)
	a := &Ascent{
		subproblems: newSubproblems(m), bound: floorAt(m, price), Advice: make([]float64, m.M()), y: make([]float64, m.M()), price: price,
		meanPrice: make([]float64, m.N()), supply: make([]float64, m.N()), activeUnits: make([]float64, m.N()), damping: make([]float64, m.N()),
	}
	a.leastUnitCost = float64(slices.Max(append([]int64{1}, m.Cost...)))
	for i := range m.M() {
		if m.Cost[i] > 0 {
			a.leastUnitCost = min(a.leastUnitCost, float64(m.Cost[i])/float64(m.Capacity[i]))
		}
		for _, j := range m.Tasks.Of(i) {
			a.damping[j] += float64(m.Share[j])
		}
	}
	for _, need := range m.Need {
		a.units += float64(need)
	}
	return a
}

// unitPrice is the scale of the prices.
func (a *Ascent) unitPrice() float64 { return max(a.bound/a.units, a.leastUnitCost) }

// Bound returns a cost that no team is below, rounding error included.
func (a *Ascent) Bound() float64 { return a.bound }

// Prices returns the mean prices. The caller must not change them.
func (a *Ascent) Prices() []float64 { return a.meanPrice }

// Steps returns the number of steps made.
func (a *Ascent) Steps() int { return a.steps }

// Converged reports whether more steps are not worth their time.
func (a *Ascent) Converged() bool { return a.steps > 500+2*a.lastGain }

// Step moves the team and then the prices.
func (a *Ascent) Step() {
	const betweenBounds, leastGain = 10, 1e-4
	a.steps++
	meanWeight := min(1, 6/float64(a.steps)) // the weight of this step in a mean
	a.moveTeam(meanWeight)
	a.movePrices(meanWeight)
	if a.steps%betweenBounds == 0 {
		bound := a.boundAt(a.meanPrice)
		if bound > a.bound*(1+leastGain) {
			a.lastGain = a.steps
		}
		a.bound = max(a.bound, bound)
	}
	a.Work += 5*int64(a.Pairs()) + 10*int64(a.N()+a.M())
}

func (a *Ascent) moveTeam(meanWeight float64) {
	clear(a.supply)
	clear(a.activeUnits)
	unitPrice := a.unitPrice()
	for i := range a.M() {
		cost, income := float64(a.Cost[i]), a.incomeBound(i, a.price)
		if a.binds[i] && (a.y[i] > 0 || income > cost) {
			income = a.solve(i, a.price)
		}
		profit := (income - cost) / (unitPrice * float64(max(a.Capacity[i], 1)))
		a.y[i] = min(1, max(0, a.y[i]+profit))
		a.Advice[i] += meanWeight * (a.y[i] + min(0, profit) - a.Advice[i])
		if a.y[i] == 0 {
			continue
		}
		for j, units := range a.chosen(i) {
			a.supply[j] += a.y[i] * units
			a.activeUnits[j] += units
		}
	}
}

// movePrices takes shorter steps as time passes, and where many performers would react.
func (a *Ascent) movePrices(meanWeight float64) {
	stepSize := 2 * a.unitPrice() / (1 + float64(a.steps)/300)
	for j, need := range a.Need {
		a.damping[j] = max(a.activeUnits[j], 0.9*a.damping[j]+0.1*(a.activeUnits[j]+float64(a.Share[j])))
		a.price[j] = max(0, a.price[j]+stepSize*(float64(need)-a.supply[j])/a.damping[j])
		a.meanPrice[j] += meanWeight * (a.price[j] - a.meanPrice[j])
	}
}

func (a *Ascent) boundAt(price []float64) (bound float64) {
	for j, need := range a.Need {
		bound += float64(need) * price[j]
	}
	size := bound
	for i := range a.M() {
		cost, income := float64(a.Cost[i]), a.incomeBound(i, price)
		if size += income + cost; a.binds[i] && income > cost {
			income = a.solve(i, price)
		}
		bound += min(0, cost-income)
	}
	return bound - roundingError(a.Model, size)
}
