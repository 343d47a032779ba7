package search

import (
	"math"

	"github.com/muster/muster/bnb/internal/cuts"
	"github.com/muster/muster/bnb/internal/lagrange"
	"github.com/muster/muster/bnb/internal/lp"
	"github.com/muster/muster/bnb/internal/technique"
	"github.com/muster/muster/internal/tree"
)

// relaxation bounds nodes. It closes a node, or decides a performer, only on an integer flow or on a
// certified bound, so rounding error can cost time but never a team.
type relaxation struct {
	*shape    // so here a performer is a kind, or a stand-in
	part      *Part
	offer     func(team []int32) bool
	workspace *lp.Workspace
	pool      *cuts.Pool
	separator *cuts.Separator
	schedules
	witness  witness
	root     root
	rootCuts []*lp.Row
	guide    guide
	prices   *lagrange.Bidding // once they have settled
	target   int64             // while a probe is at work, only cheaper teams count as better
	branching
	scribe *scribe // nil unless the search is for a certificate

	point         cuts.Point // the last LP solution
	reduced       []float64  // the last certified reduced costs
	certified     []lp.Range // scratch
	rows          []*lp.Row
	spare         []lp.LP
	countedPivots int64
	fixed         int64 // by reduced cost, since the last report
	spent         int64
	tally         tree.Tally
}

// node is a node of the tree while it is being bounded.
type node struct {
	lp.LP
	bound  int64
	tested bool  // by the flow, since the last exclusion
	effort int64 // pivots and rounds since the LP was last solved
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
	m := p.shape()
	cost := make([]float64, m.M())
	for i := range cost {
		cost[i] = float64(m.Cost[i] / p.unit)
	}
	workspace := lp.NewWorkspace(cost)
	if p.Coupled() {
		workspace.PerturbAll(m.Count)
	}
	return &relaxation{
		shape: m, part: p, offer: offer, workspace: workspace, pool: pool, target: noTarget,
		separator: cuts.NewSeparator(m.Kinds, p.off), witness: newWitness(p), branching: branching{pseudo: make([]PseudoCost, m.M())},
		point: cuts.Point{Y: make([]float64, m.M()), Count: m.Count}, reduced: make([]float64, m.M()),
	}
}

func (x *relaxation) work() int64 {
	return x.spent + x.workspace.Work + x.pool.Work + x.separator.Work + x.witness.work()
}

// release frees the copies of the LP. A tableau goes too, for its size, and the root is then solved again from its cuts.
func (x *relaxation) release() {
	if x.spare, x.probe = nil, nil; x.dense {
		x.root = root{}
	}
}

// copyOf returns a copy of an LP in recycled memory.
func (x *relaxation) copyOf(source lp.LP) lp.LP {
	var spare lp.LP
	if last := len(x.spare) - 1; last >= 0 {
		spare, x.spare = x.spare[last], x.spare[:last]
	}
	return source.Copy(spare)
}

func (x *relaxation) recycle(t lp.LP) {
	if t != nil {
		x.spare = append(x.spare, t)
	}
}

// cutoff returns the most that a better team may cost, in cost units.
func (x *relaxation) cutoff() float64 {
	return float64(min(x.part.Best().Cost, x.target)/x.part.unit - 1)
}

// relax does one round towards solving the node's LP: pivots, then the rows and fixings that they call for.
func (x *relaxation) relax(n *node) outcome {
	x.spent += 50
	if n.bound >= x.part.Best().Cost || !n.tested && !x.witness.feasible(n.Ranges()) {
		return closed
	}
	n.tested = true
	const pivots = 10_000
	cutoff, before := x.cutoff(), x.workspace.Pivots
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
	if !x.dense && x.root.ready && len(x.fractional) > 0 { // below the root, a row that is barely violated is not worth new factors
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
	case bound < n.Objective()-1e-3-1e-6*bound && n.resets == 0:
		return x.recover(n)
	case len(x.fractional) == 0:
		return x.settleIntegral(n)
	}
	return x.fixByReducedCost(n, cutoff-bound)
}

// refuted reports whether an LP that seems infeasible is proved to be. Without limits the flow has decided that already.
func (x *relaxation) refuted(n *node) bool {
	return x.part.Coupled() && x.workspace.Refutes(n.LP) && x.scribe.takesRay(n.LP)
}

func (x *relaxation) certify(n *node) float64 {
	bound := x.workspace.Certify(n.LP, x.reduced)
	n.bound = max(n.bound, x.part.roundUp(bound))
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

func (x *relaxation) readPoint(n *node) {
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
		case int32(i) < x.Real(): // once those are whole, so is the undone work
			x.fractional = append(x.fractional, int32(i))
		}
		if x.point.Y[i] = y; y > 0 {
			x.point.Support = append(x.point.Support, int32(i))
		}
	}
	x.spent += 4 * int64(x.M())
}

// settleIntegral handles a whole point: it is a better team, or it violates a Hall row.
func (x *relaxation) settleIntegral(n *node) outcome {
	if x.offer(x.Team(func(i int32) int32 { return int32(x.point.Y[i]) })) || n.bound >= x.part.Best().Cost {
		return paused
	}
	// A row that the LP cannot tell from satisfied would come back for ever.
	if x.separate(n, rootCutDepth, false) {
		return paused
	}
	return troubled
}

// takeTally returns the counts since it was last called.
func (x *relaxation) takeTally() (tally tree.Tally) {
	form := technique.Revised
	if x.dense {
		form = technique.Tableau
	}
	x.tally.Count(form.String()+".pivots", x.workspace.Pivots-x.countedPivots)
	x.tally.Count("reduced-cost-fixing.performers", x.fixed)
	tally, x.tally, x.fixed, x.countedPivots = x.tally, nil, 0, x.workspace.Pivots
	return tally
}
