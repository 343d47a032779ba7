package lptree

import (
	"math"

	"github.com/muster/muster/bnb/internal/lp"
)

// node is a node of the tree while it is being bounded.
type node struct {
	lp.LP
	bound  int64
	tested bool  // it has passed the feasibility check since the last exclusion
	effort int64 // pivots and rounds since the LP was last solved
	resets int   // how often its LP has been started afresh
}

// outcome is what one round of work on a node has led to.
type outcome int

const (
	paused   outcome = iota // the node needs another round
	closed                  // no better team is in the node
	solved                  // the LP's solution is fractional, and satisfies every row in the pool
	troubled                // the LP has failed numerically, so the node must be branched on without its advice
)

// integrality is how near a y must be to a whole number to count as whole.
const integrality = 1e-6

// relax does one round towards solving a node's LP. It pivots, adds the pool's rows that the solution violates, and once there
// are none it fixes performers by their reduced costs.
func (x *Relaxation) relax(n *node) outcome {
	x.spent += 50
	if n.bound >= x.part.Best().Cost || !n.tested && !x.feasibility.feasible(n.Ranges()) {
		return closed
	}
	n.tested = true
	const pivots = 10_000
	cutoff, before := x.Cutoff(), x.workspace.Pivots
	status := n.Solve(cutoff+1e-6, pivots)
	if status == lp.CutOff {
		if x.workspace.Certify(n.LP, x.reduced) > cutoff {
			return closed
		}
		status = n.Solve(math.Inf(1), pivots)
	}
	if status == lp.Infeasible && x.refuted(n) {
		return closed
	}
	if n.effort += 1 + x.workspace.Pivots - before; status == lp.Infeasible || n.effort > 5000+50*int64(x.M()+x.N()) {
		return x.recover(n) // the LP is wrong or stalls
	}
	if status == lp.Unfinished {
		x.certify(n)
		return paused
	}
	x.readPoint(n)
	depth := 0.0
	if !x.Dense && x.root.ready && len(x.fractional) > 0 { // below the root, a row that is barely violated is not worth factoring the basis again
		depth = nodeRowDepth
	}
	if x.rows = x.pool.Violated(x.rows[:0], &x.point, x.rowsPerRound(), depth); len(x.rows) > 0 {
		x.addRows(n)
		return paused
	}
	n.effort = 0
	bound := x.certify(n)
	switch {
	case bound > cutoff:
		return closed
	case bound < n.Objective()-1e-3-1e-6*bound && n.resets == 0: // the LP claims more than its multipliers prove
		return x.recover(n)
	case len(x.fractional) == 0:
		return x.settleIntegral(n)
	}
	return x.fixByReducedCost(n, cutoff-bound)
}

// refuted reports whether a node whose LP seems infeasible is proved to be so. Only a coupled model can have such a node:
// in any other, the feasibility check has just found a team in it.
func (x *Relaxation) refuted(n *node) bool {
	return x.part.Coupled() && x.workspace.Refutes(n.LP) && (x.recorder == nil || x.recorder.AcceptsRay(n.LP))
}

// certify recomputes a node's bound from the LP's multipliers, and leaves the reduced costs in x.reduced.
func (x *Relaxation) certify(n *node) float64 {
	bound := x.workspace.Certify(n.LP, x.reduced)
	n.bound = max(n.bound, x.part.CostAtLeast(bound))
	return bound
}

// recover starts a node's LP afresh after a numerical failure. At a second failure it gives up on the LP.
func (x *Relaxation) recover(n *node) outcome {
	if n.resets++; n.resets > 1 {
		return troubled
	}
	n.Reset()
	n.effort = 0
	return paused
}

// readPoint copies the LP's solution into x.point, without its rounding errors, and lists the fractional performers.
func (x *Relaxation) readPoint(n *node) {
	x.point.Support, x.fractional = x.point.Support[:0], x.fractional[:0]
	n.Values(x.point.Y)
	for i, r := range n.Ranges() {
		y := x.point.Y[i]
		switch {
		case y == 0 && r.Lower == 0:
			continue
		case !(y > float64(r.Lower)):
			y = float64(r.Lower)
		case y > float64(r.Upper):
			y = float64(r.Upper)
		case math.Abs(y-math.RoundToEven(y)) <= integrality:
			y = math.RoundToEven(y)
		case int32(i) < x.Real(): // stand-ins need no branching: once the real kinds are whole, so is the undone work
			x.fractional = append(x.fractional, int32(i))
		}
		if x.point.Y[i] = y; y > 0 {
			x.point.Support = append(x.point.Support, int32(i))
		}
	}
	x.spent += 4 * int64(x.M())
}

// settleIntegral handles an LP solution in whole numbers. Either it is a better team, or it violates a Hall row, which is then added.
func (x *Relaxation) settleIntegral(n *node) outcome {
	if x.offer(x.Team(func(i int32) int32 { return int32(x.point.Y[i]) })) || n.bound >= x.part.Best().Cost {
		return paused
	}
	// The cut must have some depth. The LP would take a barely violated row for satisfied, and return the same solution for ever.
	if x.separate(n, rootCutDepth, false) {
		return paused
	}
	return troubled
}
