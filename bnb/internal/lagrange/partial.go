package lagrange

import (
	"cmp"
	"math"
	"slices"

	"github.com/muster/muster/bnb/internal/model"
)

// PartialAscent bounds a partial model. With a price from 0 to its weight on each unit, every team y leaves undone at least
//
//	sum of Need[j] * price[j]  -  sum of income[i] * y[i].
//
// The least of that within a limit is a fractional knapsack, and so is the least cost at which it is at most MostUndone.
// The prices are found as in Ascent, with y held to the limit, or to the cost of a better team.
type PartialAscent struct {
	market
	count []int32
	Work  int64

	// No team's objective is below Bound, and each step of y[i] away from the knapsack's solution adds |Reduced[i]|.
	// Rounding error is allowed for. Y is the mean fractional team.
	Bound      float64
	Reduced, Y []float64

	steps    int
	patience float64   // steps until the stride has halved. Capacities make the supply jump, and so need less
	history  []float64 // the bound at each settling

	y, income, spend []float64
	rent             float64 // of a unit of the limit, at the last step
	blend            float64 // the share of the second limit in the one that stands for both
	price, meanPrice []float64
	supply, crowd    []float64
	stake            []float64 // by performer: the weight of its tasks, up to its capacity
	order            []int32
	bidders          []int
}

// NewPartialAscent returns the bidding of a partial model that minimises undone work, or that has no limits.
func NewPartialAscent(k *model.Kinds) *PartialAscent {
	byPerformer, byTask := func() []float64 { return make([]float64, k.M()) }, func() []float64 { return make([]float64, k.N()) }
	b := &PartialAscent{
		market: newMarket(k.Model), count: k.Count, Bound: math.Inf(-1), Reduced: byPerformer(), Y: byPerformer(), y: byPerformer(), income: byPerformer(),
		spend: byPerformer(), stake: byPerformer(), price: byTask(), meanPrice: byTask(), supply: byTask(), crowd: byTask(), order: model.UpTo(k.M()),
	}
	if b.patience = 500; k.Binds() {
		b.patience = 30
	}
	if len(k.Limits) > 1 {
		b.blend = 0.5
	}
	for j, weight := range k.Weight {
		b.price[j], b.crowd[j] = float64(weight), float64(k.Share[j])
	}
	b.collect(b.price)
	copy(b.stake, b.income)
	return b
}

// Steps returns the number of steps made.
func (b *PartialAscent) Steps() int { return b.steps }

// Converged reports whether the later half of the steps has closed so little of the gap that more are not worth their time.
func (b *PartialAscent) Converged(best int64) bool {
	const leastSettlings, mostSettlings, leastGain = 5, 300, 0.25
	count := len(b.history)
	return count >= mostSettlings || count >= leastSettlings && b.Bound-b.history[count/2-1] <= leastGain*(float64(best)-b.Bound)
}

func (b *PartialAscent) collect(price []float64) {
	b.collectFor(price, func(int32) bool { return true })
}

// collectFor sets the incomes. Where a capacity binds and the income is not wanted exactly, it may be too high.
func (b *PartialAscent) collectFor(price []float64, exactly func(i int32) bool) {
	for j, share := range b.Share {
		b.supply[j] = price[j] * float64(share)
	}
	for i := range b.M() {
		if !b.binds[i] {
			b.income[i] = sumAt(b.supply, b.Tasks.Of(i))
		} else if b.income[i] = b.ceiling(i, price); exactly(i) {
			b.income[i], b.Work = b.choose(i, price), b.Work+10*int64(len(b.Tasks.Of(i)))
		}
	}
	b.Work += int64(b.Pairs())/2 + int64(b.N())
}

// sumAt adds in four chains, which the processor runs side by side.
func sumAt(values []float64, indices []int32) float64 {
	var a, b, c, d float64
	for ; len(indices) >= 4; indices = indices[4:] {
		a, b, c, d = a+values[indices[0]], b+values[indices[1]], c+values[indices[2]], d+values[indices[3]]
	}
	for _, k := range indices {
		a += values[k]
	}
	return a + b + c + d
}

// limit sets what each performer spends of the one limit that y is held to, and returns how much there is.
func (b *PartialAscent) limit(best int64) (most float64) {
	if !b.MinimisesUndone {
		for i, cost := range b.Cost {
			b.spend[i] = float64(cost)
		}
		return float64(best) - 0.5*float64(b.CostUnit())
	}
	clear(b.spend)
	for k, l := range b.Limits[:min(2, len(b.Limits))] {
		share := []float64{1 - b.blend, b.blend}[k] / float64(max(l.Most, 1))
		for i, spend := range l.Spend {
			b.spend[i] += share * float64(spend)
		}
		most += share * float64(l.Most)
	}
	return most
}

// Step moves the team and then the prices. The best team's objective is given.
func (b *PartialAscent) Step(best int64) {
	b.steps++
	recent := min(1, 6/float64(b.steps))
	b.collectFor(b.price, func(i int32) bool { return b.y[i] > 0 || b.income[i] > b.rent*b.spend[i] })
	b.moveTeam(b.limit(best))
	b.balanceLimits()
	clear(b.supply)
	for j := range b.crowd {
		b.crowd[j] = 0.9*b.crowd[j] + 0.1*float64(b.Share[j])
	}
	for i, y := range b.y {
		if b.Y[i] += recent * (y - b.Y[i]); y == 0 {
			continue
		}
		for j, units := range b.chosen(int32(i)) {
			b.supply[j] += y * units
			b.crowd[j] += 0.1 * units
		}
		b.Work += 3 * int64(len(b.Tasks.Of(int32(i))))
	}
	stride := 0.7 / (1 + float64(b.steps)/b.patience)
	for j, need := range b.Need {
		weight := float64(b.Weight[j])
		b.price[j] = clamp(b.price[j]+stride*weight*(float64(need)-b.supply[j])/b.crowd[j], weight)
		b.meanPrice[j] += recent * (b.price[j] - b.meanPrice[j])
	}
	b.Work += 8 * int64(b.N())
}

// clamp is without the care for NaN and -0 that slows min and max.
func clamp(x, most float64) float64 {
	if x > most {
		return most
	} else if x > 0 {
		return x
	}
	return 0
}

// moveTeam raises each y by its income less the rent of what it spends, at the rent that keeps y within the limit.
func (b *PartialAscent) moveTeam(most float64) {
	at := func(i int, rent float64) float64 {
		return clamp(b.y[i]+3*(b.income[i]-rent*b.spend[i])/b.stake[i], float64(b.count[i]))
	}
	spent := func(rent float64) (sum float64) {
		for _, i := range b.bidders {
			sum += b.spend[i] * at(i, rent)
		}
		b.Work += 4 * int64(len(b.bidders))
		return sum
	}
	// The rent changes little in a step, and few would bid even at somewhat less.
	low, high := 0.9*b.rent, cmp.Or(1.1*b.rent, 1)
	for _, least := range []float64{low, 0} {
		b.bidders, low = b.bidders[:0], least
		for i := range b.y {
			if at(i, low) > 0 {
				b.bidders = append(b.bidders, i)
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
	for i := range b.y {
		b.y[i] = at(i, high)
	}
	b.rent, b.Work = high, b.Work+8*int64(b.M())
}

// balanceLimits gives more say to whichever of two limits y strains more.
func (b *PartialAscent) balanceLimits() {
	if len(b.Limits) < 2 {
		return
	}
	var strain [2]float64
	for k, l := range b.Limits[:2] {
		for i, spend := range l.Spend {
			strain[k] += b.y[i] * float64(spend) / float64(max(l.Most, 1))
		}
	}
	b.blend = max(0, min(1, b.blend+0.2*(strain[1]-strain[0])))
}

// Settle solves the knapsack at the mean prices, keeps its bound if that is the best so far, and returns the best.
func (b *PartialAscent) Settle(best int64) float64 {
	most, worth := b.limit(best), 0.0
	b.collect(b.meanPrice)
	for j, need := range b.Need {
		worth += float64(need) * b.meanPrice[j]
	}
	// Any rent >= 0 gives a bound. The best is that of the performer at which the knapsack is full.
	yield := func(i int32) float64 { return b.income[i] / max(b.spend[i], 1e-30) }
	slices.SortFunc(b.order, func(x, y int32) int { return cmp.Compare(yield(y), yield(x)) })
	rent, spent, undone := 0.0, 0.0, worth
	for _, i := range b.order {
		spent, undone = spent+b.spend[i]*float64(b.count[i]), undone-b.income[i]*float64(b.count[i])
		if b.MinimisesUndone && spent > most || !b.MinimisesUndone && undone <= float64(b.MostUndone) {
			rent = yield(i)
			break
		}
	}
	// The bound is perWeight * (worth - sum of income * y - MostUndone) + perSpend * (sum of spend * y - most).
	perWeight, perSpend := 1.0, rent
	if !b.MinimisesUndone {
		perWeight, perSpend, most = 1/max(rent, 1e-30), 1, 0
	}
	bound, size := perWeight*(worth-float64(b.MostUndone))-perSpend*most, perWeight*(worth+float64(b.MostUndone))+perSpend*most
	for i, count := range b.count {
		bound += float64(count) * min(0, perSpend*b.spend[i]-perWeight*b.income[i])
		size += float64(count) * (perSpend*b.spend[i] + perWeight*b.income[i])
	}
	if bound -= 4 * roundingError(b.Model, size); bound > b.Bound {
		b.Bound = bound
		for i := range b.Reduced {
			b.Reduced[i] = perSpend*b.spend[i] - perWeight*b.income[i]
		}
	}
	b.Work, b.history = b.Work+100*int64(b.M()), append(b.history, b.Bound)
	return b.Bound
}

// Saturated reports whether task j's price is nearer to its weight than to 0.
func (b *PartialAscent) Saturated(j int32) bool { return 2*b.meanPrice[j] > float64(b.Weight[j]) }
