package lagrange

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/muster/muster/bnb/internal/model"
)

// subproblems solves the Lagrangian subproblem of each performer: to take the units of the highest total price that fit its
// capacity. Prices change little between calls, so it keeps each performer's tasks in their last order.
type subproblems struct {
	*model.Model
	binds         []bool    // by performer: its capacity is too small for all its tasks
	ranked        []int32   // by pair: each performer's tasks, highest price first as of its last solve
	capacityPrice []float64 // by performer: the price of the cheapest unit that it took in its last solve
	tasks         []pricedTask
}

type pricedTask struct {
	price float64
	task  int32
}

func newSubproblems(m *model.Model) subproblems {
	s := subproblems{Model: m, binds: make([]bool, m.M()), ranked: slices.Clone(m.Tasks.Items), capacityPrice: make([]float64, m.M())}
	for i := range m.M() {
		s.binds[i] = m.Capacity[i] < m.Offer(i)
	}
	return s
}

func (s *subproblems) rankedBy(i int32) []int32 { return s.ranked[s.Tasks.Start[i]:s.Tasks.Start[i+1]] }

// incomeBound returns an upper bound on performer i's income without sorting. The bound is exact if i's capacity cannot bind. By
// LP duality, for any capacityPrice >= 0,
//
//	income <= capacityPrice * Capacity[i] + sum over i's tasks of Share[j] * max(0, price[j] - capacityPrice).
func (s *subproblems) incomeBound(i int32, price []float64) float64 {
	capacityPrice := s.capacityPrice[i]
	income := capacityPrice * float64(s.Capacity[i])
	for _, j := range s.Tasks.Of(i) {
		excess := price[j] - capacityPrice
		income += (excess + math.Abs(excess)) / 2 * float64(s.Share[j]) // max(0, excess) exactly, and faster
	}
	return income
}

// solve sorts performer i's tasks by price, and returns its exact income.
func (s *subproblems) solve(i int32, price []float64) (income float64) {
	ranked := s.rankedBy(i)
	s.tasks = s.tasks[:0]
	for _, j := range ranked {
		s.tasks = append(s.tasks, pricedTask{price[j], j})
	}
	sortByPrice(s.tasks, int(min(s.Capacity[i], int64(len(ranked)))))
	for x, o := range s.tasks {
		ranked[x] = o.task
	}
	for j, units := range s.chosen(i) {
		income, s.capacityPrice[i] = income+price[j]*units, price[j]
	}
	return income
}

// sortByPrice moves the count tasks of the highest price to the front, in falling order. For a small count it uses insertion
// sort, since most tasks are already in place.
func sortByPrice(tasks []pricedTask, count int) {
	const few = 200
	if count > few {
		slices.SortFunc(tasks, func(a, b pricedTask) int { return cmp.Compare(b.price, a.price) })
		return
	}
	for x, o := range tasks {
		if x >= count {
			if count == 0 || o.price <= tasks[count-1].price {
				continue
			}
			tasks[x], x = tasks[count-1], count-1
		}
		for ; x > 0 && tasks[x-1].price < o.price; x-- {
			tasks[x] = tasks[x-1]
		}
		tasks[x] = o
	}
}

// chosen yields the tasks that performer i took in its last solve, each with its units.
func (s *subproblems) chosen(i int32) iter.Seq2[int32, float64] {
	return func(yield func(int32, float64) bool) {
		room := s.Capacity[i]
		for _, j := range s.rankedBy(i) {
			units := min(room, s.Share[j])
			if room -= units; !yield(j, float64(units)) || room == 0 {
				return
			}
		}
	}
}
