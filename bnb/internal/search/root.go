package search

import (
	"slices"

	"github.com/muster/muster/bnb/internal/lp"
	"github.com/muster/muster/bnb/internal/technique"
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
	if r.LP == nil {
		x.beginRoot()
	}
	switch x.relax(&r.node) {
	case paused:
		return
	case closed:
		r.bound = x.part.Best().Cost
	case solved:
		x.guide.note(x)
		x.pool.KeepTight()
		if r.cold && (x.cutRoot() || x.scribe == nil && x.probeRoot()) {
			return
		}
	case troubled:
	}
	r.ready = true
	r.Compact(keptSlack)
	if r.cold {
		x.pool.DropIdle(1)
		x.rootCuts = x.pool.Cuts()
		x.part.SetWarm(&Warm{Cuts: x.rootCuts, PseudoCosts: slices.Clone(x.pseudo)})
	}
}

func (x *relaxation) wholeRanges() []lp.Range {
	ranges := make([]lp.Range, x.M())
	for i, count := range x.Count {
		if ranges[i].Upper = count; x.Required[i] {
			ranges[i].Lower = count
		}
	}
	return ranges
}

func (x *relaxation) beginRoot() {
	switch ranges := x.wholeRanges(); {
	case x.dense:
		x.root.LP = x.workspace.NewTableau(ranges)
	case x.prices != nil && !x.part.off.Has(technique.Folding):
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
		for _, row := range x.part.inherited {
			x.pool.Add(x.separator.ByKind(row, x.KindOf))
		}
	}
}

// cutRoot adds a round of cuts, unless the last rounds gained too little.
func (x *relaxation) cutRoot() bool {
	const leastGain, patience = 0.04, 6 // a share of the gap, and rounds
	r := &x.root
	if r.stalled++; r.Objective() > r.objective+leastGain*(x.cutoff()+1-r.Objective()) {
		r.objective, r.stalled = r.Objective(), 0
	}
	x.pool.Tick(patience)
	return r.stalled < patience && x.separate(&r.node, rootCutDepth, true)
}

// probeRoot gives the warm start its first pseudo-costs, and reports whether that changed the root.
func (x *relaxation) probeRoot() bool {
	_, outcome := x.branchReliably(&x.root.node, 0)
	if outcome == closed {
		x.root.bound = x.part.Best().Cost
	}
	return outcome != solved
}
