package veripb

import (
	"cmp"
	"slices"
)

// priced is a task with a price for each of its units.
type priced struct {
	task  int32
	price int64
}

func pricedAt(price int64, tasks []int32) (all []priced) {
	for _, j := range tasks {
		all = append(all, priced{j, price})
	}
	return all
}

// hall adds up Hall's condition for some tasks, each at its price: a team's members can collect the price of all that work.
// Each takes its dearest units first. So its load counts at the price at which it is full, if it gets there, and its link
// to a task at what that pays beyond. The x of cheaper tasks are left in, with weights below 0.
func (m *Model) hall(s *sum, tasks []priced) {
	slices.SortStableFunc(tasks, func(a, b priced) int { return cmp.Compare(b.price, a.price) })
	add := func(constraint int, times int64) {
		if times > 0 {
			s.number(int64(constraint)).times(times)
			s.add()
		}
	}
	var full []int32
	offer, fullAt := map[int32]int64{}, map[int32]int64{}
	for _, t := range tasks {
		for _, i := range m.Performers().Of(t.task) {
			if m.load[i] > 0 && offer[i] < m.Capacity[i] {
				if offer[i] += m.Share[t.task]; offer[i] >= m.Capacity[i] {
					full, fullAt[i] = append(full, i), t.price
				}
			}
		}
	}
	for _, t := range tasks {
		add(int(t.task)+1, t.price)
		for _, i := range m.Performers().Of(t.task) {
			if m.load[i] > 0 {
				add(m.link(i, t.task), t.price-fullAt[i])
			}
		}
	}
	for _, i := range full {
		add(m.load[i], fullAt[i])
	}
}

// hall writes Hall's condition for some tasks and, at the highest price, the stuck ones. Those use up all the units that
// may stay undone.
func (f *Frame) hall(t *text, tasks []priced) {
	s, highest := t.pol(), int64(1)
	for _, task := range tasks {
		highest = max(highest, task.price)
	}
	if f.Model.hall(s, append(pricedAt(highest, f.stuck), tasks...)); len(f.stuck) > 0 {
		s.number(f.limitNumber(0)).times(highest)
		s.add()
	}
	s.total().end()
}
