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

// hall adds to a sum the constraints that give Hall's condition for some priced tasks: the most that the team's members can
// earn, plus the price of any undone units, is at least the price of all those tasks' units.
//
// Each task's constraint is multiplied by its price. A performer earns most by taking its dearest units first. Let p be the
// price of the unit that fills its capacity, or 0 if these tasks cannot fill it. Its load constraint is multiplied by p, and
// its link to each dearer task by that task's price less p. That cancels the x of every task priced at p or more. The
// performer's other x remain with negative weights, which only makes the sum stronger than Hall's condition.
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

// hall writes a pol rule for Hall's condition on some tasks together with the stuck tasks, which get the highest price. The
// stuck tasks use up all the units that may stay undone, so adding the limit on those units leaves none for the other tasks.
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
