package search

import (
	"github.com/muster/muster/internal/engine/localsearch"
	"github.com/muster/muster/internal/engine/technique"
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
	const little, most, firstEffort, patience = 0.1, 8, 8_000_000, 4
	eager := min(h.proofWork+200*int64(h.part.Pairs()), firstEffort+patience*h.lastGain)
	share := little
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
	if h.rootReady() && !h.part.off.Has(technique.Neighbourhoods) && 2*h.neighbourhoodWork < h.work {
		before := h.boundWork()
		h.searchNeighbourhood()
		spent := 1 + h.boundWork() - before
		h.work, h.neighbourhoodWork = h.work+spent, h.neighbourhoodWork+spent
		return
	}
	if h.part.off.Has(technique.LocalSearch) {
		h.work += slice
		return
	}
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
