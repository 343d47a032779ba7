package improve

import (
	"github.com/muster/muster/bnb/internal/lptree"
	"github.com/muster/muster/internal/tree"
)

// probe raises the bound of a part whose proof is far off. A depth-first proof leaves the root's bound standing
// until its last branch. A probe searches the whole tree only for teams a little above the bound, which is a far
// smaller tree. If it finds none, the bound rises, and the next probe begins.
type probe struct {
	*State
	walk   lptree.Walk
	target int64 // the probe looks for teams that cost less than this
}

// Ready holds only for the leading searcher, and only while the gap is over one Unit. With a smaller gap the probe would be the proof itself.
func (p *probe) Ready(now Situation) bool {
	return now.Leads && now.Long && p.RootReady() && p.Floor+p.Part.Unit < p.Part.Best().Cost
}

func (p *probe) Run() (work int64) {
	const stepsToTheTeam = 10 // each probe aims to close a tenth of the gap
	if unit := p.Part.Unit; !p.walk.Active() {
		p.target = p.Floor + max(1, (p.Part.Best().Cost-p.Floor)/unit/stepsToTheTeam)*unit
		p.walk.Start(p.Relaxation, tree.Subtree{})
	}
	if p.walk.VisitBelow(p.target); !p.walk.Active() {
		p.Floor = max(p.Floor, min(p.target, p.Part.Best().Cost))
	}
	return 0
}

func (p *probe) Release() { p.walk.Release() }
