package lptree

import (
	"math"

	"github.com/muster/muster/bnb/internal/lp"
	"github.com/muster/muster/internal/tree"
)

// Recorder is told each step of a search, so that it can write a proof that a checker can follow. The search takes a
// step that depends on the LP's multipliers only if the recorder accepts it.
type Recorder interface {
	// Assumed says that the search has taken one side of a decision.
	Assumed(step tree.Step)
	// Closed says that the node under the last assumption holds no better team. The path, if given, leads to that node.
	Closed(node lp.LP, path []tree.Step)
	// AcceptsRay reports whether the recorder can write down the ray that shows a node's LP to be infeasible.
	// If it can, Closed comes next.
	AcceptsRay(node lp.LP) bool
	// AcceptsFixings reports whether the recorder has written down why each of the given kinds must stay at one end of its
	// range: the lower end if its reduced cost is positive, and otherwise the upper end.
	AcceptsFixings(node lp.LP, kinds []int32, reduced []float64) bool
}

func (x *Relaxation) recordAssumed(c choice, include bool) {
	if x.recorder != nil {
		x.recorder.Assumed(tree.Step{Performer: x.Members.Of(c.kind)[c.count], Include: include})
	}
}

func (x *Relaxation) recordClosed(node lp.LP, path []tree.Step) {
	if x.recorder != nil {
		x.recorder.Closed(node, path)
	}
}

// fixRecorded is fixByReducedCost for a search that is recorded. A proof's checker can follow a kind being fixed at one end of its
// range, but not a range being narrowed by some steps. So only kinds that cannot afford a single step are fixed.
func (x *Relaxation) fixRecorded(n *node, room float64) outcome {
	var kinds []int32
	for i, r := range n.Ranges()[:x.Real()] {
		if !r.Fixed() && math.Abs(x.reduced[i]) > room {
			kinds = append(kinds, int32(i))
		}
	}
	if len(kinds) == 0 || !x.recorder.AcceptsFixings(n.LP, kinds, x.reduced) {
		return solved
	}
	result := solved
	for _, i := range kinds {
		only := affordable(n.Ranges()[i], x.reduced[i], 0)
		if x.narrow(n, i, only); x.point.Y[i] != float64(only.Lower) {
			result = paused
		}
	}
	return result
}
