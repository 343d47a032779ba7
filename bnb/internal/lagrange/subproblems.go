package lagrange

import (
	"cmp"
	"iter"
	"slices"

	"github.com/muster/muster/bnb/internal/model"
)

// market says what performers collect at given prices. Prices change little between calls, so it keeps each
// performer's last choice.
type subproblems struct {
	*model.Model
	binds         []bool    // whether a performer must choose among its tasks
	ranked        []int32   // by pair: each performer's tasks, dearest first at its last choice
	capacityPrice []float64 // the price of the last unit that a performer then took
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

// ceiling returns no less than performer i's income, and exactly that if its capacity cannot bind. For any
// margin >= 0, income <= margin * capacity + the sum over its tasks of share * max(0, price - margin).
func (s *subproblems) incomeBound(i int32, price []float64) float64 {
	capacityPrice := s.capacityPrice[i]
	income := capacityPrice * float64(s.Capacity[i])
	for _, j := range s.Tasks.Of(i) {
		income += max(0, price[j]-capacityPrice) * float64(s.Share[j])
	}
	return income
}

// choose ranks performer i's tasks, and returns its income.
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

// sortByPrice puts so many of the dearest offers first, in order. It inserts a few, since most are in place.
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

// chosen yields the tasks of performer i's last choice, with the units that it takes.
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
