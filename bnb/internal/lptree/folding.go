package lptree

import (
	"math"

	"github.com/muster/muster/bnb/internal/lagrange"
	"github.com/muster/muster/bnb/internal/lp"
)

// FoldBy gives the prices by which the root's LP is to be folded. It has no effect on a root that has been begun.
func (x *Relaxation) FoldBy(prices *lagrange.PartialAscent) { x.prices = prices }

// beginFolded sets up a small root LP for a partial model, going by the fractional team of the prices. A task that this team
// leaves short is folded: its stand-in is substituted into the objective, so the task needs no row (see lp.NewFolded).
// A task that the team just about serves gets its row. The rows of the well served tasks wait in the pool.
func (x *Relaxation) beginFolded(ranges []lp.Range) {
	const margin, cappedMargin = 0.05, 0.5 // with capacities, being in reach of the team is not being served
	rows := x.pool.Rows(x.N() + int32(len(x.Limits)))
	folded, doubtful := make([]*lp.Row, x.N()), rows[x.N():]
	for j, row := range rows[:x.N()] {
		surplus := -row.Need
		for k, i := range row.Performers {
			if i < x.Real() {
				surplus += row.Weights[k] * x.prices.Y[i]
			}
		}
		surplus /= float64(x.Share[j])
		if surplus < -cappedMargin || !x.CapacityBinds && (surplus < -margin || surplus < margin && x.prices.Saturated(int32(j))) {
			folded[j] = row
		}
		if math.Abs(surplus) < margin {
			doubtful = append(doubtful, row)
		}
	}
	x.root.LP, x.spent = x.workspace.NewFolded(ranges, folded), x.spent+3*int64(x.Pairs())
	for _, row := range doubtful {
		x.root.AddRow(row)
	}
}
