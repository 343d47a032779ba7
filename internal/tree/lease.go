package tree

import (
	"iter"
	"slices"
)

// Lease is the subtrees that one holder is searching. The caller of Book.Take chooses the ID, which must be above those of all
// earlier leases.
type Lease struct {
	ID      uint64  `json:"id"`
	Subtree Subtree `json:"subtree"`
	Lent    Packed  `json:"lent,omitempty"` // further subtrees of the same part, for the other threads of the holder's Pool
}

// Report is what the holder of a lease has done since its last report. Rest, Lent and Given together are what is still to be
// searched. Everything else in the lease is closed.
type Report struct {
	Rest  *Subtree `json:"-"`               // what is left of the holder's own subtree
	Lent  Packed   `json:"-"`               // what the other threads of its pool have, and what is open in the pool
	Given *Subtree `json:"-"`               // a branch that the holder gives back to the book, for other holders
	Team  Team     `json:"team"`            // the team that the search pruned against; it comes along so that nothing is closed for a team the book lacks
	Floor int64    `json:"floor,omitempty"` // a lower bound on the whole part
	Nodes int64    `json:"nodes"`
	Work  int64    `json:"work"`
	Tally Tally    `json:"tally,omitempty"`

	Round   *Round        `json:"round,omitempty"`   // a new round that the part's leading searcher proposes; the caller must have verified it
	Batches []BatchReport `json:"batches,omitempty"` // progress with the cells that were dealt
	Crew    *int          `json:"crew,omitempty"`    // the leading searcher's new value for Part.Crew

	Restart *Restart `json:"restart,omitempty"` // proposed in place of what is left; the caller must have verified it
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

// left returns the subtrees that a report leaves, with its Rest first and its Given last. No bound is lower than the one that
// the subtree had in the lease. within is false if the report names a subtree or a part outside the lease.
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
