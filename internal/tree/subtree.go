// Package tree keeps account of the include/exclude tree: what is open, who holds it, and the best teams.
//
// It is pure bookkeeping in integers, with no clock, randomness or I/O. Threads share a Book under a
// mutex and a cluster shares one under Raft. Its JSON form is stored: never rename a key.
package tree

import "slices"

// Step is one decision on a path from the root.
type Step struct {
	Performer int32 `json:"p"`
	Include   bool  `json:"in,omitempty"`
	// Pending says that the opposite decision is still to be searched. Bound then holds for it.
	Pending bool  `json:"pending,omitempty"`
	Bound   int64 `json:"bound,omitempty"`
}

// Subtree is what a depth-first search has left to do: the node at the end of Path, and the other branch
// of each pending step. No team in it that beats the best known costs less than its bounds.
type Subtree struct {
	Part  int    `json:"part"`
	Path  []Step `json:"path,omitempty"`
	Bound int64  `json:"bound"` // of the node at the end

	Losses int `json:"losses,omitempty"` // holders lost since the search last moved to another node
}

// LowerBound returns the least of the subtree's bounds.
func (s Subtree) LowerBound() int64 {
	bound := s.Bound
	for _, step := range s.Path {
		if step.Pending {
			bound = min(bound, step.Bound)
		}
	}
	return bound
}

// Share returns the subtree's share of its part's tree, in which a node at depth d has 2^-d.
func (s Subtree) Share() float64 {
	pending, node := 0.0, 1.0
	for _, step := range s.Path {
		if node /= 2; step.Pending {
			pending += node
		}
	}
	return pending + node
}

// Splittable reports whether the subtree has a pending step.
func (s Subtree) Splittable() bool { return slices.ContainsFunc(s.Path, isPending) }

func isPending(step Step) bool { return step.Pending }

// split takes the shallowest pending branch off a splittable subtree.
func (s Subtree) split() (kept, given Subtree) {
	k := slices.IndexFunc(s.Path, isPending)
	s.Path = slices.Clone(s.Path)
	s.Path[k].Pending = false
	given = Subtree{Part: s.Part, Path: slices.Clone(s.Path[:k+1]), Bound: s.Path[k].Bound}
	given.Path[k].Include = !given.Path[k].Include
	return s, given
}

// Contains reports whether all of rest lies within s.
func (s Subtree) Contains(rest Subtree) bool {
	if rest.Part != s.Part {
		return false
	}
	for k, was := range s.Path {
		if k == len(rest.Path) || rest.Path[k].Performer != was.Performer {
			return false
		}
		if now := rest.Path[k]; now.Include != was.Include {
			return was.Pending && !now.Pending
		} else if now.Pending && !was.Pending {
			return false
		}
	}
	return true
}

func (s Subtree) sameNode(other Subtree) bool {
	return slices.EqualFunc(s.Path, other.Path, func(a, b Step) bool { return a.Performer == b.Performer && a.Include == b.Include })
}

// Raised returns the subtree with no bound below floor, and none on a step that is not pending.
func (s Subtree) Raised(floor int64) Subtree {
	s.Bound, s.Path = max(s.Bound, floor), slices.Clone(s.Path)
	for k, step := range s.Path {
		if s.Path[k].Bound = 0; step.Pending {
			s.Path[k].Bound = max(step.Bound, floor)
		}
	}
	return s
}

func (s Subtree) branches() int {
	count := 1
	for _, step := range s.Path {
		if step.Pending {
			count++
		}
	}
	return count
}
