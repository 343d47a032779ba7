package search

import (
	"math"

	"github.com/muster/muster/bnb/internal/localsearch"
	"github.com/muster/muster/bnb/internal/technique"
)

// heuristics shares out the work that is done beside the proof: among its arms, and between them and the proof.
type heuristics struct {
	*Searcher
	local  *localsearch.Search
	guided bool // by the root
	neighbourhoods
	regions regions
	probe   probe

	work     int64
	lastGain int64 // work when this searcher last found a better team
	accounts [len(arms)]account
}

// arms are the ways to close the gap, by their off switches. The ascent has none.
var arms = [...]technique.Set{technique.LocalSearch, technique.Neighbourhoods, technique.Regions, technique.Probing, 0}

// account decides an arm's turns. The usable arm of least debt goes next.
type account struct {
	gain float64 // how far its recent work has closed the gap
	debt float64 // its work, counted the less the more it gains
}

const heuristicSlice = 200_000

// due reports whether the heuristics are behind their share of the work. That is half at first and after
// each better team, and little once they have long found none. While the proof looks long they get most,
// up to half a percent of what it seems to need. Without a tableau there is nothing else.
func (h *heuristics) due() bool {
	const little, most, firstEffort, patience = 0.05, 8, 5_000_000, 2
	proof := float64(h.proofWork)
	allowed := float64(min(h.proofWork+200*int64(h.part.Pairs()), firstEffort+patience*h.lastGain)) + little*proof
	if h.isLong() {
		allowed += proof * min(most, 0.005/h.proof.closedShare)
	}
	return float64(h.work) < allowed || !h.part.fitsTableau()
}

// isLong reports whether the part has had a second or so, or is too large to be proved in less.
// Until then the arms that are slow to start are held back.
func (h *heuristics) isLong() bool {
	const second = 1e9
	return h.proofWork+h.work > second || !h.part.fitsTableau() || h.part.off.Has(technique.Restraint)
}

func (h *heuristics) run() {
	next, usable := -1, [...]bool{true, h.rootReady(), h.isAdvised(), h.wantsProbe(), h.wantsAscent()}
	for k, arm := range arms {
		usable[k] = usable[k] && !h.part.off.Has(arm)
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
	closed, work := h.gained+h.floor, 1-h.boundWork()
	switch arms[next] {
	case technique.LocalSearch:
		work += h.searchLocally()
	case technique.Neighbourhoods:
		h.searchNeighbourhood()
	case technique.Regions:
		work += h.searchRegion()
	case technique.Probing:
		h.advanceProbe()
	default:
		h.ascend()
	}
	h.charge(&h.accounts[next], work+h.boundWork(), h.gained+h.floor-closed)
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
	return h.isLong() && (!h.isAdvised() || !h.ascent.Converged() && h.Busy() && (h.leads || !h.part.fitsTableau()))
}
