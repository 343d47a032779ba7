package lptree

import (
	"math"

	"github.com/muster/muster/bnb/internal/lp"
	"github.com/muster/muster/bnb/internal/technique"
)

// fixByReducedCost narrows each performer's range to the values that a better team can afford. Each step away from the LP's
// solution raises the bound by the performer's reduced cost, and room is how far the bound may rise.
func (x *Relaxation) fixByReducedCost(n *node, room float64) outcome {
	if x.part.Off.Has(technique.ReducedCostFixing) {
		return solved
	}
	if x.recorder != nil {
		return x.fixRecorded(n, room)
	}
	ranges := n.Ranges()
	x.certified = append(x.certified[:0], ranges...)
	for i, reduced := range x.reduced[:x.Real()] {
		// Steps count from where the range stood when the bound was certified, which precedence may since have changed.
		if r := x.certified[i]; !ranges[i].Fixed() && math.Abs(reduced)*float64(r.Upper-r.Lower) > room {
			if x.fixed++; !x.narrow(n, int32(i), affordable(r, reduced, room)) {
				return closed
			}
		}
	}
	// Precedence may have moved a range away from the LP's solution, which must then be found again.
	for i, r := range ranges {
		if y := x.point.Y[i]; y < float64(r.Lower) || y > float64(r.Upper) {
			return paused
		}
	}
	return solved
}

// affordable returns the part of a range that costs no more than the room, at the given reduced cost for each step.
func affordable(r lp.Range, reduced, room float64) lp.Range {
	if math.Abs(reduced)*float64(r.Upper-r.Lower) <= room {
		return r
	}
	steps := int32(room / math.Abs(reduced))
	if reduced > 0 {
		return lp.Range{Lower: r.Lower, Upper: r.Lower + steps}
	}
	return lp.Range{Lower: r.Upper - steps, Upper: r.Upper}
}

// choice is a decision to branch on: the team has either more than count members of the kind, or at most count.
type choice struct{ kind, count int32 }

// decide takes one side of a choice. It fails if that contradicts the node.
func (x *Relaxation) decide(n *node, c choice, more bool) bool {
	if more {
		return x.narrow(n, c.kind, lp.Range{Lower: c.count + 1, Upper: math.MaxInt32})
	}
	return x.narrow(n, c.kind, lp.Range{Upper: c.count})
}

// narrow keeps performer i within a range, and decides those whom precedence ties to that. It fails if nothing is left.
func (x *Relaxation) narrow(n *node, i int32, within lp.Range) bool {
	was := n.Ranges()[i]
	now := lp.Range{Lower: max(was.Lower, within.Lower), Upper: min(was.Upper, within.Upper)}
	if now == was || now.Lower > now.Upper {
		return now == was
	}
	n.Narrow(i, now)
	n.tested = n.tested && now.Upper == was.Upper && len(x.Limits) == 0
	x.spent += 10
	if was.Lower == 0 && now.Lower > 0 {
		for _, better := range x.Better.Of(i) {
			if !x.decide(n, choice{better, x.Count[better] - 1}, true) {
				return false
			}
		}
	}
	if was.Upper == x.Count[i] && now.Upper < was.Upper {
		for _, worse := range x.Worse.Of(i) {
			if !x.decide(n, choice{worse, 0}, false) {
				return false
			}
		}
	}
	return true
}
