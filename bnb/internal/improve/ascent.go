package improve

import (
	"github.com/muster/muster/bnb/internal/lagrange"
	"github.com/muster/muster/bnb/internal/part"
	"github.com/muster/muster/bnb/internal/technique"
)

// ascent raises the bound of a large part by Lagrangian prices, which need far less time and memory than the root's LP. Only the
// leading searcher runs it. From time to time it proposes its advice on the performers for all searchers to use.
type ascent struct {
	*State
	prices  *lagrange.Ascent // nil until the first step
	counted int64            // how much of the prices' work Run has returned
	refines bool             // the method of multipliers takes over after the first steps
}

// Ready holds until the prices have converged, here or for an earlier leader.
func (a *ascent) Ready(now Situation) bool {
	shared := a.Part.Prices()
	return now.Long && now.Leads && now.Busy && !a.Part.Coupled() && !a.converged() && (shared == nil || shared.Division == nil)
}

// converged does not make tests wait for hundreds of steps, in which their small parts would be proved.
func (a *ascent) converged() bool {
	return a.prices != nil && (a.prices.Converged() || a.Part.Eager() && a.prices.Steps() >= 5)
}

func (a *ascent) Run() (work int64) {
	if a.prices == nil {
		a.prices, a.refines = lagrange.New(a.Part.Model), a.Part.Binds() && !a.Part.Off.Has(technique.Multipliers)
	}
	const plainSteps = 100 // these are the quicker at first, and without capacities they stay so
	if a.refines && (a.prices.Steps() >= plainSteps || a.Part.Eager() && a.prices.Steps() >= 3) {
		a.prices.Refine()
	} else {
		a.prices.Step()
	}
	a.Floor = max(a.Floor, a.Part.RoundUp(a.prices.Bound()))
	if steps := a.prices.Steps(); steps == 50 || steps == 200 || steps == 800 || a.Part.Eager() && steps == 2 { // later advice is hardly better
		a.propose(&part.Prices{Advice: a.advice()})
	}
	work, a.counted = a.prices.Work-a.counted, a.prices.Work
	return work
}

// advice returns a copy of the ascent's advice. It is rounded, so that it compresses well.
func (a *ascent) advice() []float32 {
	advice := make([]float32, len(a.prices.Advice))
	for i, exact := range a.prices.Advice {
		advice[i] = float32(int(256*max(exact, -4))) / 256
	}
	return advice
}

func (a *ascent) Release() {}
