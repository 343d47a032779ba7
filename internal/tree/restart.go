package tree

import (
	"cmp"
	"slices"
)

// Restart replaces what is left of a part by new, smaller parts, once many of its performers are known to be in or out. The new
// parts' teams together with Chosen are a team for the old part, and their optima and Chosen add up to its optimum.
type Restart struct {
	After  int    `json:"after"`  // how many parts the book had; the new parts are numbered from there
	Chosen Team   `json:"chosen"` // the old part's performers who are in the team for sure; this stays as the old part's best team
	Parts  []Part `json:"parts,omitempty"`

	// MayLag lets the book take the restart although it has a better team than the proposer had. Logs of format 2 do not set it.
	MayLag bool `json:"may_lag,omitempty"`
}

// Earlier is the best teams from just before a restart, where the restart's own teams were dearer. The new parts hold a team that
// is at least as good, but until the search finds one, these teams are the job's answer. Without them a restart would have to wait
// until nobody finds a better team while it is on its way.
type Earlier struct {
	Cost  int64  `json:"cost"`
	Teams []Team `json:"teams"` // of the parts that there were then
}

// partsCost returns what the parts' best teams cost together with Base.
func (b *Book) partsCost() int64 {
	cost := b.Base
	for _, p := range b.Parts {
		cost += p.Best.Cost
	}
	return cost
}

// cost returns the cost of the book's best answer.
func (b *Book) cost() int64 {
	if b.Earlier != nil {
		return min(b.Earlier.Cost, b.partsCost())
	}
	return b.partsCost()
}

// restart retires a part's subtrees and leases, adds the new parts, and reports whether it did. floor is the proposer's bound
// on the old part.
//
// It refuses if another restart has come first, so that the new parts have the wrong numbers, or if more than 30% of the part's
// tree is closed, since that work would be lost.
//
// The new parts take over the share of the proof that was still open, and the job's bound is kept in Book.Floor. So neither the
// explored share nor the bound falls.
func (b *Book) restart(r Restart, floor int64) bool {
	const leastOpen = 0.7
	number := r.Chosen.Part
	if r.After != len(b.Parts) {
		return false
	}
	cost, size, open := r.Chosen.Cost, int64(0), b.openShare(number)
	for _, p := range r.Parts {
		cost, size = cost+p.Best.Cost, size+p.Size
	}
	lags := cost > b.Parts[number].Best.Cost
	if lags && !r.MayLag || open < leastOpen {
		return false
	}
	if lags {
		b.Earlier = &Earlier{b.cost(), b.Teams()}
	}
	b.raise(number, floor)
	b.Floor = b.Summary().Bound
	b.Restarts++
	for k := range b.Parts {
		b.Parts[k].Weight = b.weight(k)
	}
	old := &b.Parts[number]
	old.Best, old.Open, old.Floor, old.Round, old.Crew = r.Chosen, nil, r.Chosen.Cost, nil, 0
	b.Leases = slices.DeleteFunc(b.Leases, func(l Lease) bool { return l.Subtree.Part == number })
	weight, effort := old.Weight*open, old.effort()
	for _, p := range r.Parts {
		p.Weight, p.Work = weight*float64(p.Size)/float64(size), effort*p.Size
		b.Parts = append(b.Parts, p)
	}
	b.spreadFloor()
	return true
}

// weight returns a part's share of the whole proof.
func (b *Book) weight(part int) float64 { return cmp.Or(b.Parts[part].Weight, 1/float64(len(b.Parts))) }

// openShare returns the share of a part's tree that is open or leased.
func (b *Book) openShare(part int) (share float64) {
	for _, s := range b.Parts[part].Open {
		share += s.Share()
	}
	for _, l := range b.Leases {
		if l.Subtree.Part == part {
			share += l.Share()
		}
	}
	return share
}

// spreadFloor derives a bound for each part from the bound on the whole job. If the best teams together cost gap more than that
// bound, then no single part can improve on its best team by more than gap.
func (b *Book) spreadFloor() {
	if b.Floor == 0 {
		return
	}
	gap := b.partsCost() - b.Floor
	for k, p := range b.Parts {
		b.raise(k, p.Best.Cost-gap)
	}
}
