// Package oracle gives tests random instances and their answers by brute force. It shares no code with
// the engine.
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
	// Leaving someone out never helps, so only teams that still do the work are shrunk further.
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

// assignment places one unit at a time, as in Kuhn's matching algorithm.
type assignment struct {
	*problem.Instance
	able               [][]int
	units, load, order []int
	visited            uint // those outside the team count as asked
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

// undone places the heaviest units first, and returns the units left and their weight in hundredths.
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
