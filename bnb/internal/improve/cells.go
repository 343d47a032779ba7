package improve

import (
	"cmp"
	"context"
	"slices"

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
	next, end int32       // the batch's cells that are not yet finished
	cell      *cellSearch // of the cell numbered next; nil between cells
}

// cellSearch is the search of one cell. Its gain is settled plus the bounds of the open parts.
type cellSearch struct {
	settled int64 // the cost of the chosen performers and of the proved parts, less the cell's Lagrangian bound
	open    []*deepening
	work    int64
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
		c.Batch, c.cell = tree.BatchReport{BatchID: c.Orders.Batch}, nil
		c.next, c.end = prices.CellsOf(c.Part.Model, c.Batch.Number)
	}
	if c.cell == nil {
		return c.begin(prices.Division)
	}
	if work = c.cell.run(); len(c.cell.open) == 0 || c.cell.work > c.cell.allowance(prices.Division.Effort) {
		c.finish()
	}
	return work
}

// begin sets up the search of the next cell. Its first team is the best team's members in the cell, with the stand-ins that they need.
func (c *cellBounds) begin(d *cells.Division) (work int64) {
	const firstStep = 0.03 // of a member's mean cost
	cell := d.Cell(c.Part.Model, c.Part.Unit, c.next)
	m, best, performers := cell.Model, c.Part.Best(), d.Cells.Of(c.next)
	given := func(i int32) bool { return int(i) >= len(performers) || best.Has(performers[i]) }
	team := model.Flags(m.M(), localsearch.Greedy(context.Background(), m, given))
	off := offInSubSolver(c.Part)
	if m.Binds() { // beside the Hall rows of capacities, these cuts are hardly ever found
		off |= technique.ZeroHalfCuts | technique.GomoryCuts
	}
	chosen, parts := presolve.Within(m, func(int32) (in, out bool) { return false, false }, team, off)
	step := firstStep * float64(d.Scale) * float64(best.Cost/c.Part.Unit) / float64(max(best.Size(), 1))
	c.cell = &cellSearch{settled: m.CostOf(chosen) - cell.Lagrangian}
	reduction := part.NewReduction(chosen, parts, team)
	reduction.InheritBound(m.CostOf(chosen), cell.Lagrangian)
	for _, p := range reduction.Parts {
		c.cell.open = append(c.cell.open, newDeepening(p.NewShared(0, off), p.Bound, step))
	}
	return 300 * int64(m.Pairs())
}

// allowance returns the work after which the cell is given up. Where every member is full, some team usually comes close to the
// Lagrangian bound, and is hard both to find and to rule out. So a cell gets the whole effort only once a probe has raised its bound.
func (s *cellSearch) allowance(effort int64) int64 {
	if slices.ContainsFunc(s.open, func(d *deepening) bool { return d.probes > 0 }) {
		return effort
	}
	return effort / 4
}

// run gives a turn to the open part that has had the least work.
func (s *cellSearch) run() (work int64) {
	if len(s.open) == 0 {
		return 0
	}
	d := slices.MinFunc(s.open, func(a, b *deepening) int { return cmp.Compare(a.work(), b.work()) })
	if work = d.run(5 * slice); d.proved() {
		s.settled, s.open = s.settled+d.bound(), slices.DeleteFunc(s.open, func(other *deepening) bool { return other == d })
	}
	s.work += work
	return work
}

func (c *cellBounds) finish() {
	gain := c.cell.settled
	for _, d := range c.cell.open {
		gain += d.bound()
	}
	if c.Batch.Gain, c.Batch.Work = c.Batch.Gain+max(0, gain), c.Batch.Work+c.cell.work; len(c.cell.open) > 0 {
		c.Batch.Unproved++
	}
	c.next++
	c.Batch.Done, c.cell = c.next == c.end, nil
	c.Tally.Count("cells.cells", 1)
}

func (c *cellBounds) Release() { c.cell = nil }
