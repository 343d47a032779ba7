package assign

import (
	"cmp"
	"slices"

	"github.com/muster/muster/bnb/internal/flow"
	"github.com/muster/muster/bnb/internal/model"
)

// startEvenly fills an empty network by maximum flow, with nearly even loads, if the team can do all the work. It may be called
// only if all the members' arcs cost 0. Every complete plan is then a minimum-cost flow, and the prices can stay 0.
func (n *network) startEvenly(team []int32) {
	even := flow.New(n.Model)
	for _, i := range team {
		even.Add(i)
	}
	finished := even.FillEvenly(n.stop)
	if n.Work += even.Work; !finished || even.Missing() > 0 {
		return
	}
	for k := range n.arcs {
		if a := &n.arcs[k]; a.member != n.standIn {
			a.units = even.UnitsOf(team[a.member])[a.place]
			n.room[a.member] -= a.units
		}
	}
	n.filled = len(n.order)
}

// balance minimises the sum of the squared loads in a filled network. It reports whether it finished before stop returned true.
//
// To keep the flow's cost minimal, it moves units only along chains of hand-overs of reduced cost 0 that start at a member of
// price 0. The sum of squares is convex, so it is least once no such chain leads to a member whose load is lower by 2 or more.
// Large differences are evened out first: step is the least difference that counts, and is halved when nothing moves.
func (n *network) balance() bool {
	capacity := make([]int64, n.standIn)
	for _, a := range n.arcs {
		if a.member != n.standIn {
			capacity[a.member] += a.units
		}
	}
	widest := slices.Max(append([]int64{0}, capacity...))
	for member := range capacity {
		capacity[member] += n.room[member]
	}
	load := func(member int32) int64 { return capacity[member] - n.room[member] }
	givers := slices.DeleteFunc(model.UpTo(n.standIn), func(member int32) bool { return n.price[member] != cost{} })
	for step, poll := max(2, widest/2), n.Work; ; {
		slices.SortFunc(givers, func(a, b int32) int { return cmp.Or(cmp.Compare(load(b), load(a)), cmp.Compare(a, b)) })
		moved, closed := false, make([]bool, n.standIn+1)
		for _, giver := range givers {
			taker := n.findLighter(giver, closed, func(member int32) bool { return load(member) <= load(giver)-step })
			if taker != none {
				moved = n.augment(taker, (load(giver)-load(taker))/2) > 0
			}
			if n.Work > poll {
				if poll = n.Work + workBetweenPolls; n.stop() {
					return false
				}
			}
		}
		if !moved && step == 2 {
			return true
		} else if !moved {
			step = max(2, step/2)
		}
	}
}

// findLighter searches breadth first from the giver, along hand-overs of reduced cost 0, and returns a member that has room and
// suits. If there is no such member, it returns none and marks all that it visited as closed, since a later giver, whose load is
// no higher, would find no taker among them either.
func (n *network) findLighter(giver int32, closed []bool, suits func(member int32) bool) int32 {
	n.begin()
	n.seen[giver], n.reached[giver], n.settled = n.stamp, entry{to: none}, append(n.settled, giver)
	for next := 0; next < len(n.settled) && !closed[giver]; next++ {
		for e := range n.handOvers(n.settled[next]) {
			taker := n.arcs[e.to].member
			if e.cost != (cost{}) || n.seen[taker] == n.stamp || closed[taker] {
				continue
			}
			n.seen[taker], n.reached[taker], n.settled = n.stamp, e, append(n.settled, taker)
			if taker != n.standIn && n.room[taker] > 0 && suits(taker) {
				return taker
			}
		}
	}
	for _, member := range n.settled {
		closed[member] = true
	}
	return none
}
