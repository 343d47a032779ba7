package lagrange

import "github.com/muster/muster/bnb/internal/model"

// Incomes returns what says the most that a performer can collect at given prices.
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
