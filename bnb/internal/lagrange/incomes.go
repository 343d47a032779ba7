package lagrange

import "github.com/muster/muster/bnb/internal/model"

// Incomes returns a function that computes performer i's income: the highest total price of units that it can take within its
// capacity. The function keeps state between calls, so it is not safe for concurrent use.
func Incomes(m *model.Model) func(i int32, price []float64) float64 {
	s := newSubproblems(m)
	return s.income
}

func (s *subproblems) income(i int32, price []float64) float64 {
	if s.binds[i] {
		return s.solve(i, price)
	}
	return s.incomeBound(i, price)
}
