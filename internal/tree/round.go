package tree

import "slices"

// Round is the account of one round of cell bounds in a part. The part's leading searcher has priced the tasks and divided the
// performers into cells, which are dealt out in batches. Each batch that is solved adds its gain to the Lagrangian bound Base.
//
// Gains add up only under the same prices and cells, so each is reported with the round's ID. A round without batches only names
// prices that advise the heuristics.
type Round struct {
	ID     uint64 `json:"id"`
	Serial int    `json:"serial"` // a book takes a round only if this is higher than that of its present one

	// Base and the gains count in parts of Unit, of which Scale make one Unit. Every team's cost is a multiple of Unit.
	Unit    int64   `json:"unit,omitempty"`
	Scale   int64   `json:"scale,omitempty"`
	Base    int64   `json:"base,omitempty"`
	Batches []Batch `json:"batches,omitempty"`
}

// Batch is how far some cells of a round have been solved.
type Batch struct {
	Gain     int64 `json:"gain,omitempty"`
	Done     bool  `json:"done,omitempty"`
	Unproved int   `json:"unproved,omitempty"` // cells that were given up, and count only with the bound that they had reached
	Work     int64 `json:"work,omitempty"`
}

// BatchID names a batch. The zero value names none.
type BatchID struct {
	Round  uint64 `json:"round"`
	Number int    `json:"number"`
}

// BatchReport is a searcher's progress with a batch.
type BatchReport struct {
	BatchID
	Batch
}

// Bound returns the bound on the whole part that the round has proved so far.
func (r *Round) Bound() int64 {
	sum := r.Base + r.Total().Gain
	if r.Scale <= 0 || sum <= 0 {
		return 0
	}
	return (sum + r.Scale - 1) / r.Scale * r.Unit
}

// Total returns the sums over all batches. It is Done if every batch is.
func (r *Round) Total() Batch {
	total := Batch{Done: true}
	for _, b := range r.Batches {
		total = Batch{total.Gain + b.Gain, total.Done && b.Done, total.Unproved + b.Unproved, total.Work + b.Work}
	}
	return total
}

// advances reports whether a report says more than the round has. The round may be nil.
func (r *Round) advances(report BatchReport) bool {
	if r == nil || report.Round != r.ID || report.Number < 0 || report.Number >= len(r.Batches) {
		return false
	}
	had := r.Batches[report.Number]
	return report.Gain > had.Gain || report.Done && !had.Done
}

// HasRound reports whether a part's present round is the one of the given ID.
func (b *Book) HasRound(part int, id uint64) bool {
	return b.Parts[part].Round != nil && b.Parts[part].Round.ID == id
}

// enterRound makes a proposed round the part's present one, if it is a later one.
func (b *Book) enterRound(part int, proposed *Round) {
	if p := &b.Parts[part]; proposed != nil && (p.Round == nil || proposed.Serial > p.Round.Serial) {
		p.Round = new(*proposed)
		p.Round.Batches = slices.Clone(proposed.Batches)
	}
}

// addGains records batches, and raises the part's bound by them. A sum above the best team's cost shows a fault, and proves nothing.
func (b *Book) addGains(part int, reports []BatchReport) {
	p := &b.Parts[part]
	for _, report := range reports {
		if p.Round.advances(report) {
			had := &p.Round.Batches[report.Number]
			report.Gain, report.Done = max(report.Gain, had.Gain), report.Done || had.Done
			if *had = report.Batch; p.Round.Bound() <= p.Best.Cost {
				b.raise(part, p.Round.Bound())
			}
		}
	}
}

// Orders is what a searcher is told about its part, beside the subtree that it may hold.
type Orders struct {
	Floor int64   `json:"floor,omitempty"` // a bound on the whole part
	Batch BatchID `json:"batch,omitzero"`  // the cells that this searcher is to solve
	Ended *Batch  `json:"ended,omitempty"` // the totals of the present round, if all its batches are done
	Round uint64  `json:"round,omitempty"` // the ID of the present round
}

// Dealer deals out batches, so that no two searchers solve the same cells. It is no part of the book: if it is lost, the batches
// that are not done are just dealt again. K names a searcher. The zero value is ready for use.
type Dealer[K comparable] struct {
	dealt map[K]BatchID
	taken map[BatchID]bool
}

// Orders returns a searcher's orders for a part. The searcher keeps its batch until the book has that batch as done.
func (d *Dealer[K]) Orders(searcher K, p *Part) Orders {
	had, round := d.dealt[searcher], p.Round
	if d.Drop(searcher); round == nil {
		return Orders{Floor: p.Floor}
	}
	orders := Orders{Floor: p.Floor, Round: round.ID}
	isFree := func(k int) bool { return !round.Batches[k].Done && !d.taken[BatchID{round.ID, k}] }
	if had.Round == round.ID && isFree(had.Number) {
		orders.Batch = had
	}
	for k := 0; k < len(round.Batches) && orders.Batch == (BatchID{}); k++ {
		if isFree(k) {
			orders.Batch = BatchID{round.ID, k}
		}
	}
	if orders.Batch != (BatchID{}) {
		if d.dealt == nil {
			d.dealt, d.taken = map[K]BatchID{}, map[BatchID]bool{}
		}
		d.dealt[searcher], d.taken[orders.Batch] = orders.Batch, true
	} else if total := round.Total(); total.Done {
		orders.Ended = &total
	}
	return orders
}

// Drop takes a searcher's batch back.
func (d *Dealer[K]) Drop(searcher K) {
	delete(d.taken, d.dealt[searcher])
	delete(d.dealt, searcher)
}

// DropAll takes back the batches of the searchers for whom gone is true.
func (d *Dealer[K]) DropAll(gone func(K) bool) {
	for searcher := range d.dealt {
		if gone(searcher) {
			d.Drop(searcher)
		}
	}
}
