package part

import "github.com/muster/muster/bnb/internal/lp"

// WarmStart is what the first searcher learned while it solved the root's LP, so that other searchers need not learn it
// again. Its cuts hold for every team, whatever the best team was when they were found.
type WarmStart struct {
	Cuts        []*lp.Row
	PseudoCosts []PseudoCost // by kind
}

// PseudoCost records how much the LP's bound has risen for each unit that a performer's y moved, on excluding [0] and on
// including [1] that performer. Sum / Count estimates what the next such branch will gain.
type PseudoCost [2]struct {
	Sum   float64
	Count int64
}

// Warm returns the part's warm start, or nil if no searcher has finished the root yet.
func (p *Shared) Warm() *WarmStart { return p.warm.Load() }

// SetWarm keeps a warm start, unless the part already has one.
func (p *Shared) SetWarm(warm *WarmStart) { p.warm.CompareAndSwap(nil, warm) }
