package search

import (
	"math"

	"github.com/muster/muster/bnb/internal/cuts"
	"github.com/muster/muster/bnb/internal/flow"
	"github.com/muster/muster/bnb/internal/lp"
	"github.com/muster/muster/bnb/internal/technique"
)

// relaxation bounds nodes. It closes a node, or decides a performer, only on an integer flow or on a
// certified bound, so rounding error can cost time but never a team.
type relaxation struct {
	*Part
	order     *order
	offer     func(team []int32) bool
	workspace *lp.Workspace
	pool      *cuts.Pool
	separator *cuts.Separator
	zeroHalf  cutSchedule
	witness   *flow.Network // a team that was feasible at the last node tested
	root      root
	rootCuts  []*lp.Row
	target    int64 // while a probe is at work, only cheaper teams count as better
	branching

	point   cuts.Point // the last LP solution
	reduced []float64  // the last certified reduced costs
	rows    []*lp.Row
	spare   []*lp.Tableau
	spent   int64
}

// node is a node of the tree while it is being bounded.
type node struct {
	*lp.Tableau
	bound  int64
	tested bool // by the flow, since the last exclusion
	effort int  // pivots and rounds since the LP was last solved
	resets int
}

type outcome int

const (
	paused   outcome = iota // call again
	closed                  // no better team is in the node
	solved                  // the point is fractional and satisfies the pool
	troubled                // the LP is no guide here; any branch will do
)

const (
	integrality = 1e-6
	noTarget    = math.MaxInt64
)

func newRelaxation(p *Part, pool *cuts.Pool, offer func([]int32) bool) *relaxation {
	cost := make([]float64, p.M())
	for i := range cost {
		cost[i] = float64(p.Cost[i] / p.unit)
	}
	return &relaxation{
		Part: p, order: p.order(), offer: offer, workspace: lp.NewWorkspace(cost), pool: pool, target: noTarget,
		separator: cuts.NewSeparator(p.Model, p.off), witness: flow.New(p.Model),
		branching: branching{pseudo: make([]PseudoCost, p.M())},
		point:     cuts.Point{Y: make([]float64, p.M())}, reduced: make([]float64, p.M()),
	}
}

func (x *relaxation) work() int64 {
	return x.spent + x.workspace.Work + x.pool.Work + x.separator.Work + x.witness.Work
}

// release frees all tableaux. The root is then solved again, from its cuts.
func (x *relaxation) release() { x.root, x.spare, x.probe = root{}, nil, lp.Tableau{} }

// copyOf returns a copy of a tableau in recycled memory.
func (x *relaxation) copyOf(source *lp.Tableau) *lp.Tableau {
	t := new(lp.Tableau)
	if last := len(x.spare) - 1; last >= 0 {
		t, x.spare = x.spare[last], x.spare[:last]
	}
	t.CopyFrom(source)
	return t
}

func (x *relaxation) recycle(t *lp.Tableau) {
	if t != nil {
		x.spare = append(x.spare, t)
	}
}

// cutoff returns the most that a better team may cost, in cost units.
func (x *relaxation) cutoff() float64 { return float64(min(x.Best().Cost, x.target)/x.unit - 1) }

// relax does one round towards solving the node's LP: pivots, then the rows and fixings that they call for.
func (x *relaxation) relax(n *node) outcome {
	x.spent += 50
	if n.bound >= x.Best().Cost || !n.tested && !x.feasible(n.States()) {
		return closed
	}
	n.tested = true
	cutoff, pivots := x.cutoff(), 20+20_000_000/(n.Cells()+1000)
	status := n.Solve(cutoff+1e-6, pivots)
	if status == lp.CutOff {
		if n.Certify(x.reduced) > cutoff {
			return closed
		}
		status = n.Solve(math.Inf(1), pivots)
	}
	n.effort++
	if status == lp.Unfinished {
		n.effort += pivots
	}
	if status == lp.Infeasible || n.effort > 1000+50*int(x.M()) {
		return x.recover(n) // the flow found a team, so the LP is wrong or stalls
	}
	if status == lp.Unfinished {
		x.certify(n)
		return paused
	}
	x.readPoint(n)
	if x.rows = x.pool.Violated(x.rows[:0], &x.point, rowsPerRound); len(x.rows) > 0 {
		x.addRows(n)
		return paused
	}
	n.effort = 0
	bound := x.certify(n)
	switch {
	case bound > cutoff:
		return closed
	case bound < n.Objective-1e-3-1e-9*bound && n.resets == 0:
		return x.recover(n)
	case len(x.fractional) == 0:
		return x.settleIntegral(n)
	}
	return x.fixByReducedCost(n, cutoff-bound)
}

func (x *relaxation) certify(n *node) float64 {
	bound := n.Certify(x.reduced)
	n.bound = max(n.bound, x.roundUp(bound))
	return bound
}

// recover starts the node's LP afresh, once.
func (x *relaxation) recover(n *node) outcome {
	if n.resets++; n.resets > 1 {
		return troubled
	}
	n.Reset()
	n.effort = 0
	return paused
}

// feasible is the paper's test (12)-(15): can those not excluded do all the work? Most nodes pass by
// repairing the witness, without calling on anyone new.
func (x *relaxation) feasible(states []lp.State) bool {
	for i, state := range states {
		if state == lp.Out && x.witness.Has(int32(i)) {
			x.witness.Remove(int32(i))
		}
	}
	x.spent += int64(len(states))
	if x.witness.Fill() {
		return true
	}
	x.witness.Become(func(i int32) bool { return states[i] != lp.Out })
	return x.witness.Fill()
}

func (x *relaxation) readPoint(n *node) {
	x.point.Support, x.fractional = x.point.Support[:0], x.fractional[:0]
	for i := range x.M() {
		y := n.Value(i)
		switch {
		case !(y > integrality):
			y = 0
		case y > 1-integrality || n.States()[i] != lp.Free:
			y = 1
		default:
			x.fractional = append(x.fractional, i)
		}
		if x.point.Y[i] = y; y > 0 {
			x.point.Support = append(x.point.Support, i)
		}
	}
	x.spent += 4 * int64(x.M())
}

// settleIntegral handles a point of zeros and ones: it is a better team, or it violates a Hall row.
func (x *relaxation) settleIntegral(n *node) outcome {
	if x.offer(x.point.Support) || n.bound >= x.Best().Cost {
		return paused
	}
	// A row that the LP cannot tell from satisfied would come back for ever.
	if x.separate(n, rootCutDepth, false) {
		return paused
	}
	return troubled
}

// fixByReducedCost decides each performer whose other choice would cost more than the room left.
func (x *relaxation) fixByReducedCost(n *node, room float64) outcome {
	if x.off.Has(technique.ReducedCostFixing) {
		return solved
	}
	for i, reduced := range x.reduced {
		state := lp.Out
		if reduced < 0 {
			state = lp.In
		}
		if math.Abs(reduced) > room && n.States()[i] == lp.Free && !x.fix(n, int32(i), state) {
			return closed
		}
	}
	// Precedence may have decided someone against the point.
	for i, state := range n.States() {
		if y := x.point.Y[i]; state == lp.Out && y > 0 || state == lp.In && y < 1 {
			return paused
		}
	}
	return solved
}

// fix decides performer i, and those whom precedence ties to it. It fails if that contradicts the node.
func (x *relaxation) fix(n *node, i int32, state lp.State) bool {
	if was := n.States()[i]; was != lp.Free {
		return was == state
	}
	n.Fix(i, state)
	tied := x.order.betters.Of(i)
	if state == lp.Out {
		tied, n.tested = x.order.worse.Of(i), false
	}
	x.spent += 10
	for _, other := range tied {
		if !x.fix(n, other, state) {
			return false
		}
	}
	return true
}
