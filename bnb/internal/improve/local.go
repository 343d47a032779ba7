package improve

import (
	"github.com/muster/muster/bnb/internal/localsearch"
	"github.com/muster/muster/bnb/internal/technique"
)

// localSearch runs localsearch.Search, which swaps members until a team cheaper than the best does all the work.
type localSearch struct {
	*State
	search *localsearch.Search // nil until the first step
	guided bool                // it has been told the root's reduced costs
}

func (l *localSearch) Ready(Situation) bool { return true }

// Run starts again from the best team if another heuristic, thread or worker has found one cheaper than this search aims for.
func (l *localSearch) Run() (work int64) {
	best := l.Part.Best()
	if l.search == nil {
		l.search = localsearch.New(l.Part.Model, l.Rng)
		l.search.Restart(best.Members(), best.Cost)
	}
	if !l.guided && l.rootIsClose() && !l.Part.Off.Has(technique.Guidance) {
		l.avoidHighReducedCosts()
	}
	before := l.search.Work()
	if best.Cost < l.search.Target() {
		l.search.Restart(best.Members(), best.Cost)
	}
	// The step grows with the performers, so that it outweighs verifying the team that it finds.
	if team := l.search.Run(min(slice, 500*int64(l.Part.Pairs())) + 10*int64(l.Part.M())); team != nil {
		l.Offer(team)
	}
	return l.search.Work() - before
}

// rootIsClose reports whether the root's bound is within 7% of the best team. Only then do its reduced costs say much about better teams.
func (l *localSearch) rootIsClose() bool {
	return l.RootReady() && l.HasGuide() && l.Relaxation.Guide.Bound > 0.93*l.Relaxation.Cutoff()
}

// avoidHighReducedCosts steers the search away from performers of high reduced cost, since a better team can afford only a few of them.
func (l *localSearch) avoidHighReducedCosts() {
	const emphasis = 4
	x := l.Relaxation
	l.search.Penalise(func(i int32) float64 { return emphasis * max(0, x.Guide.Reduced[x.KindOf[i]]) * float64(l.Part.Unit) })
	l.guided = true
}

func (l *localSearch) Release() {}
