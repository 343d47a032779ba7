package tree

import (
	"cmp"
	"slices"
)

// Restart replaces what is left of a part by new, smaller parts. Their teams, with the chosen, are a team for the old
// part, and their optima add up to its optimum.
type Restart struct {
	After  int    `json:"after"`  // the number of parts that the book had; the new ones follow
	Chosen Team   `json:"chosen"` // of the old part: who is in the team for sure. It stays as that part's best
	Parts  []Part `json:"parts,omitempty"`
}

// restart retires a part's subtrees and leases, adds the new parts, and reports whether it did.
//
// The proposer has reported the team that it fixed performers against. It is
// refused if a better team than its own is known by then, since the new parts may lack that one, or if too much of the
// proof would be lost. The new parts take the share that was still open, and the whole's bound stays as a floor, so
// neither falls.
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
	if cost > b.Parts[number].Best.Cost || open < leastOpen {
		return false
	}
	b.raise(number, floor)
	b.Floor = b.Summary().Bound
	b.Restarts++
	for k := range b.Parts {
		b.Parts[k].Weight = b.weight(k)
	}
	old := &b.Parts[number]
	old.Best, old.Open, old.Floor = r.Chosen, nil, r.Chosen.Cost
	b.Leases = slices.DeleteFunc(b.Leases, func(l Lease) bool { return l.Subtree.Part == number })
	weight, effort := old.Weight*open, old.effort()
	for _, p := range r.Parts {
		p.Weight, p.Work = weight*float64(p.Size)/float64(size), effort*p.Size
		b.Parts = append(b.Parts, p)
	}
	b.spreadFloor()
	return true
}

func (b *Book) weight(part int) float64 { return cmp.Or(b.Parts[part].Weight, 1/float64(len(b.Parts))) }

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

// spreadFloor bounds each part by the whole's floor: none can gain more than the whole.
func (b *Book) spreadFloor() {
	if b.Floor == 0 {
		return
	}
	gap := b.Base - b.Floor
	for _, p := range b.Parts {
		gap += p.Best.Cost
	}
	for k, p := range b.Parts {
		b.raise(k, p.Best.Cost-gap)
	}
}
