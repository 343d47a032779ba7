// Package flow assigns work to a team by maximum flow. The flow is repaired, not recomputed, when the team changes. This is the
// transportation problem (12)-(15) of the paper that docs/paper.md describes.
package flow

import (
	"slices"

	"github.com/muster/muster/bnb/internal/model"
)

// Network is a team and an assignment of units to it.
//
// The assignment is always within shares and capacities. After Fill it is also as large as possible,
// so the team is feasible exactly when Missing is 0.
type Network struct {
	*model.Model
	Work int64 // grows with the time spent

	inTeam  []bool
	spare   []int64 // by performer
	units   []int64 // by pair
	missing []int64 // by task
	total   int64   // the sum of missing

	// arcs and held are laid out like the model's lists of performers by task and of tasks by performer. Only the first
	// arcCount[j] or heldCount[i] entries of each list are in use.
	arcs      []Arc // by task: the members who can do it
	arcCount  []int32
	held      []int32 // by performer: the pairs that carry units
	heldCount []int32

	short   []int32 // every task that misses units, and until the next Fill maybe others
	isShort []bool

	searchState
	memberGraph

	// A trial tries the team without one member, and can be undone. See beginTrial.
	inTrial    bool
	trial      []change // the changes to take back at the end of the trial
	reach      int      // how many members one search of the trial may expand
	trialPairs []int32  // the pairs that carried the left-out member's units
}

// Arc leads from a task to a member who can do it.
type Arc struct{ Performer, pair int32 }

// New returns the network of the empty team.
func New(m *model.Model) *Network {
	n := &Network{
		Model:  m,
		inTeam: make([]bool, m.M()), spare: slices.Clone(m.Capacity),
		units: make([]int64, m.Pairs()), missing: slices.Clone(m.Need),
		arcs: make([]Arc, m.Pairs()), arcCount: make([]int32, m.N()),
		held: make([]int32, m.Pairs()), heldCount: make([]int32, m.M()),
		short: make([]int32, 0, m.N()), isShort: make([]bool, m.N()),
		searchState: newSearchState(m),
	}
	for j := range m.N() {
		n.total += m.Need[j]
		n.markShort(j)
	}
	return n
}

// Has reports whether performer i is in the team.
func (n *Network) Has(i int32) bool { return n.inTeam[i] }

// Missing returns the number of units that are not assigned.
func (n *Network) Missing() int64 { return n.total }

// MissingOf returns the units of task j that are not assigned.
func (n *Network) MissingOf(j int32) int64 { return n.missing[j] }

// Short returns the tasks that miss units. It is valid after Fill.
func (n *Network) Short() []int32 { return n.short }

// Load returns the units that performer i takes.
func (n *Network) Load(i int32) int64 { return n.Capacity[i] - n.spare[i] }

// UnitsOf returns the units that performer i takes of each of its tasks, in the model's order.
func (n *Network) UnitsOf(i int32) []int64 { return n.units[n.Tasks.Start[i]:n.Tasks.Start[i+1]] }

// Able returns the members who can do task j.
func (n *Network) Able(j int32) []Arc {
	start := n.Performers().Start[j]
	return n.arcs[start : start+n.arcCount[j]]
}

func (n *Network) heldBy(i int32) []int32 {
	start := n.Tasks.Start[i]
	return n.held[start : start+n.heldCount[i]]
}

// Add puts performer i, who is outside the team, into it, and gives it what unassigned units it can take.
func (n *Network) Add(i int32) {
	n.inTeam[i] = true
	starts := n.Performers().Start
	for k, j := range n.Tasks.Of(i) {
		pair := n.Tasks.Start[i] + int32(k)
		n.arcs[starts[j]+n.arcCount[j]] = Arc{i, pair}
		n.arcCount[j]++
		if units := min(n.missing[j], n.Share[j], n.spare[i]); units > 0 {
			n.assign(i, pair, units)
		}
	}
	n.Work += 4 * int64(len(n.Tasks.Of(i)))
}

// Remove takes member i out of the team and leaves its units unassigned.
func (n *Network) Remove(i int32) {
	n.inTeam[i] = false
	for n.heldCount[i] > 0 {
		pair := n.heldBy(i)[n.heldCount[i]-1]
		n.markShort(n.Tasks.Items[pair])
		n.assign(i, pair, -n.units[pair])
	}
	for _, j := range n.Tasks.Of(i) {
		arcs := n.Able(j)
		k := len(arcs) - 1
		for arcs[k].Performer != i {
			k--
		}
		arcs[k] = arcs[len(arcs)-1]
		n.arcCount[j]--
		n.Work += 8 + int64(len(arcs)-k)
	}
}

// Become makes the team the performers for whom wanted is true.
func (n *Network) Become(wanted func(i int32) bool) {
	for i := range n.M() {
		if n.inTeam[i] && !wanted(i) {
			n.Remove(i)
		}
	}
	for i := range n.M() {
		if !n.inTeam[i] && wanted(i) {
			n.Add(i)
		}
	}
	n.Work += 2 * int64(n.M())
}

func (n *Network) markShort(j int32) {
	if !n.isShort[j] {
		n.isShort[j] = true
		n.short = append(n.short, j)
	}
}

// assign gives performer i more units of the pair's task, or fewer if units is negative.
func (n *Network) assign(i, pair int32, units int64) {
	if n.inTrial {
		n.trial = append(n.trial, change{i, pair, units})
	}
	before := n.units[pair]
	n.units[pair] += units
	n.spare[i] -= units
	n.missing[n.Tasks.Items[pair]] -= units
	n.total -= units
	switch {
	case before == 0:
		n.held[n.Tasks.Start[i]+n.heldCount[i]] = pair
		n.heldCount[i]++
	case n.units[pair] == 0:
		held := n.heldBy(i)
		k := len(held) - 1
		for held[k] != pair {
			k--
		}
		held[k] = held[len(held)-1]
		n.heldCount[i]--
	}
	n.Work += 10
}
