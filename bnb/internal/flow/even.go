package flow

import "math"

// FillEvenly is FillUntil with loads that come out nearly even. It fills under a ceiling on every load, and raises that
// ceiling in steps that are smallest around the mean load. No step takes a unit away from a member.
func (n *Network) FillEvenly(stop func() bool) bool {
	var members, widest int64
	for i := range n.M() {
		if n.inTeam[i] {
			members, widest = members+1, max(widest, n.Capacity[i])
		}
	}
	n.unassignAll()
	mean := n.total / max(members, 1)
	withheld := make([]int64, n.M()) // by member: the capacity above the ceiling
	limitLoads := func(ceiling int64) {
		for i, before := range withheld {
			withheld[i] = max(n.Capacity[i]-ceiling, 0)
			n.spare[i] += before - withheld[i]
		}
	}
	defer limitLoads(math.MaxInt64)
	for ceiling := mean / 2; ; ceiling += max((mean-ceiling)/2, (ceiling-mean)/2, 1+mean/64) {
		if limitLoads(ceiling); !n.FillUntil(stop) {
			return false
		}
		if n.total == 0 || ceiling >= widest {
			return true
		}
	}
}
