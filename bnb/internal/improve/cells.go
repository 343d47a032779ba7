package improve

import (
	"context"

	"github.com/muster/muster/bnb/internal/cells"
	"github.com/muster/muster/bnb/internal/localsearch"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/bnb/internal/part"
	"github.com/muster/muster/bnb/internal/presolve"
	"github.com/muster/muster/bnb/internal/technique"
	"github.com/muster/muster/internal/tree"
)

// cellBounds solves the batch of cells that the searcher has been dealt, one cell after another, and keeps State.Batch up to date.
// The book adds up the gains of all batches: see package cells.
type cellBounds struct {
	*State
	newSubSolver NewSubSolver

	next, end int32 // the batch's cells that are not yet finished
	cell      cells.Cell
	solver    SubSolver // of the cell numbered next; nil between cells
}

func (c *cellBounds) Ready(Situation) bool {
	dealt, prices := c.Orders.Batch, c.Part.Prices()
	return prices != nil && dealt.Round == prices.ID && (c.Batch.BatchID != dealt || !c.Batch.Done)
}

func (c *cellBounds) Run() (work int64) {
	prices := c.Part.Prices()
	if prices.ID != c.Orders.Batch.Round { // another thread has just stored the next round
		return 0
	}
	if c.Batch.BatchID != c.Orders.Batch {
		c.Batch, c.solver = tree.BatchReport{BatchID: c.Orders.Batch}, nil
		c.next, c.end = prices.CellsOf(c.Part.Model, c.Batch.Number)
	}
	if c.solver == nil {
		return c.begin(prices.Division)
	}
	before := c.solver.Work()
	c.solver.Run(5 * slice)
	if work = c.solver.Work() - before; c.solver.Done() || c.solver.Work() > prices.Division.Effort {
		c.finish()
	}
	return work
}

// begin sets up the search of the next cell. Its first team is the best team's members in the cell, with the stand-ins that they need.
func (c *cellBounds) begin(d *cells.Division) (work int64) {
	const noLimitPerPair = 1e9
	c.cell = d.Cell(c.Part.Model, c.Part.Unit, c.next)
	m, best, performers := c.cell.Model, c.Part.Best(), d.Cells.Of(c.next)
	given := func(i int32) bool { return int(i) >= len(performers) || best.Has(performers[i]) }
	team := model.Flags(m.M(), localsearch.Greedy(context.Background(), m, given))
	off := offInSubSolver(c.Part) | technique.Neighbourhoods | technique.LocalSearch // the tree finds a cell's best team sooner
	chosen, parts := presolve.Within(m, func(int32) (in, out bool) { return false, false }, team, off)
	c.solver = c.newSubSolver(part.NewReduction(chosen, parts, team), off, c.Rng.Uint64(), noLimitPerPair)
	return 300 * int64(m.Pairs())
}

func (c *cellBounds) finish() {
	team, _ := c.solver.Team()
	c.Batch.Gain += max(0, c.cell.CostOf(team)-c.solver.Gap()-c.cell.Lagrangian)
	if c.Batch.Work += c.solver.Work(); !c.solver.Proved() {
		c.Batch.Unproved++
	}
	c.next++
	c.Batch.Done, c.solver = c.next == c.end, nil
	c.Tally.Count("cells.cells", 1)
}

func (c *cellBounds) Release() { c.solver = nil }
