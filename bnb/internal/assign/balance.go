package assign

import (
	"cmp"
	"slices"

	"github.com/muster/muster/bnb/internal/flow"
	"github.com/muster/muster/bnb/internal/model"
)

// startEvenly fills an empty network by maximum flow, with nearly even loads, if the team can do all the work. Every unit
// must cost nothing, so that all such plans are as cheap as each other and no price need change.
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

// balance evens out the loads of a filled network, and reports whether it had the time.
//
// The plans that are as good in all else are those reached by free hand-overs, from members without a price. The sum of
// squares is convex, so it is least once no chain leads to a member with 2 units less. Wide differences go first.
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

// lighter returns a suitable member with room that free hand-overs lead to. If there is none, it closes those that it
// saw: a giver with a lower load would find none there either.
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
