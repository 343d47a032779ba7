package solver

import (
	"sync"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/internal/report"
)

// history is how the bounds have closed so far.
type history struct {
	mu  sync.Mutex
	all []report.Mark
}

func (h *history) add(p bnb.Progress) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if last := len(h.all) - 1; last < 0 || h.all[last].Objective != p.Objective || h.all[last].LowerBound != p.LowerBound {
		h.all = append(h.all, report.Mark{Seconds: p.Elapsed.Seconds(), Objective: p.Objective, LowerBound: p.LowerBound})
	}
}

func (h *history) marks() []report.Mark {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.all
}
