// Package lptree is the branch and bound of one part, bounded by a linear program (LP). It is the paper's tree: a node
// includes or excludes a performer, and is first tested by a flow.
//
// A [Relaxation] holds the LP, its cuts and its solved root. A [Walk] searches one subtree with it, a node at a time. Neither
// decides how much work it gets; package search does that.
package lptree

import (
	"math"

	"github.com/muster/muster/bnb/internal/cuts"
	"github.com/muster/muster/bnb/internal/lagrange"
	"github.com/muster/muster/bnb/internal/lp"
	"github.com/muster/muster/bnb/internal/part"
	"github.com/muster/muster/bnb/internal/technique"
	"github.com/muster/muster/internal/tree"
)

// Relaxation bounds the nodes of one part, for one thread. It closes a node, or decides a performer, only on an integer flow
// or on a bound that lp.Workspace.Certify has recomputed. So a rounding error in the LP can cost time, but never a team.
type Relaxation struct {
	*part.Shape // so within this package a "performer" is a kind, or a stand-in
	Guide       Guide

	part        *part.Shared
	offer       func(team []int32) bool
	recorder    Recorder // nil unless the search is for a certificate
	workspace   *lp.Workspace
	pool        *cuts.Pool
	separator   *cuts.Separator
	feasibility feasibilityCheck
	root        root
	rootCuts    []*lp.Row
	prices      *lagrange.PartialAscent // if set, the root's LP is folded by these prices
	target      int64                   // during Walk.VisitBelow, only teams that cost less count as better
	schedules
	branching

	point         cuts.Point // the last LP solution
	reduced       []float64  // the last certified reduced costs
	certified     []lp.Range // scratch for fixByReducedCost
	rows          []*lp.Row  // that are about to be added to an LP
	spare         []lp.LP    // whose memory can be used again
	countedPivots int64      // the pivots that earlier tallies have counted
	fixed         int64      // performers fixed by reduced cost since the last tally
	spent         int64      // work beside that of the workspace, the pool, the separator and the feasibility check
	tally         tree.Tally
}

// Config is what a Relaxation works with. Only a search for a certificate needs to set more than Offer.
type Config struct {
	// Offer is given each team that the search comes upon, and reports whether that team is now the part's best.
	Offer    func(team []int32) bool
	Recorder Recorder

	Workspace *lp.Workspace // from NewWorkspace
	Separator *cuts.Separator
	Pool      *cuts.Pool
}

// noTarget is the target while every team that is cheaper than the best counts as better.
const noTarget = math.MaxInt64

// NewWorkspace returns the LP workspace of a part. Its costs count in multiples of the part's Unit.
func NewWorkspace(p *part.Shared) *lp.Workspace {
	shape := p.Shape()
	cost := make([]float64, shape.M())
	for i := range cost {
		cost[i] = float64(shape.Cost[i] / p.Unit)
	}
	workspace := lp.NewWorkspace(cost)
	if p.Coupled() {
		workspace.PerturbAll(shape.Count)
	}
	return workspace
}

// New returns a relaxation whose root has not been begun.
func New(p *part.Shared, c Config) *Relaxation {
	shape := p.Shape()
	if c.Workspace == nil {
		c.Workspace = NewWorkspace(p)
	}
	if c.Separator == nil {
		c.Separator = cuts.NewSeparator(shape.Kinds, p.Off)
	}
	if c.Pool == nil {
		c.Pool = cuts.NewPool(shape.Model)
	}
	return &Relaxation{
		Shape: shape, part: p, offer: c.Offer, recorder: c.Recorder, workspace: c.Workspace, pool: c.Pool, separator: c.Separator,
		feasibility: newFeasibilityCheck(p), target: noTarget, branching: branching{pseudo: make([]part.PseudoCost, shape.M())},
		point: cuts.Point{Y: make([]float64, shape.M()), Count: shape.Count}, reduced: make([]float64, shape.M()),
	}
}

// Work returns the work that the relaxation and all its walks have done so far.
func (x *Relaxation) Work() int64 {
	return x.spent + x.workspace.Work + x.pool.Work + x.separator.Work + x.feasibility.work()
}

// Charge adds work that a caller has done with the relaxation's data. It counts like the relaxation's own, and so towards
// the share that strong branching may use.
func (x *Relaxation) Charge(work int64) { x.spent += work }

// Release frees the spare copies of the LP. A dense tableau is large, so that is freed too, and the root must then be solved
// again from its cuts.
func (x *Relaxation) Release() {
	if x.spare, x.trial = nil, nil; x.Dense {
		x.root = root{}
	}
}

// copyOf returns a copy of an LP in recycled memory.
func (x *Relaxation) copyOf(source lp.LP) lp.LP {
	var spare lp.LP
	if last := len(x.spare) - 1; last >= 0 {
		spare, x.spare = x.spare[last], x.spare[:last]
	}
	return source.Copy(spare)
}

func (x *Relaxation) recycle(t lp.LP) {
	if t != nil {
		x.spare = append(x.spare, t)
	}
}

// Cutoff returns the most that a better team may cost, in multiples of the part's Unit.
func (x *Relaxation) Cutoff() float64 {
	return float64(min(x.part.Best().Cost, x.target)/x.part.Unit - 1)
}

// TakeTally returns the counts for --stats since it was last called.
func (x *Relaxation) TakeTally() (tally tree.Tally) {
	form := technique.Revised
	if x.Dense {
		form = technique.Tableau
	}
	x.tally.Count(form.String()+".pivots", x.workspace.Pivots-x.countedPivots)
	x.tally.Count("reduced-cost-fixing.performers", x.fixed)
	tally, x.tally, x.fixed, x.countedPivots = x.tally, nil, 0, x.workspace.Pivots
	return tally
}
