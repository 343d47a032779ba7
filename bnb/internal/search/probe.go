package search

import "github.com/muster/muster/internal/tree"

// probe raises the bound of a part whose proof is far off. A depth-first proof leaves the root's bound standing
// until its last branch. A probe searches the whole tree only for teams a little above the bound, which is a far
// smaller tree. If it finds none, the bound rises, and the next probe begins.
type probe struct {
	walk   walk
	target int64 // it looks for teams that cost less
}

func (h *heuristics) wantsProbe() bool {
	return h.leads && h.rootReady() && h.isLong() && h.floor+h.part.unit < h.part.Best().Cost
}

func (h *heuristics) advanceProbe() int64 {
	const stepsToTheTeam = 10
	p, unit := &h.probe, h.part.unit
	if !p.walk.active {
		p.target = h.floor + max(1, (h.part.Best().Cost-h.floor)/unit/stepsToTheTeam)*unit
		p.walk.start(h.relaxation, tree.Subtree{})
	}
	h.relaxation.target = p.target
	p.walk.visit(h.relaxation.branchReliably)
	if h.relaxation.target = noTarget; !p.walk.active {
		h.floor = max(h.floor, min(p.target, h.part.Best().Cost))
	}
	return 0
}
