package search

import (
	"slices"

	"github.com/muster/muster/internal/tree"
)

// neighbourhoods searches, exactly but for a few nodes only, the subtree that keeps a team's members
// outside a small region. The region grows while such searches finish and shrinks while they do not.
type neighbourhoods struct {
	walk  walk
	limit int64   // the walk's node count at which it is given up
	freed float64 // members in a region
	tries int
}

func (h *heuristics) wantsNeighbourhood() bool { return h.rootReady() }

func (h *heuristics) searchNeighbourhood() int64 {
	const mostNodes = 100
	switch {
	case !h.walk.active:
		h.freed = min(1.1*max(h.freed, 6), float64(h.part.M()))
	case h.walk.nodes >= h.limit:
		h.walk.abandon()
		h.freed *= 0.85
	default:
		h.walk.visit(h.relaxation.branchGreedily)
		return 0
	}
	var subtree tree.Subtree
	if h.tries++; h.tries > 1 {
		subtree.Path = h.keptMembers()
	}
	h.limit = h.walk.nodes + mostNodes
	h.walk.start(h.relaxation, subtree)
	return 0
}

// keptMembers picks a team and a region of it, and returns the steps that include its other members.
// The team is the best one, around a random task, or that of the local search, around what it leaves undone.
func (h *heuristics) keptMembers() (steps []tree.Step) {
	p := h.part
	members, queue := p.Best().Members(), []int32{h.rng.Int32N(p.N())}
	if h.local != nil && h.tries%2 == 0 && len(h.local.Undone()) > 0 {
		members, queue = h.local.Members(), append(queue[:0], h.local.Undone()...)
	}
	kept, seen := make([]bool, p.M()), make([]bool, p.N())
	for _, i := range members {
		kept[i] = true
	}
	for freed := 0; len(queue) > 0 && float64(freed) < h.freed; {
		// Taking tasks at random from the front of the queue grows a ragged ball.
		k := h.rng.IntN(min(len(queue), 1+len(queue)/2))
		j := queue[k]
		queue[k] = queue[0]
		queue = queue[1:]
		for _, i := range p.Performers().Of(j) {
			if kept[i] {
				kept[i] = false
				freed++
			} else if h.rng.IntN(len(p.Performers().Of(j))) > 0 {
				continue
			}
			for _, task := range p.Tasks.Of(i) {
				if !seen[task] {
					seen[task], queue = true, append(queue, task)
				}
			}
		}
	}
	// A member that the root has ruled out is in no better team.
	x := h.relaxation
	for kind, count := range x.Counts(slices.DeleteFunc(slices.Clone(members), func(i int32) bool { return !kept[i] })) {
		if count = min(count, x.root.Ranges()[kind].Upper); count > 0 {
			steps = append(steps, tree.Step{Performer: x.Members.Of(int32(kind))[count-1], Include: true})
		}
	}
	h.relaxation.spent += int64(p.Pairs())
	return steps
}
