package improve

import (
	"github.com/muster/muster/bnb/internal/localsearch"
	"github.com/muster/muster/bnb/internal/technique"
)

// trading is the local search of a model with limits or with work that may stay undone. It runs localsearch.Trading.
type trading struct {
	*State
	search   *localsearch.Trading // nil until the first step
	followed int                  // the version of the guide that it last started from
}

func (t *trading) Ready(Situation) bool { return true }

// Run starts again from the best team if that is better than its own, and from a random rounding of each new guide.
func (t *trading) Run() (work int64) {
	best := t.Part.Best()
	if t.search == nil {
		t.search = localsearch.NewTrading(t.Part.Model, t.Rng)
	}
	before := t.search.Work()
	if best.Cost < t.search.Target() {
		t.search.Restart(best.Members(), best.Cost)
	}
	if x := t.Relaxation; x != nil && x.Guide.Version > t.followed && t.search.Settled() && !t.Part.Off.Has(technique.Guidance) {
		t.followed = x.Guide.Version
		t.search.Restart(x.Team(func(kind int32) int32 { return int32(x.Guide.Y[kind] + 0.4 + 0.2*t.Rng.Float64()) }), best.Cost)
	}
	if team := t.search.Run(min(slice, 500*int64(t.Part.Pairs())) + 10*int64(t.Part.M()+t.Part.N())); team != nil {
		t.Offer(team)
	}
	return t.search.Work() - before
}

func (t *trading) Release() {}
