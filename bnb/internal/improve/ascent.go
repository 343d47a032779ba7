package improve

import "github.com/muster/muster/bnb/internal/lagrange"

// ascent raises the bound of a large part by Lagrangian prices, which need far less time and memory than the root's LP.
// The prices also tell regions which performers are promising.
type ascent struct {
	*State
	prices  *lagrange.Ascent // nil until the first step
	counted int64            // how much of the prices' work Run has returned
}

// Ready holds for every searcher until the prices can advise regions, and for the leading one until the bound stops rising.
func (a *ascent) Ready(now Situation) bool {
	return now.Long && !a.Part.Coupled() && (!a.canAdvise() || !a.prices.Converged() && now.Busy && now.Leads)
}

// canAdvise reports whether the prices have gone far enough to tell good performers from bad ones.
func (a *ascent) canAdvise() bool { return a.prices != nil && a.prices.Steps() >= 50 }

func (a *ascent) Run() (work int64) {
	if a.prices == nil {
		a.prices = lagrange.New(a.Part.Model)
	}
	a.prices.Step()
	a.Floor = max(a.Floor, a.Part.RoundUp(a.prices.Bound()))
	work, a.counted = a.prices.Work-a.counted, a.prices.Work
	return work
}

func (a *ascent) Release() {}
