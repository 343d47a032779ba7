package solver

import (
	"slices"
	"sync"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/internal/report"
	"github.com/muster/muster/internal/tree"
)

// history records the objective and the lower bound over time, for a report's chart. It keeps a bounded number of points.
type history struct {
	mu  sync.Mutex
	all []report.Mark
}

func (h *history) add(p bnb.Progress) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if last := len(h.all) - 1; last < 0 || h.all[last].Objective != p.Objective || h.all[last].LowerBound != p.LowerBound {
		mark := report.Mark{Seconds: p.Elapsed.Seconds(), Objective: p.Objective, LowerBound: p.LowerBound}
		h.all = tree.AppendMark(h.all, mark, func(m report.Mark) float64 { return m.Seconds })
	}
}

func (h *history) marks() []report.Mark {
	h.mu.Lock()
	defer h.mu.Unlock()
	return slices.Clone(h.all)
}
