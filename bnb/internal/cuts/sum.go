package cuts

import (
	"github.com/muster/muster/bnb/internal/lp"
	"github.com/muster/muster/bnb/internal/model"
)

// sum is a valid row under construction: sum of weight[i] * y[i] >= need, with no negative weight.
type sum struct {
	weight     []int64 // by performer
	performers []int32 // all whose weight may be above 0
	need       int64
}

func newSum(performers int32) sum { return sum{weight: make([]int64, performers)} }

func (s *sum) reset() {
	for _, i := range s.performers {
		s.weight[i] = 0
	}
	s.performers, s.need = s.performers[:0], 0
}

// add raises the weight of performer i by a positive amount.
func (s *sum) add(i int32, weight int64) {
	if s.weight[i] == 0 {
		s.performers = append(s.performers, i)
	}
	s.weight[i] += weight
}

// setHall makes the sum Hall's condition for a set of tasks.
func (s *sum) setHall(m *model.Model, tasks []int32) (work int64) {
	s.reset()
	for _, j := range tasks {
		s.need += m.Need[j]
		for _, i := range m.Performers().Of(j) {
			s.add(i, m.Share[j])
		}
		work += 2 * int64(len(m.Performers().Of(j)))
	}
	for _, i := range s.performers {
		s.weight[i] = min(s.weight[i], m.Capacity[i])
	}
	return work
}

// row returns the sum, whose need must be positive, as a row. Since y is 0 or 1, it cuts weights down
// to the need, divides them by their common divisor, and rounds the need up.
func (s *sum) row() *lp.Row {
	var divisor int64
	for _, i := range s.performers {
		if divisor != 1 {
			divisor = model.GCD(divisor, min(s.weight[i], s.need))
		}
	}
	row := &lp.Row{
		Performers: make([]int32, 0, len(s.performers)), Weights: make([]float64, 0, len(s.performers)),
		Need: float64((s.need + divisor - 1) / divisor),
	}
	for _, i := range s.performers {
		if s.weight[i] > 0 {
			row.Performers = append(row.Performers, i)
			row.Weights = append(row.Weights, float64(min(s.weight[i], s.need)/divisor))
		}
	}
	return row
}

// hash does not depend on the order of the terms.
func (s *sum) hash() uint64 {
	hash := uint64(s.need)
	for _, i := range s.performers {
		key := uint64(i+1) * 0x9e3779b97f4a7c15
		hash += (key ^ key>>31) * uint64(s.weight[i])
	}
	return hash
}
