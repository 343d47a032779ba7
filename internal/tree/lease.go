package tree

import (
	"iter"
	"slices"
)

// Lease is what someone is searching. Its ID is the caller's, and is above those of all earlier leases.
type Lease struct {
	ID      uint64  `json:"id"`
	Subtree Subtree `json:"subtree"`
	Lent    Packed  `json:"lent,omitempty"` // more of the same part, in the holder's pool
}

// Report is what the holder of a lease has done since its last report. What is left is its rest, what it has lent, and what
// it gives.
type Report struct {
	Rest  *Subtree `json:"-"`               // the holder's own
	Lent  Packed   `json:"-"`               // to the other threads of its pool
	Given *Subtree `json:"-"`               // to the book, for others
	Team  Team     `json:"team"`            // the one pruned against, so that nothing closes on a lost team
	Floor int64    `json:"floor,omitempty"` // a bound on the whole part
	Nodes int64    `json:"nodes"`
	Work  int64    `json:"work"`
	Tally Tally    `json:"tally,omitempty"`

	Restart *Restart `json:"restart,omitempty"` // proposed in place of the rest; verified
}

// Closes reports whether nothing of the lease is left with its holder.
func (r Report) Closes() bool { return r.Rest == nil && len(r.Lent) == 0 }

// All yields the lease's subtrees.
func (l *Lease) All() iter.Seq[Subtree] {
	return func(yield func(Subtree) bool) {
		if yield(l.Subtree) {
			slices.Values(l.Lent)(yield)
		}
	}
}

func (l *Lease) lowerBound() int64 {
	bound := l.Subtree.LowerBound()
	for _, s := range l.Lent {
		bound = min(bound, s.LowerBound())
	}
	return bound
}

// Share returns the lease's share of its part's tree.
func (l *Lease) Share() (share float64) {
	for s := range l.All() {
		share += s.Share()
	}
	return share
}

func (l *Lease) raise(floor int64) {
	l.Subtree, l.Lent = l.Subtree.Raised(floor), slices.Clone(l.Lent)
	for k, s := range l.Lent {
		l.Lent[k] = s.Raised(floor)
	}
}

// left returns what a report leaves, with its rest first and what it gives last, each with the bound that it had in the lease.
// It fails if any is outside the lease.
func (l *Lease) left(r Report) (left []Subtree, within bool) {
	if r.Rest != nil {
		left = append(left, *r.Rest)
	}
	if left = append(left, r.Lent...); r.Given != nil {
		left = append(left, *r.Given)
	}
	held := slices.Collect(l.All())
	for k, s := range left {
		from := slices.IndexFunc(held, func(h Subtree) bool { return h.Contains(s) })
		if from < 0 {
			return nil, false
		}
		if left[k] = s.Raised(held[from].LowerBound()); held[from].sameNode(s) {
			left[k].Losses = held[from].Losses
		} else {
			left[k].Losses = 0
		}
	}
	return left, r.Team.Part == l.Subtree.Part
}
