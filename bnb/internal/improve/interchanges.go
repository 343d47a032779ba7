package improve

import "github.com/muster/muster/bnb/internal/interchange"

// interchanges runs interchange.Cover on the whole team of a plain set cover.
type interchanges struct {
	*State
	search *interchange.Cover // nil until the first step
}

func (h *interchanges) Ready(now Situation) bool { return now.Long && h.Part.IsPlainCover() }

// Run merges its own gains into the best team before it takes over the gains of others, so that both are kept.
func (h *interchanges) Run() (work int64) {
	if h.search == nil {
		h.search = interchange.NewCover(h.Part.Model, h.Part.Best(), h.Rng)
		return h.search.Work()
	}
	before := h.search.Work()
	if h.search.Run(2*slice + 2*int64(h.Part.M())) {
		h.credit(h.Part.Merge(h.search.Best()))
	}
	if best := h.Part.Best(); best.Cost < h.search.Best().Cost {
		h.search.Restart(best)
	}
	return h.search.Work() - before
}

func (h *interchanges) Release() {}
