// Package cells bounds a large model by bounding small pieces of it, which can be solved in any order and on any machine.
//
// The performers are divided into cells, and each task has a price for a unit. A cell's model has the cell's performers and all
// their tasks. Where a task can also be done from outside the cell, stand-ins do its units at their price. Any team of the whole
// model gives a team for each cell, in which the stand-ins do what the other cells did. A task that k cells touch is then paid for
// k - 1 times over, so for any prices that are not negative,
//
//	optimum >= sum over cells of the cell's optimum - sum over tasks of (k - 1) * price * Need.
//
// If each cell is only given its Lagrangian bound at those prices, the right side is the whole model's Lagrangian bound,
// [Division.Base]. So the bound is Base plus each cell's gain over its own Lagrangian bound, and it holds while only some cells
// have been solved. All of this is computed in integers.
package cells

import (
	"cmp"
	"math"
	"slices"

	"github.com/muster/muster/bnb/internal/model"
)

// Division is the prices and the cells of one model. Its fields are stored by their names. Prices and bounds count in parts of
// the model's CostUnit: a performer whose cost is one CostUnit costs Scale.
type Division struct {
	Scale int64
	Price []int64     // by task, for one unit
	Cells model.Lists // by cell: its performers

	Members float64 // about how many members of a good team each cell has
	Effort  int64   // the work after which the search of a cell is given up
	Record  int64   // the highest gain of an earlier round at these prices
}

// largest bounds every sum of scaled costs and prices. Below it, the LPs of the cells still hold whole numbers exactly.
const largest = 1 << 50

// Rounded turns prices into a Division that has no cells yet. It returns nil if the model's numbers are too large for that.
func Rounded(m *model.Model, prices []float64) *Division {
	const precision = 1000 // of a mean price
	var worth, units, paidFor float64
	unit := float64(m.CostUnit())
	for j, need := range m.Need {
		worth, units = worth+prices[j]/unit*float64(need), units+float64(need)
		paidFor += prices[j] / unit * float64(need) * float64(len(m.Performers().Of(int32(j))))
	}
	for _, cost := range m.Cost {
		paidFor += float64(cost) / unit
	}
	scale := math.Floor(min(math.Ceil(precision*units/worth), largest/2/max(paidFor, 1)))
	if !(scale >= 1) {
		return nil
	}
	d := &Division{Scale: int64(scale), Price: make([]int64, m.N())}
	for j, price := range prices {
		d.Price[j] = int64(math.Round(price / unit * scale))
	}
	return d
}

// Fits reports whether a division is sound for a model: every performer is in exactly one cell, no price is negative, and no
// sum can overflow.
func (d *Division) Fits(m *model.Model) bool {
	start := d.Cells.Start
	if d.Scale < 1 || len(d.Price) != int(m.N()) || len(start) == 0 || start[0] != 0 || start[len(start)-1] != m.M() || !slices.IsSorted(start) {
		return false
	}
	var sum float64
	for j, price := range d.Price {
		if sum += float64(price) * float64(m.Need[j]) * float64(len(m.Performers().Of(int32(j)))); price < 0 {
			return false
		}
	}
	unit := m.CostUnit()
	for _, cost := range m.Cost {
		sum += float64(cost/unit) * float64(d.Scale)
	}
	return sum < 2*largest && slices.Equal(slices.Sorted(slices.Values(d.Cells.Items)), model.UpTo(m.M()))
}

// Base returns the Lagrangian bound of the whole model at the division's prices.
func (d *Division) Base(m *model.Model) int64 {
	unit := m.CostUnit()
	return lagrangian(m, d.Price, func(i int32) int64 { return m.Cost[i] / unit * d.Scale })
}

// lagrangian returns the sum of price * Need over the tasks, less the profit of each performer who can make one by taking its
// dearest units.
func lagrangian(m *model.Model, price []int64, cost func(i int32) int64) (bound int64) {
	for j, need := range m.Need {
		bound += price[j] * need
	}
	var tasks []int32
	for i := range m.M() {
		if tasks = append(tasks[:0], m.Tasks.Of(i)...); m.Capacity[i] < m.Offer(i) {
			slices.SortFunc(tasks, func(a, b int32) int { return cmp.Compare(price[b], price[a]) })
		}
		profit, room := -cost(i), m.Capacity[i]
		for _, j := range tasks {
			units := min(room, m.Share[j])
			profit, room = profit+units*price[j], room-units
		}
		bound -= max(profit, 0)
	}
	return bound
}

// Cell is the model of one cell. Its first performers are the cell's, in the division's order, and the others are stand-ins.
type Cell struct {
	*model.Model
	Lagrangian int64 // its share of Division.Base; what a bound on the cell exceeds this by is the cell's gain
}

// Cell returns the model of cell number c. unit is the whole model's CostUnit.
func (d *Division) Cell(m *model.Model, unit int64, c int32) Cell {
	performers, inside := d.Cells.Of(c), map[int32]int{} // inside counts, by task, the cell's performers who can do it
	for _, i := range performers {
		for _, j := range m.Tasks.Of(i) {
			inside[j]++
		}
	}
	isShared := func(j int32) bool { return inside[j] < len(m.Performers().Of(j)) }

	own := &model.Model{Tasks: model.NewLists(len(performers), 0)}
	add := func(cost, capacity int64, required bool) {
		own.Tasks.Close()
		own.Cost, own.Capacity, own.Required = append(own.Cost, cost), append(own.Capacity, capacity), append(own.Required, required)
	}
	var tasks []int32
	number := map[int32]int32{}
	for _, i := range performers {
		for _, j := range m.Tasks.Of(i) {
			if isShared(j) && d.Price[j] == 0 { // stand-ins would do it for nothing
				continue
			}
			if _, listed := number[j]; !listed {
				number[j], tasks = int32(len(tasks)), append(tasks, j)
			}
			own.Tasks.Items = append(own.Tasks.Items, number[j])
		}
		add(m.Cost[i]/unit*d.Scale, m.Capacity[i], m.Required[i])
		slices.Sort(own.Tasks.Of(own.M() - 1))
	}
	// The stand-ins of a task take 1, 2, 4 and so on units, so that some of them take exactly any number of units up to its need.
	for _, j := range tasks {
		for taken := int64(0); isShared(j) && taken < m.Need[j]; {
			units := min(taken+1, m.Share[j], m.Need[j]-taken)
			own.Tasks.Items, taken = append(own.Tasks.Items, number[j]), taken+units
			add(d.Price[j]*units, units, false)
		}
	}
	own.Need, own.Share = model.Pick(m.Need, tasks), model.Pick(m.Share, tasks)
	own.Index()
	return Cell{own, lagrangian(own, model.Pick(d.Price, tasks), func(i int32) int64 { return own.Cost[i] })} // a stand-in makes no profit
}

// SharedWorth returns which share of the worth of all units lies in tasks that several cells touch. Cells gain only from their
// other tasks, so a division with a high share is of no use.
func (d *Division) SharedWorth(m *model.Model) float64 {
	cellOf := make([]int32, m.M())
	for c := range d.Cells.Len() {
		for _, i := range d.Cells.Of(c) {
			cellOf[i] = c
		}
	}
	var shared, all float64
	for j, need := range m.Need {
		performers, worth := m.Performers().Of(int32(j)), float64(d.Price[j]*need)
		if all += worth; slices.ContainsFunc(performers, func(i int32) bool { return cellOf[i] != cellOf[performers[0]] }) {
			shared += worth
		}
	}
	return shared / max(all, 1)
}
