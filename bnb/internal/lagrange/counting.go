package lagrange

import (
	"cmp"
	"slices"

	"github.com/muster/muster/bnb/internal/model"
)

// Counting returns the cost of enough capacity for all the units, whoever can do which. That is the Lagrangian bound for one price on
// every unit: the price at which the performers who make a profit have just enough capacity. It beats Floor where a few performers
// are free or cheap, since they make all their tasks free in Floor although they can take only some.
func Counting(m *model.Model) float64 {
	if !m.Binds() {
		return 0
	}
	unitCost := func(i int32) float64 { return float64(m.Cost[i]) / float64(max(m.Capacity[i], 1)) }
	cheapest := model.UpTo(m.M())
	slices.SortFunc(cheapest, func(a, b int32) int { return cmp.Compare(unitCost(a), unitCost(b)) })

	var units, price float64
	for _, need := range m.Need {
		units += float64(need)
	}
	for k, left := 0, units; k < len(cheapest) && left > 0; k++ {
		price, left = unitCost(cheapest[k]), left-float64(m.Capacity[cheapest[k]])
	}
	bound, size := price*units, price*units
	for i, cost := range m.Cost {
		income := price * float64(m.Capacity[i])
		bound, size = bound+min(0, float64(cost)-income), size+float64(cost)+income
	}
	return bound - roundingError(m, size)
}
