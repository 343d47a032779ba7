package flow

import (
	"math"
	"slices"
)

// memberGraph speeds up a fill whose augmenting paths have become long, as on a large map with little capacity to spare. A
// breadth-first search then visits most tasks for each unit that it places. The member graph is far smaller: its vertices are the
// members, and an edge means that one can hand units over to another. Each member's label estimates its distance from a member
// with room, so a path is found by following falling labels (the shortest augmenting path method of Ahuja and Orlin).
//
// The graph is a snapshot, and may be out of date. So each hand-over is checked before it is used, and only the breadth-first
// search decides that a task is stuck.
type memberGraph struct {
	hasGraph bool  // the graph has been built in this round
	searched int64 // work of the successful breadth-first searches since the graph was built, or the round began

	edges     []edge // those of giver i are edges[firstEdge[i]:firstEdge[i+1]]
	firstEdge []int32
	inbound   [][]int32 // by taker: the indices of the edges that lead to it
	moves     []move

	label    []int32 // by member
	deadEnds int     // edges scanned in vain since the last relabel
}

// edge holds the hand-overs from one member to another, as a linked list of moves.
type edge struct{ giver, taker, firstMove int32 }

// move is a hand-over of one task, from the giver's pair to the taker's.
type move struct{ from, to, next int32 }

const unreachable = math.MaxInt32 - 1

// place assigns more of task j, and reports whether it could.
func (n *Network) place(j int32) bool {
	const leastWork = 1 << 20 // before this much searching the graph does not pay, however small the network
	if n.searched > leastWork+int64(n.Pairs()) {
		n.buildMemberGraph()
	}
	if n.hasGraph && n.descend(j) {
		return true
	}
	before := n.Work
	placed := n.augment(j)
	if placed {
		n.searched += n.Work - before
	}
	return placed
}

// buildMemberGraph lists the hand-overs that are possible now.
func (n *Network) buildMemberGraph() {
	const mostTakers = 32 // for each pair, so that the graph stays small where thousands of members can do a task
	if n.label == nil {
		n.label, n.firstEdge, n.inbound = make([]int32, n.M()), make([]int32, n.M()+1), make([][]int32, n.M())
	}
	n.hasGraph, n.searched, n.edges, n.moves = true, 0, n.edges[:0], n.moves[:0]
	for i := range n.inbound {
		n.inbound[i] = n.inbound[i][:0]
	}
	edgeTo := slices.Repeat([]int32{nobody}, int(n.M())) // by taker: the latest edge that leads to it
	for giver := range n.M() {
		for _, from := range n.heldBy(giver) {
			able := n.Able(n.Tasks.Items[from])
			if len(able) > mostTakers {
				able = able[int(from)%(len(able)-mostTakers+1):][:mostTakers]
			}
			for _, arc := range able {
				taker := arc.Performer
				if taker == giver || n.Exhausted(taker) {
					continue
				}
				if edgeTo[taker] < n.firstEdge[giver] {
					edgeTo[taker], n.edges = int32(len(n.edges)), append(n.edges, edge{giver, taker, nobody})
					n.inbound[taker] = append(n.inbound[taker], edgeTo[taker])
				}
				r := &n.edges[edgeTo[taker]]
				r.firstMove, n.moves = int32(len(n.moves)), append(n.moves, move{from, arc.pair, r.firstMove})
			}
		}
		n.firstEdge[giver+1] = int32(len(n.edges))
	}
	n.Work += 4 * int64(int(n.M())+len(n.moves))
	n.relabel()
}

// relabel makes every label exact, by a breadth-first search backwards from the members with room.
func (n *Network) relabel() {
	n.deadEnds, n.queue = 0, n.queue[:0]
	for i := range n.M() {
		if n.label[i] = unreachable; n.inTeam[i] && n.spare[i] > 0 && !n.Exhausted(i) {
			n.label[i], n.queue = 0, append(n.queue, i)
		}
	}
	for next := 0; next < len(n.queue); next++ {
		for _, place := range n.inbound[n.queue[next]] {
			if r := n.edges[place]; n.label[r.giver] == unreachable && r.firstMove != nobody {
				n.label[r.giver], n.queue = n.label[r.taker]+1, append(n.queue, r.giver)
			}
		}
	}
	n.Work += 2 * int64(int(n.M())+len(n.edges))
}

// descend assigns more of task j along a path of falling labels, and reports whether the member graph had such a path. At a
// member with no usable edge, it raises that member's label and steps back.
func (n *Network) descend(j int32) bool {
	for at := int32(nobody); ; {
		if n.deadEnds > int(n.M())+len(n.edges) { // labels would rise for ever where no chain exists
			n.relabel()
			at = nobody
		}
		if at == nobody {
			if at = n.lowestTaker(j); at == nobody {
				return false
			}
		}
		if n.spare[at] > 0 {
			n.handOver(j, at)
			return true
		}
		at = n.stepFrom(at)
	}
}

// lowestTaker begins a chain at the member of lowest label who could take more of task j. It returns nobody if there is none.
func (n *Network) lowestTaker(j int32) int32 {
	taker, lowest := int32(nobody), int32(unreachable)
	for _, arc := range n.Able(j) {
		if i := arc.Performer; n.label[i] < lowest && n.units[arc.pair] < n.Share[j] {
			taker, lowest, n.reachedBy[i] = i, n.label[i], handOver{nobody, nobody, arc.pair}
		}
	}
	n.Work += 8 + 2*int64(len(n.Able(j)))
	return taker
}

// stepFrom extends a path that ends at the giver, who has no room, and returns the path's new end. If no usable edge leads to a
// lower label, it raises the giver's label and returns the member before the giver.
func (n *Network) stepFrom(giver int32) int32 {
	edges, lowest := n.edges[n.firstEdge[giver]:n.firstEdge[giver+1]], int32(unreachable)
	n.Work += 8 + int64(len(edges))
	for k := range edges {
		r := &edges[k]
		for n.label[r.taker] < n.label[giver] && r.firstMove != nobody {
			m := n.moves[r.firstMove]
			if n.Work += 4; n.units[m.from] > 0 && n.units[m.to] < n.Share[n.Tasks.Items[m.from]] {
				n.reachedBy[r.taker] = handOver{giver, m.from, m.to}
				return r.taker
			}
			r.firstMove = m.next
		}
		if r.firstMove != nobody {
			lowest = min(lowest, n.label[r.taker])
		}
	}
	n.label[giver], n.deadEnds = min(lowest+1, unreachable), n.deadEnds+1+len(edges)
	return n.reachedBy[giver].giver
}
