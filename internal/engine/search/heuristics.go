package search

import (
	"github.com/muster/muster/internal/engine/localsearch"
	"github.com/muster/muster/internal/engine/lp"
	"github.com/muster/muster/internal/engine/technique"
	"github.com/muster/muster/internal/tree"
)

// heuristics shares out the work of looking for better teams: between the local search and the exact
// search of neighbourhoods, and between both and the proof.
type heuristics struct {
	*Searcher
	local *localsearch.Search
	neighbourhoods

	work, neighbourhoodWork int64
	lastGain                int64 // work when this searcher last found a better team
}

// due reports whether the heuristics are behind their share of the work. That is half at first and after
// each better team, little once they have long found none, and most where a proof is out of reach.
func (h *heuristics) due() bool {
	if h.ascent != nil && h.ascent.Converged() {
		return true
	}
	const little, most, patience = 0.1, 8, 4
	eager := min(int64(P[14]*float64(h.proofWork))+200*int64(h.part.Pairs()), int64(P[9])+patience*h.lastGain)
	share := P[8]
	if h.outOfReach() {
		share = most
	}
	return h.work < eager+int64(share*float64(h.proofWork))
}

// outOfReach reports whether the proof, at its pace so far, would take days.
func (h *heuristics) outOfReach() bool {
	const trial, days = 1e9, 1e14
	if h.ascent != nil {
		return h.proofWork > 300*int64(h.part.Pairs())
	}
	if h.proofWork < trial {
		return false
	}
	return float64(h.proofWork) > days*h.proof.closedShare
}

func (h *heuristics) run() {
	const slice = 200_000
	h.work++
	if h.rootReady() && !h.part.off.Has(technique.Neighbourhoods) && float64(h.neighbourhoodWork) < P[11]*float64(h.work-h.neighbourhoodWork) {
		before := h.boundWork()
		last = "N" //DBG
		h.searchNeighbourhood()
		spent := 1 + h.boundWork() - before
		h.work, h.neighbourhoodWork = h.work+spent, h.neighbourhoodWork+spent
		return
	}
	if h.part.off.Has(technique.LocalSearch) {
		h.work += slice
		return
	}
	last = "L" //DBG
	best := h.part.Best()
	if h.local == nil {
		h.local = localsearch.New(h.part.Model, h.rng)
		h.local.Restart(best.Members(), best.Cost)
	}
	before := h.local.Work()
	if best.Cost < h.local.Target() {
		h.local.Restart(best.Members(), best.Cost)
	}
	// A slice is long enough to pay for verifying its team.
	team := h.local.Run(min(slice, 500*int64(h.part.Pairs())) + 10*int64(h.part.M()))
	h.work += h.local.Work() - before
	if team != nil {
		h.offer(team)
	}
}

// neighbourhoods searches, exactly but for a few nodes only, the subtree that keeps a team's members
// outside a small region. The region grows while such searches finish and shrinks while they do not.
type neighbourhoods struct {
	walk  walk
	limit int64   // the walk's node count at which it is given up
	freed float64 // members in a region
	tries int
}

func (h *heuristics) searchNeighbourhood() {
	switch {
	case !h.walk.active:
		h.freed = min(1.1*max(h.freed, 6), float64(h.part.M()))
	case h.walk.nodes >= h.limit:
		h.walk.abandon()
		h.freed *= 0.85
	default:
		h.walk.visit(h.relaxation.branchGreedily)
		return
	}
	var subtree tree.Subtree
	if h.tries++; h.tries > 1 {
		subtree.Path = h.keptMembers()
	}
	h.limit = h.walk.nodes + int64(P[15])
	h.walk.start(h.relaxation, subtree)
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
	for _, i := range members {
		if kept[i] && h.relaxation.root.States()[i] != lp.Out {
			steps = append(steps, tree.Step{Performer: i, Include: true})
		}
	}
	h.relaxation.spent += int64(p.Pairs())
	return steps
}
