package tree

import (
	"math/bits"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/internal/oracle"
)

// With six performers a tree has 64 leaves, so a set of leaves fits in a uint64. Leaf k is the team whose members are the
// bits of k.
const performers, leaves = 6, 64

// below returns the leaves below the node at the end of a path.
func below(path []Step) (set uint64) {
	for leaf := range leaves {
		agrees := true
		for _, step := range path {
			agrees = agrees && step.Include == (leaf>>step.Performer&1 == 1)
		}
		if agrees {
			set |= 1 << leaf
		}
	}
	return set
}

// leavesOf returns the leaves that a subtree still has to search.
func leavesOf(s Subtree) uint64 {
	set := below(s.Path)
	for k, step := range s.Path {
		if step.Pending {
			set |= below(s.Path[:k]) &^ below(s.Path[:k+1])
		}
	}
	return set
}

func drawSubtree(t *rapid.T) Subtree {
	bound := rapid.Int64Range(0, 9)
	s := Subtree{Bound: bound.Draw(t, "bound")}
	for i := range rapid.Int32Range(0, performers).Draw(t, "depth") {
		s.Path = append(s.Path, Step{Performer: i, Include: rapid.Bool().Draw(t, "in"), Pending: rapid.Bool().Draw(t, "pending"), Bound: bound.Draw(t, "bound")})
	}
	return s
}

func TestASubtreesShareIsThatOfItsLeaves(t *testing.T) {
	oracle.Check(t, 200, func(t *rapid.T) {
		s := drawSubtree(t)
		if want := float64(bits.OnesCount64(leavesOf(s))) / leaves; s.Share() != want {
			t.Fatalf("the share is %v, want %v", s.Share(), want)
		}
	})
}

func TestSplittingPartitionsASubtree(t *testing.T) {
	oracle.Check(t, 200, func(t *rapid.T) {
		s := drawSubtree(t)
		want, count := s.branches(), 1
		for ; s.Splittable(); count++ {
			kept, given := s.split()
			if leavesOf(kept)&leavesOf(given) != 0 || leavesOf(kept)|leavesOf(given) != leavesOf(s) {
				t.Fatalf("%v splits into %v and %v", s, kept, given)
			}
			if !s.Contains(kept) || !s.Contains(given) || min(kept.LowerBound(), given.LowerBound()) != s.LowerBound() {
				t.Fatalf("%v does not contain %v and %v with the same bound", s, kept, given)
			}
			s = kept
		}
		if count != want {
			t.Fatalf("it splits into %d subtrees, and counts %d branches", count, want)
		}
	})
}

func TestASubtreeContainsNothingBeyondItsLeaves(t *testing.T) {
	oracle.Check(t, 2000, func(t *rapid.T) {
		if outer, inner := drawSubtree(t), drawSubtree(t); outer.Contains(inner) && leavesOf(inner)&^leavesOf(outer) != 0 {
			t.Fatalf("%v claims to contain %v", outer, inner)
		}
	})
}
