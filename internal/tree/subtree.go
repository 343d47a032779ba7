// Package tree keeps account of a branch and bound's tree, in which each node includes or excludes one performer. It knows
// which subtrees are still open, who holds them, and the best teams.
//
// It is pure bookkeeping in integers, with no clock, randomness or I/O. The threads of one process share a Book under a mutex,
// and a cluster shares one under Raft. The JSON forms of its types are stored: never rename a key.
package tree

import "slices"

// Step is one decision on a path from the root.
type Step struct {
	Performer int32 `json:"p"`
	Include   bool  `json:"in,omitempty"`
	// Pending says that the opposite decision is still to be searched. Bound is then a lower bound for that other branch.
	Pending bool  `json:"pending,omitempty"`
	Bound   int64 `json:"bound,omitempty"`
}

// Subtree is what a depth-first search has left to do: the node at the end of Path with all below it, and the other branch of
// each pending step. For example, the path "include 3 (pending), exclude 5" stands for the teams with 3 and without 5, and for
// all teams without 3.
//
// The node and each pending branch have a lower bound. The bound holds for those of their teams that beat the best known team.
type Subtree struct {
	Part  int    `json:"part"`
	Path  []Step `json:"path,omitempty"`
	Bound int64  `json:"bound"` // of the node at the end

	Losses int `json:"losses,omitempty"` // how many workers have died on the subtree since its search last moved to another node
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

// split takes the shallowest pending branch, which is the largest, off a splittable subtree.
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

// sameNode reports whether two paths end at the same node, whatever steps they have pending.
func (s Subtree) sameNode(other Subtree) bool {
	return slices.EqualFunc(s.Path, other.Path, func(a, b Step) bool { return a.Performer == b.Performer && a.Include == b.Include })
}

// Raised returns a copy of the subtree in which no bound is below floor. It clears the bounds of the steps that are not
// pending.
func (s Subtree) Raised(floor int64) Subtree {
	s.Bound, s.Path = max(s.Bound, floor), slices.Clone(s.Path)
	for k, step := range s.Path {
		if s.Path[k].Bound = 0; step.Pending {
			s.Path[k].Bound = max(step.Bound, floor)
		}
	}
	return s
}

// branches counts the subtree's node and its pending steps: the most subtrees into which it can be split.
func (s Subtree) branches() int {
	count := 1
	for _, step := range s.Path {
		if step.Pending {
			count++
		}
	}
	return count
}
