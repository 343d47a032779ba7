package improve

import (
	"slices"

	"github.com/muster/muster/bnb/internal/lptree"
	"github.com/muster/muster/internal/tree"
)

// neighbourhoods keeps most members of a team, frees a few that lie near one another, and searches that subtree of the part's
// own tree for a limited number of nodes. It frees more members while such searches finish, and fewer while they do not.
type neighbourhoods struct {
	*State
	local *localSearch

	walk  lptree.Walk
	limit int64   // the walk's node count at which it is given up
	freed float64 // how many members a neighbourhood frees
	tries int
}

func (n *neighbourhoods) Ready(Situation) bool { return n.RootReady() }

func (n *neighbourhoods) Release() { n.walk.Release() }

// Run visits one node, or begins the next neighbourhood. The first neighbourhood keeps no member, and so is a dive from the root.
func (n *neighbourhoods) Run() (work int64) {
	const mostNodes = 100
	switch {
	case !n.walk.Active():
		n.freed = min(1.1*max(n.freed, 6), float64(n.Part.M()))
	case n.walk.Nodes >= n.limit:
		n.walk.Abandon()
		n.freed *= 0.85
	default:
		n.walk.Dive()
		return 0
	}
	var subtree tree.Subtree
	if n.tries++; n.tries > 1 {
		subtree.Path = n.keptMembers()
	}
	n.limit = n.walk.Nodes + mostNodes
	n.walk.Start(n.Relaxation, subtree)
	return 0
}

// keptMembers frees some members of a team, and returns the steps that include its other members. By turns it frees members of
// the best team around a random task, and members of the local search's team around the tasks that this leaves undone.
func (n *neighbourhoods) keptMembers() (steps []tree.Step) {
	p := n.Part
	members, queue := p.Best().Members(), []int32{n.Rng.Int32N(p.N())}
	if local := n.local.search; local != nil && n.tries%2 == 0 && len(local.Undone()) > 0 {
		members, queue = local.Members(), append(queue[:0], local.Undone()...)
	}
	kept, seen := make([]bool, p.M()), make([]bool, p.N())
	for _, i := range members {
		kept[i] = true
	}
	for freed := 0; len(queue) > 0 && float64(freed) < n.freed; {
		// Taking a random task from the front half of the queue makes a breadth-first search with an uneven edge.
		k := n.Rng.IntN(min(len(queue), 1+len(queue)/2))
		j := queue[k]
		queue[k] = queue[0]
		queue = queue[1:]
		for _, i := range p.Performers().Of(j) {
			if kept[i] {
				kept[i] = false
				freed++
			} else if n.Rng.IntN(len(p.Performers().Of(j))) > 0 {
				continue
			}
			for _, task := range p.Tasks.Of(i) {
				if !seen[task] {
					seen[task], queue = true, append(queue, task)
				}
			}
		}
	}
	// A member that the root has ruled out is in no better team.
	x := n.Relaxation
	for kind, count := range x.Counts(slices.DeleteFunc(slices.Clone(members), func(i int32) bool { return !kept[i] })) {
		if count = min(count, x.RootLP().Ranges()[kind].Upper); count > 0 {
			steps = append(steps, tree.Step{Performer: x.Members.Of(int32(kind))[count-1], Include: true})
		}
	}
	x.Charge(int64(p.Pairs()))
	return steps
}
