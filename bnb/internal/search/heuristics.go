package search

import (
	"math"

	"github.com/muster/muster/bnb/internal/lagrange"
	"github.com/muster/muster/bnb/internal/localsearch"
	"github.com/muster/muster/bnb/internal/technique"
)

// heuristics shares out the work that is done beside the proof among its arms.
type heuristics struct {
	*Searcher
	local    *localsearch.Search
	trading  *localsearch.Trading // in its place, for a coupled model
	guided   bool                 // by the root
	followed int                  // the guide's version that the trading last started from
	neighbourhoods
	regions regions
	kernels kernels
	probe   probe

	work     int64
	lastGain int64 // work when this searcher last found a better team
	accounts [armCount]account
}

// arm is a way to close the gap.
type arm struct {
	off    technique.Set
	name   string
	usable func(*heuristics) bool
	run    func(*heuristics) (work int64) // beside that of the searcher's own bounds
}

const armCount = 6

// arms is a function, since some arms have searchers of their own.
func arms() [armCount]arm {
	return [...]arm{
		{technique.LocalSearch, "local-search", func(*heuristics) bool { return true }, (*heuristics).searchLocally},
		{technique.Neighbourhoods, "neighbourhoods", (*heuristics).wantsNeighbourhood, (*heuristics).searchNeighbourhood},
		{technique.Regions, "regions", (*heuristics).isAdvised, (*heuristics).searchRegion},
		{technique.Kernels, "kernels", (*heuristics).wantsKernel, (*heuristics).searchKernel},
		{technique.Probing, "probing", (*heuristics).wantsProbe, (*heuristics).advanceProbe},
		{0, "ascent", (*heuristics).wantsAscent, (*heuristics).ascend},
	}
}

// account decides an arm's turns. The usable arm of least debt goes next.
type account struct {
	gain float64 // how far its recent work has closed the gap
	debt float64 // its work, counted the less the more it gains
}

const heuristicSlice = 200_000

func (h *heuristics) run() {
	next, arms, usable := -1, arms(), [armCount]bool{}
	for k, arm := range arms {
		usable[k] = !h.part.off.Has(arm.off) && arm.usable(h)
		if usable[k] && (next < 0 || h.accounts[k].debt < h.accounts[next].debt) {
			next = k
		}
	}
	if next < 0 {
		h.work += heuristicSlice
		return
	}
	for k := range arms {
		if !usable[k] {
			h.accounts[k].debt = h.accounts[next].debt // it saves up no turns
		}
	}
	gained, floor, work := h.gained, h.floor, 1-h.boundWork()
	work += arms[next].run(h)
	work += h.boundWork()
	h.charge(&h.accounts[next], work, h.gained-gained+h.floor-floor)
	h.tally.Count(arms[next].name+".work", work)
	h.tally.Count(arms[next].name+".team", h.gained-gained)
	h.tally.Count(arms[next].name+".bound", h.floor-floor)
}

func (h *heuristics) charge(a *account, work, gain int64) {
	const forgetting, leastShare = 20, 0.15 // a gain fades over a twentieth of the work so far
	h.work += work
	a.gain = a.gain*math.Exp(-forgetting*float64(work)/float64(h.work)) + float64(gain/h.part.unit)
	total := 0.2 // so that gains long past count for nothing
	for _, other := range h.accounts {
		total += other.gain
	}
	a.debt += float64(work) / (leastShare + a.gain/total)
}

// wantsAscent holds until regions have their advice, and for one searcher until the bound stops rising.
func (h *heuristics) wantsAscent() bool {
	return h.isLong() && !h.part.Coupled() && (!h.isAdvised() || !h.ascent.Converged() && h.Busy() && h.leads)
}

func (h *heuristics) ascend() int64 {
	if h.ascent == nil {
		h.ascent = lagrange.New(h.part.Model)
	}
	h.ascent.Step()
	h.floor = max(h.floor, h.part.RoundUp(h.ascent.Bound()))
	return 0
}
