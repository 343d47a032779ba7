package lagrange

import "github.com/muster/muster/bnb/internal/model"

// Incomes returns what says the most that a performer can collect at given prices.
func Incomes(m *model.Model) func(i int32, price []float64) float64 {
	k := newMarket(m)
	return k.income
}

func (k *market) income(i int32, price []float64) float64 {
	if k.binds[i] {
		return k.choose(i, price)
	}
	return k.ceiling(i, price)
}
