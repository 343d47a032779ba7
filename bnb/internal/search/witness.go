package search

import (
	"github.com/muster/muster/bnb/internal/flow"
	"github.com/muster/muster/bnb/internal/lp"
	"github.com/muster/muster/bnb/internal/model"
)

// witness is the paper's test (12)-(15): can those not excluded do all the work? It keeps a team that was feasible at the
// last node tested. In a partial model it tests only the limits, and leaves the work to the LP. Most nodes pass by repairing that, without calling on anyone new.
type witness struct {
	*model.Kinds
	network *flow.Network // of the part's own performers; nil if no capacity binds, so that counting will do
	partial bool
	spent   int64
}

func newWitness(p *Part) witness {
	w := witness{Kinds: p.shape().Kinds, partial: p.Partial()}
	if p.shape().binds && !w.partial {
		w.network = flow.New(p.Model)
	}
	return w
}

func (w *witness) work() int64 {
	if w.network == nil {
		return w.spent
	}
	return w.spent + w.network.Work
}

func (w *witness) feasible(ranges []lp.Range) bool {
	if affords := w.affords(ranges); !affords || w.partial {
		return affords
	}
	if w.network == nil {
		return w.covers(ranges)
	}
	for kind, r := range ranges {
		if r.Upper == w.Count[kind] {
			continue
		}
		for _, i := range w.Members.Of(int32(kind))[r.Upper:] {
			if w.network.Has(i) {
				w.network.Remove(i)
			}
		}
	}
	if w.spent += 2 * int64(len(w.KindOf)); w.network.Fill() {
		return true
	}
	w.network.Become(func(i int32) bool {
		kind, rank := w.Place(i)
		return rank < ranges[kind].Upper
	})
	return w.network.Fill()
}

func (w *witness) affords(ranges []lp.Range) bool {
	for _, l := range w.Limits {
		left := l.Most
		for i, spend := range l.Spend {
			left -= spend * int64(ranges[i].Lower)
		}
		if w.spent += int64(len(l.Spend)); left < 0 {
			return false
		}
	}
	return true
}

func (w *witness) covers(ranges []lp.Range) bool {
	for j, need := range w.Need {
		for _, i := range w.Performers().Of(int32(j)) {
			w.spent += 3
			if need -= w.Share[j] * int64(ranges[i].Upper); need <= 0 {
				break
			}
		}
		if need > 0 {
			return false
		}
	}
	return true
}
