// Package lagrange computes Lagrangian lower bounds, without an LP and in memory linear in the model's pairs.
//
// It relaxes the constraint that each task gets its units, with a multiplier u[j] >= 0, called the price of a unit of task j. The
// problem then separates by performer. Let income[i] be the highest total price of units that performer i can take within its
// capacity, and call income[i] - Cost[i] its profit. No team costs less than
//
//	sum of Need[j] * u[j]  +  sum over i of min(0, Cost[i] - income[i]).
package lagrange

import (
	"math"
	"slices"

	"github.com/muster/muster/bnb/internal/model"
)

// Floor returns a quick lower bound on a team's cost. It prices each unit at the least Cost[i] / Capacity[i] among the performers
// who can do it.
func Floor(m *model.Model) float64 { return floorAt(m, leastPrices(m)) }

// floorAt returns the Lagrangian bound for prices at which no performer makes a profit, so that only its first sum remains.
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

// roundingError bounds the floating-point error of a bound whose terms' absolute values add up to size. No term passes through
// more than tasks + performers + 4 roundings, each of relative size 2^-53.
func roundingError(m *model.Model, size float64) float64 {
	return size * (float64(m.N()) + float64(m.M()) + 4) * 0x1p-52
}

// Ascent raises the bound by the primal-dual method of Arrow and Hurwicz. It keeps a fractional team y. In a step, y[i] rises
// with performer i's profit, and the price u[j] with the units of task j that y leaves undone. Both oscillate around the LP's
// solution, and only their running means converge to it.
type Ascent struct {
	subproblems
	Work int64

	// Advice is, by performer, the running mean of y[i] + min(0, scaled profit). The higher it is, the likelier the LP's solution
	// is to use the performer. The second term ranks the performers whose y is 0.
	Advice []float64

	bound           float64
	steps, lastGain int
	halving         float64 // the number of steps after which a step is half as long

	y, price, meanPrice  []float64
	units, leastUnitCost float64   // the sum of all needs; the least positive Cost[i] / Capacity[i]
	supply               []float64 // by task: the units that y takes
	activeUnits, damping []float64 // by task: the units chosen by performers with y > 0, in this step and smoothed

	refining *multipliers // nil until Refine is called
}

// New returns an ascent for a feasible model.
func New(m *model.Model) *Ascent {
	price := leastPrices(m)
	a := &Ascent{
		subproblems: newSubproblems(m), bound: floorAt(m, price), Advice: make([]float64, m.M()), y: make([]float64, m.M()), price: price,
		meanPrice: make([]float64, m.N()), supply: make([]float64, m.N()), activeUnits: make([]float64, m.N()), damping: make([]float64, m.N()),
	}
	// A performer whose capacity binds changes its choice of tasks when prices move only a little, so steps must shorten sooner.
	if a.halving = 300; slices.Contains(a.binds, true) {
		a.halving = 35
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

// unitPrice returns a typical price of a unit, by which the steps are scaled.
func (a *Ascent) unitPrice() float64 { return max(a.bound/a.units, a.leastUnitCost) }

// Bound returns the best lower bound so far on a team's cost. A margin for rounding error has been subtracted.
func (a *Ascent) Bound() float64 { return a.bound }

// Prices returns the mean prices, or after Refine the best ones. The caller must not change them.
func (a *Ascent) Prices() []float64 { return a.meanPrice }

// Steps returns the number of steps made.
func (a *Ascent) Steps() int { return a.steps }

// Converged reports whether the bound has not risen noticeably for so long that more steps are not worth their time.
func (a *Ascent) Converged() bool {
	if a.refining != nil {
		return a.refining.converged()
	}
	return a.steps > 500+2*a.lastGain
}

// Step updates the fractional team and then the prices. Every tenth step also computes the bound at the mean prices.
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

// movePrices takes a subgradient step: a task's price rises if y leaves it short, and falls if y oversupplies it. Steps get
// shorter over time, and are shorter for a task that many performers have chosen, since all of those react to its price.
func (a *Ascent) movePrices(meanWeight float64) {
	stepSize := 2 * a.unitPrice() / (1 + float64(a.steps)/a.halving)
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
