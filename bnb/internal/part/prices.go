package part

import (
	"github.com/muster/muster/bnb/internal/cells"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/internal/tree"
)

// Prices is what the part's leading searcher has learned from the Lagrangian ascent, so that no other searcher need repeat that.
// It does not change once made.
type Prices struct {
	ID     uint64 // that of the tree.Round that came with it
	Serial int    // later prices have a higher one

	Advice   []float32       // by performer: see lagrange.Ascent.Advice
	Division *cells.Division // nil until the ascent has converged
}

// Prices returns the prices that the book has accepted last, as far as this process knows, or nil.
func (p *Shared) Prices() *Prices { return p.prices.Load() }

// SetPrices keeps prices that the book has accepted, unless the part has later ones.
func (p *Shared) SetPrices(prices *Prices) {
	p.changing.Lock()
	defer p.changing.Unlock()
	if old := p.Prices(); old == nil || old.Serial <= prices.Serial {
		p.prices.Store(prices)
	}
}

// batches returns into how many batches the cells are grouped. A batch has at least some thousand pairs, so that it is worth a
// report, and there are few enough for the book to list them.
func (p *Prices) batches(m *model.Model) int {
	const leastPairs, most = 3000, 1000
	if p.Division == nil {
		return 0
	}
	return min(int(p.Division.Cells.Len()), 1+m.Pairs()/leastPairs, most)
}

// CellsOf returns the numbers of a batch's cells: from first up to, but not including, end.
func (p *Prices) CellsOf(m *model.Model, batch int) (first, end int32) {
	count, batches := int(p.Division.Cells.Len()), p.batches(m)
	return int32(batch * count / batches), int32((batch + 1) * count / batches)
}

// Round returns the prices as a book keeps account of them, before any cell is solved.
func (p *Prices) Round(m *model.Model) *tree.Round {
	round := &tree.Round{ID: p.ID, Serial: p.Serial}
	if d := p.Division; d != nil {
		round.Unit, round.Scale, round.Base, round.Batches = m.CostUnit(), d.Scale, d.Base(m), make([]tree.Batch, p.batches(m))
	}
	return round
}

// Fit reports whether prices that come from another process are sound for a model.
func (p *Prices) Fit(m *model.Model) bool {
	return p.ID != 0 && len(p.Advice) == int(m.M()) && !m.Coupled() && (p.Division == nil || p.Division.Fits(m))
}
