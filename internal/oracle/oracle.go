// Package oracle gives tests random instances and their answers by brute force. It shares no code with the engine.
//
// A team is a bit set, in which bit i stands for performer i. Costs, weights and shares are computed in hundredths, so they
// may have at most two decimals.
package oracle

import (
	"math"
	"slices"

	"github.com/muster/muster/problem"
)

// Optimum returns the cost of the cheapest team, and whether there is one. Costs may have two decimals.
func Optimum(in *problem.Instance) (cost float64, feasible bool) {
	var required, available uint
	for i, p := range in.Performers {
		if p.Required {
			required |= 1 << i
		}
		if !p.Excluded {
			available |= 1 << i
		}
	}
	a := newAssignment(in)
	least := a.missing(available)
	if least > 0 && !in.AllowUnassigned {
		return 0, false
	}
	// Dropping a member never lets a team do more, so only teams that still do the work are shrunk further. shrink decides
	// on performer next. kept is the cost, in hundredths, of the members before it that stay.
	best := math.Inf(1)
	var shrink func(team uint, next int, kept float64)
	shrink = func(team uint, next int, kept float64) {
		switch bit := uint(1) << next; {
		case kept >= best:
		case next == len(in.Performers):
			best = kept
		case team&bit == 0:
			shrink(team, next+1, kept)
		default:
			if required&bit == 0 && a.missing(team&^bit) == least {
				shrink(team&^bit, next+1, kept)
			}
			shrink(team, next+1, kept+math.Round(100*in.Performers[next].Price()))
		}
	}
	shrink(available, 0, 0)
	return best / 100, true
}

// Missing returns the units that a team, given as a bit for each performer, must leave undone.
func Missing(in *problem.Instance, team uint) int { return newAssignment(in).missing(team) }

// assignment shares the work among a team. It places one unit at a time along an augmenting path, as in Kuhn's matching
// algorithm. able lists each task's performers, units[i*len(Tasks)+j] is what performer i takes of task j, and order has the
// tasks by falling weight.
type assignment struct {
	*problem.Instance
	able               [][]int
	units, load, order []int
	visited            uint // the performers that the current path search has tried, and all outside the team
}

func newAssignment(in *problem.Instance) *assignment {
	a := &assignment{Instance: in, able: make([][]int, len(in.Tasks)), load: make([]int, len(in.Performers))}
	a.units = make([]int, len(in.Performers)*len(in.Tasks))
	for i, p := range in.Performers {
		for _, j := range p.Tasks {
			a.able[j] = append(a.able[j], i)
		}
	}
	for j := range in.Tasks {
		a.order = append(a.order, j)
	}
	slices.SortStableFunc(a.order, func(j, k int) int { return cents(in.Tasks[k].Worth()) - cents(in.Tasks[j].Worth()) })
	return a
}

func (a *assignment) missing(team uint) (missing int) {
	missing, _ = a.undone(team)
	return missing
}

// undone assigns as much work as the team can do, the heaviest units first. It returns the number of units left over, and
// their weight in hundredths.
func (a *assignment) undone(team uint) (missing, weight int) {
	clear(a.units)
	clear(a.load)
	for _, j := range a.order {
		for range a.Tasks[j].Units() {
			if a.visited = ^team; !a.place(j) {
				missing, weight = missing+1, weight+cents(a.Tasks[j].Worth())
			}
		}
	}
	return missing, weight
}

func cents(x float64) int { return int(math.Round(100 * x)) }

// place gives one more unit of task j to a member, and reports whether it could. A member who is full may make room by
// passing a unit of another task on.
func (a *assignment) place(j int) bool {
	for _, i := range a.able[j] {
		units := a.units[i*len(a.Tasks):]
		if a.visited>>i&1 == 1 || units[j] == max(a.Tasks[j].Demand, 1) {
			continue
		}
		a.visited |= 1 << i
		if capacity := a.Performers[i].Capacity; capacity == nil || a.load[i] < *capacity {
			a.load[i]++
			units[j]++
			return true
		}
		for _, other := range a.Performers[i].Tasks {
			if units[other] > 0 && other != j && a.place(other) {
				units[other]--
				units[j]++
				return true
			}
		}
	}
	return false
}
