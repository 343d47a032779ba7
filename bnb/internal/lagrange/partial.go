package lagrange

import (
	"cmp"
	"math"
	"slices"

	"github.com/muster/muster/bnb/internal/model"
)

// PartialAscent computes a Lagrangian bound for a model in which work may stay undone. With a price between 0 and Weight[j] on
// each unit of task j, the weight that a team y leaves undone is at least
//
//	sum of Need[j] * price[j]  -  sum of income[i] * y[i].
//
// Minimising this expression under a limit on y is a fractional knapsack problem. So is minimising the cost subject to the
// expression being at most MostUndone. The prices are found as in Ascent, except that y is kept within one limit: the model's
// own, or a cost below that of the best known team.
type PartialAscent struct {
	subproblems
	count []int32
	Work  int64

	// Bound is a lower bound on every team's objective, with a margin for rounding error. Reduced holds the reduced costs: each
	// unit by which y[i] differs from the knapsack's solution adds |Reduced[i]| to the bound. Y is the running mean of the
	// fractional team.
	Bound      float64
	Reduced, Y []float64

	steps    int
	halfLife float64   // steps until the step size has halved; fewer where capacities bind, as the supply then jumps
	history  []float64 // Bound after each call of UpdateBound

	y, income, spend []float64
	limitPrice       float64 // the multiplier of the limit, at the last step
	blend            float64 // two limits are combined into one, with the weights 1 - blend and blend
	price, meanPrice []float64
	supply, damping  []float64
	mostIncome       []float64 // by performer: the weight of its tasks, up to its capacity
	order            []int32
	active           []int
}

// NewPartialAscent returns an ascent for a model in which work may stay undone. The model must either minimise the undone weight,
// or have no limits.
func NewPartialAscent(k *model.Kinds) *PartialAscent {
	byPerformer, byTask := func() []float64 { return make([]float64, k.M()) }, func() []float64 { return make([]float64, k.N()) }
	a := &PartialAscent{
		subproblems: newSubproblems(k.Model), count: k.Count, Bound: math.Inf(-1), Reduced: byPerformer(), Y: byPerformer(), y: byPerformer(), income: byPerformer(),
		spend: byPerformer(), mostIncome: byPerformer(), price: byTask(), meanPrice: byTask(), supply: byTask(), damping: byTask(), order: model.UpTo(k.M()),
	}
	if a.halfLife = 500; k.Binds() {
		a.halfLife = 30
	}
	if len(k.Limits) > 1 {
		a.blend = 0.5
	}
	for j, weight := range k.Weight {
		a.price[j], a.damping[j] = float64(weight), float64(k.Share[j])
	}
	a.setIncomes(a.price)
	copy(a.mostIncome, a.income)
	return a
}

// Steps returns the number of steps made.
func (a *PartialAscent) Steps() int { return a.steps }

// Converged reports whether the later half of the steps has closed so little of the gap that more are not worth their time.
func (a *PartialAscent) Converged(best int64) bool {
	const leastRounds, mostRounds, leastGain = 5, 300, 0.25
	count := len(a.history)
	return count >= mostRounds || count >= leastRounds && a.Bound-a.history[count/2-1] <= leastGain*(float64(best)-a.Bound)
}

func (a *PartialAscent) setIncomes(price []float64) {
	a.setIncomesFor(price, func(int32) bool { return true })
}

// setIncomesFor computes each performer's income at the prices. If a performer's capacity can bind and exactly(i) is false, it
// stores a cheaper upper bound instead.
func (a *PartialAscent) setIncomesFor(price []float64, exactly func(i int32) bool) {
	for j, share := range a.Share {
		a.supply[j] = price[j] * float64(share)
	}
	for i := range a.M() {
		if !a.binds[i] {
			a.income[i] = sumAt(a.supply, a.Tasks.Of(i))
		} else if a.income[i] = a.incomeBound(i, price); exactly(i) {
			a.income[i], a.Work = a.solve(i, price), a.Work+10*int64(len(a.Tasks.Of(i)))
		}
	}
	a.Work += int64(a.Pairs())/2 + int64(a.N())
}

// sumAt adds up the values at the given indices. It keeps four partial sums, which the processor can compute in parallel.
func sumAt(values []float64, indices []int32) float64 {
	var s0, s1, s2, s3 float64
	for ; len(indices) >= 4; indices = indices[4:] {
		s0, s1, s2, s3 = s0+values[indices[0]], s1+values[indices[1]], s2+values[indices[2]], s3+values[indices[3]]
	}
	for _, k := range indices {
		s0 += values[k]
	}
	return s0 + s1 + s2 + s3
}

// limit fills a.spend and returns most, for the one constraint sum of spend[i] * y[i] <= most that y must obey. If cost is
// minimised, the constraint is to cost less than best. Otherwise it is a blend of the model's first two limits.
func (a *PartialAscent) limit(best int64) (most float64) {
	if !a.MinimisesUndone {
		for i, cost := range a.Cost {
			a.spend[i] = float64(cost)
		}
		return float64(best) - 0.5*float64(a.CostUnit())
	}
	clear(a.spend)
	for k, l := range a.Limits[:min(2, len(a.Limits))] {
		share := []float64{1 - a.blend, a.blend}[k] / float64(max(l.Most, 1))
		for i, spend := range l.Spend {
			a.spend[i] += share * float64(spend)
		}
		most += share * float64(l.Most)
	}
	return most
}

// Step updates the fractional team and then the prices. best is the objective of the best known team.
func (a *PartialAscent) Step(best int64) {
	a.steps++
	meanWeight := min(1, 6/float64(a.steps))
	a.setIncomesFor(a.price, func(i int32) bool { return a.y[i] > 0 || a.income[i] > a.limitPrice*a.spend[i] })
	a.moveTeam(a.limit(best))
	a.balanceLimits()
	clear(a.supply)
	for j := range a.damping {
		a.damping[j] = 0.9*a.damping[j] + 0.1*float64(a.Share[j])
	}
	for i, y := range a.y {
		if a.Y[i] += meanWeight * (y - a.Y[i]); y == 0 {
			continue
		}
		for j, units := range a.chosen(int32(i)) {
			a.supply[j] += y * units
			a.damping[j] += 0.1 * units
		}
		a.Work += 3 * int64(len(a.Tasks.Of(int32(i))))
	}
	stepSize := 0.7 / (1 + float64(a.steps)/a.halfLife)
	for j, need := range a.Need {
		weight := float64(a.Weight[j])
		a.price[j] = clamp(a.price[j]+stepSize*weight*(float64(need)-a.supply[j])/a.damping[j], weight)
		a.meanPrice[j] += meanWeight * (a.price[j] - a.meanPrice[j])
	}
	a.Work += 8 * int64(a.N())
}

// clamp returns x limited to the range from 0 to most. It is faster than the built-in min and max, which handle NaN and -0.
func clamp(x, most float64) float64 {
	if x > most {
		return most
	} else if x > 0 {
		return x
	}
	return 0
}

// moveTeam moves each y[i] in proportion to income[i] - limitPrice * spend[i]. It finds by bisection the least limitPrice at
// which the new y spends no more than most.
func (a *PartialAscent) moveTeam(most float64) {
	at := func(i int, limitPrice float64) float64 {
		return clamp(a.y[i]+3*(a.income[i]-limitPrice*a.spend[i])/a.mostIncome[i], float64(a.count[i]))
	}
	spent := func(limitPrice float64) (sum float64) {
		for _, i := range a.active {
			sum += a.spend[i] * at(i, limitPrice)
		}
		a.Work += 4 * int64(len(a.active))
		return sum
	}
	// The limit's price changes little in a step, so the bisection starts close to the last one. It looks only at the active
	// performers, whose y is positive at the low end of the interval. If that end proves too high, it starts from 0.
	low, high := 0.9*a.limitPrice, cmp.Or(1.1*a.limitPrice, 1)
	for _, least := range []float64{low, 0} {
		a.active, low = a.active[:0], least
		for i := range a.y {
			if at(i, low) > 0 {
				a.active = append(a.active, i)
			}
		}
		if spent(low) > most {
			break
		}
	}
	for k := 0; spent(high) > most && k < 100; k++ {
		low, high = high, 2*high
	}
	for range 16 {
		if middle := (low + high) / 2; spent(middle) > most {
			low = middle
		} else {
			high = middle
		}
	}
	for i := range a.y {
		a.y[i] = at(i, high)
	}
	a.limitPrice, a.Work = high, a.Work+8*int64(a.M())
}

// balanceLimits shifts the blend of two limits towards the one of which y uses the larger fraction.
func (a *PartialAscent) balanceLimits() {
	if len(a.Limits) < 2 {
		return
	}
	var usage [2]float64
	for k, l := range a.Limits[:2] {
		for i, spend := range l.Spend {
			usage[k] += a.y[i] * float64(spend) / float64(max(l.Most, 1))
		}
	}
	a.blend = max(0, min(1, a.blend+0.2*(usage[1]-usage[0])))
}

// UpdateBound solves the knapsack at the mean prices. If the result is above Bound, it updates Bound and Reduced. It returns
// Bound. best is the objective of the best known team.
func (a *PartialAscent) UpdateBound(best int64) float64 {
	most, totalPrice := a.limit(best), 0.0
	a.setIncomes(a.meanPrice)
	for j, need := range a.Need {
		totalPrice += float64(need) * a.meanPrice[j]
	}
	// Any limitPrice >= 0 gives a valid bound. The best one is income / spend of the performer at which the knapsack fills up.
	ratio := func(i int32) float64 { return a.income[i] / max(a.spend[i], 1e-30) }
	slices.SortFunc(a.order, func(x, y int32) int { return cmp.Compare(ratio(y), ratio(x)) })
	limitPrice, spent, undone := 0.0, 0.0, totalPrice
	for _, i := range a.order {
		spent, undone = spent+a.spend[i]*float64(a.count[i]), undone-a.income[i]*float64(a.count[i])
		if a.MinimisesUndone && spent > most || !a.MinimisesUndone && undone <= float64(a.MostUndone) {
			limitPrice = ratio(i)
			break
		}
	}
	// The bound is the least value, over y, of perWeight * (totalPrice - sum of income * y - MostUndone) + perSpend * (sum of
	// spend * y - most).
	perWeight, perSpend := 1.0, limitPrice
	if !a.MinimisesUndone {
		perWeight, perSpend, most = 1/max(limitPrice, 1e-30), 1, 0
	}
	bound, size := perWeight*(totalPrice-float64(a.MostUndone))-perSpend*most, perWeight*(totalPrice+float64(a.MostUndone))+perSpend*most
	for i, count := range a.count {
		bound += float64(count) * min(0, perSpend*a.spend[i]-perWeight*a.income[i])
		size += float64(count) * (perSpend*a.spend[i] + perWeight*a.income[i])
	}
	if bound -= 4 * roundingError(a.Model, size); bound > a.Bound {
		a.Bound = bound
		for i := range a.Reduced {
			a.Reduced[i] = perSpend*a.spend[i] - perWeight*a.income[i]
		}
	}
	a.Work, a.history = a.Work+100*int64(a.M()), append(a.history, a.Bound)
	return a.Bound
}

// Saturated reports whether task j's price is nearer to its weight than to 0.
func (a *PartialAscent) Saturated(j int32) bool { return 2*a.meanPrice[j] > float64(a.Weight[j]) }
