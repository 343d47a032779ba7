package cuts

import (
	"github.com/muster/muster/bnb/internal/lp"
	"github.com/muster/muster/bnb/internal/model"
)

// sum is a valid row under construction: sum of weight[i] * y[i] >= need.
type sum struct {
	weight     []int64 // by performer
	performers []int32 // includes every performer whose weight is not 0
	listed     []bool
	need       int64
}

func newSum(performers int32) sum {
	return sum{weight: make([]int64, performers), listed: make([]bool, performers)}
}

func (s *sum) reset() {
	for _, i := range s.performers {
		s.weight[i], s.listed[i] = 0, false
	}
	s.performers, s.need = s.performers[:0], 0
}

func (s *sum) add(i int32, weight int64) {
	if !s.listed[i] {
		s.listed[i], s.performers = true, append(s.performers, i)
	}
	s.weight[i] += weight
}

func (s *sum) addRow(row *lp.Row, times int64) {
	s.need += times * int64(row.Need)
	for k, i := range row.Performers {
		s.add(i, times*int64(row.Weights[k]))
	}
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

// row returns the sum as a row. The need must be positive, and no weight negative. Since y is an integer, the row can be
// tightened: weights above the need are lowered to it, all is divided by the weights' greatest common divisor, and the need is
// rounded up.
func (s *sum) row() *lp.Row {
	var divisor int64
	for _, i := range s.performers {
		if divisor != 1 && s.weight[i] != divisor {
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

// hash returns a hash of the sum that does not depend on the order of its terms.
func (s *sum) hash() uint64 {
	hash := uint64(s.need)
	for _, i := range s.performers {
		key := uint64(i+1) * 0x9e3779b97f4a7c15
		hash += (key ^ key>>31) * uint64(s.weight[i])
	}
	return hash
}
