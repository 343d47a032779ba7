package search

import (
	"github.com/muster/muster/bnb/internal/localsearch"
	"github.com/muster/muster/bnb/internal/technique"
	"github.com/muster/muster/internal/tree"
)

// closeGap is the share of the best team's cost from which the root's LP says much about better teams.
const closeGap = 0.93

// searchLocally runs the local search for a slice, from the best team if another has bettered its own.
func (h *heuristics) searchLocally() (work int64) {
	best := h.part.Best()
	if h.part.Coupled() {
		return h.trade(best)
	}
	if h.local == nil {
		h.local = localsearch.New(h.part.Model, h.rng)
		h.local.Restart(best.Members(), best.Cost)
	}
	if !h.guided && h.rootReady() && h.relaxation.guide.y != nil && h.relaxation.guide.bound > closeGap*h.relaxation.cutoff() && !h.part.off.Has(technique.Guidance) {
		h.guide()
	}
	before := h.local.Work()
	if best.Cost < h.local.Target() {
		h.local.Restart(best.Members(), best.Cost)
	}
	// A slice is long enough to pay for verifying its team.
	if team := h.local.Run(min(heuristicSlice, 500*int64(h.part.Pairs())) + 10*int64(h.part.M())); team != nil {
		h.offer(team)
	}
	return h.local.Work() - before
}

// guide steers the local search away from high reduced costs, since a better team has room for only a few.
func (h *heuristics) guide() {
	const emphasis = 4
	x := h.relaxation
	h.local.Shun(func(i int32) float64 { return emphasis * max(0, x.guide.reduced[x.KindOf[i]]) * float64(h.part.unit) })
	h.guided = true
}

// trade is searchLocally for a coupled model. It starts again from each new guide's team.
func (h *heuristics) trade(best tree.Team) (work int64) {
	if h.trading == nil {
		h.trading = localsearch.NewTrading(h.part.Model, h.rng)
	}
	before := h.trading.Work()
	if best.Cost < h.trading.Target() {
		h.trading.Restart(best.Members(), best.Cost)
	}
	if x := h.relaxation; x != nil && x.guide.version > h.followed && h.trading.Settled() && !h.part.off.Has(technique.Guidance) {
		h.followed = x.guide.version
		h.trading.Restart(x.Team(func(kind int32) int32 { return int32(x.guide.y[kind] + 0.4 + 0.2*h.rng.Float64()) }), best.Cost)
	}
	if team := h.trading.Run(min(heuristicSlice, 500*int64(h.part.Pairs())) + 10*int64(h.part.M()+h.part.N())); team != nil {
		h.offer(team)
	}
	return h.trading.Work() - before
}
