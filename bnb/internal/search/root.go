package search

import (
	"slices"

	"github.com/muster/muster/bnb/internal/lp"
)

// root is the LP from which every subtree starts. What it fixes holds for all teams better than the best.
type root struct {
	node
	ready bool

	cold      bool    // no other searcher had finished the root, so this one cuts
	objective float64 // when the cuts last gained
	stalled   int
}

// advanceRoot does one round of the root: pivots, or cuts until they stop paying.
func (x *relaxation) advanceRoot() {
	r := &x.root
	if r.Tableau == nil {
		x.beginRoot()
	}
	switch x.relax(&r.node) {
	case paused:
		return
	case closed:
		r.bound = x.Best().Cost
	case solved:
		if r.cold && (x.cutRoot() || x.probeRoot()) {
			return
		}
	case troubled:
	}
	r.ready = true
	r.Compact(keptSlack)
	if r.cold {
		x.pool.Tick(0)
		x.rootCuts = append(x.rootCuts, x.pool.Freeze()...)
		x.SetWarm(&Warm{Cuts: x.rootCuts, PseudoCosts: slices.Clone(x.pseudo)})
	}
}

func (x *relaxation) beginRoot() {
	x.root.Tableau = x.workspace.New()
	for i := range x.M() {
		if x.Required[i] {
			x.root.Fix(i, lp.In)
		}
	}
	warm := x.Warm()
	x.root.cold = warm == nil
	if warm != nil && x.rootCuts == nil {
		x.rootCuts = warm.Cuts
		for _, row := range warm.Cuts {
			x.pool.Add(row)
		}
		x.pool.Freeze()
		x.adopt(warm.PseudoCosts)
	}
}

// cutRoot adds a round of cuts, unless the last rounds gained too little.
func (x *relaxation) cutRoot() bool {
	const leastGain, patience = 0.03, 6 // a share of the gap, and rounds
	r := &x.root
	if r.stalled++; r.Objective > r.objective+leastGain*(x.cutoff()+1-r.Objective) {
		r.objective, r.stalled = r.Objective, 0
	}
	x.pool.Tick(20)
	return r.stalled < patience && x.separate(&r.node, rootCutDepth, true)
}

// probeRoot gives the warm start its first pseudo-costs, and reports whether that changed the root.
func (x *relaxation) probeRoot() bool {
	_, outcome := x.branchReliably(&x.root.node, 0)
	if outcome == closed {
		x.root.bound = x.Best().Cost
	}
	return outcome != solved
}
