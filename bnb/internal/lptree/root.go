package lptree

import (
	"slices"

	"github.com/muster/muster/bnb/internal/lp"
	"github.com/muster/muster/bnb/internal/part"
	"github.com/muster/muster/bnb/internal/technique"
)

// root is the node from which every subtree starts. The performers that it fixes stay fixed in every team better than the best.
type root struct {
	node
	ready bool

	cold      bool    // the part had no warm start when this root began, so this root looks for cuts and makes the warm start
	objective float64 // the LP's value when a round of cuts last gained enough
	stalled   int     // rounds of cuts since then
}

// RootBegun reports whether the root's LP has been set up.
func (x *Relaxation) RootBegun() bool { return x.root.LP != nil }

// RootReady reports whether the root is finished, so that walks can start.
func (x *Relaxation) RootReady() bool { return x.root.ready }

// RootBound returns the bound that the root has proved on the whole part so far.
func (x *Relaxation) RootBound() int64 { return x.root.bound }

// RootLP returns the root's LP, which the caller must not change. It is nil until the root has been begun.
func (x *Relaxation) RootLP() lp.LP { return x.root.LP }

// AdvanceRoot does one round of work on the root: pivots, or a round of cuts. The root is ready once cuts stop paying.
func (x *Relaxation) AdvanceRoot() {
	r := &x.root
	if r.LP == nil {
		x.beginRoot()
	}
	switch x.relax(&r.node) {
	case paused:
		return
	case closed:
		r.bound = x.part.Best().Cost
	case solved:
		x.guideByRoot()
		x.pool.KeepTight()
		if r.cold && (x.cutRoot() || x.recorder == nil && x.strongBranchAtRoot()) {
			return
		}
	case troubled:
	}
	r.ready = true
	r.Compact(keptSlack)
	if r.cold {
		x.pool.DropIdle(1)
		x.rootCuts = x.pool.Cuts()
		x.part.SetWarm(&part.WarmStart{Cuts: x.rootCuts, PseudoCosts: slices.Clone(x.pseudo)})
	}
}

// WholeRanges returns the range of each kind and stand-in before any is fixed.
func (x *Relaxation) WholeRanges() []lp.Range {
	ranges := make([]lp.Range, x.M())
	for i, count := range x.Count {
		if ranges[i].Upper = count; x.Required[i] {
			ranges[i].Lower = count
		}
	}
	return ranges
}

// beginRoot sets up the root's LP, and fills the pool with the cuts of the warm start, or else with those from before a restart.
func (x *Relaxation) beginRoot() {
	switch ranges := x.WholeRanges(); {
	case x.Dense:
		x.root.LP = x.workspace.NewTableau(ranges)
	case x.prices != nil && !x.part.Off.Has(technique.Folding):
		x.beginFolded(ranges)
	default:
		x.root.LP = x.workspace.NewRevised(ranges)
		for _, row := range x.pool.Rows(x.N() + int32(len(x.Limits))) {
			x.root.AddRow(row)
		}
	}
	warm := x.part.Warm()
	x.root.cold = warm == nil
	if warm != nil && x.rootCuts == nil {
		x.rootCuts = warm.Cuts
		for _, row := range warm.Cuts {
			x.pool.Add(row)
		}
		x.adopt(warm.PseudoCosts)
	} else if warm == nil && len(x.pool.Cuts()) == 0 {
		for _, row := range x.part.Inherited {
			x.pool.Add(x.separator.ByKind(row, x.KindOf))
		}
	}
}

// cutRoot adds a round of cuts, unless the last rounds gained too little. It reports whether it added any.
func (x *Relaxation) cutRoot() bool {
	const leastGain, patience = 0.04, 6 // a share of the gap, and rounds
	r := &x.root
	if r.stalled++; r.Objective() > r.objective+leastGain*(x.Cutoff()+1-r.Objective()) {
		r.objective, r.stalled = r.Objective(), 0
	}
	x.pool.Tick(patience)
	return r.stalled < patience && x.separate(&r.node, rootCutDepth, true)
}

// strongBranchAtRoot measures the root's branches, so that the warm start has its first pseudo-costs. It reports whether that
// fixed a performer or closed the root.
func (x *Relaxation) strongBranchAtRoot() bool {
	_, outcome := x.branchReliably(&x.root.node, 0)
	if outcome == closed {
		x.root.bound = x.part.Best().Cost
	}
	return outcome != solved
}
