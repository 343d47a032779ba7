package presolve

import (
	"iter"
	"slices"

	"github.com/muster/muster/bnb/internal/model"
)

// dropDominatedTasks drops task k if it comes for free with task j: all who can do j can do k, none of
// their capacities can bind, and j needs at least as many performers.
func (r *reducer) dropDominatedTasks() {
	capacitated := r.capacitated()
	index := newSubsetIndex(r.Performers(), &r.Tasks, r.spend)
	for j := range r.N() {
		if r.Need[j] == 0 || capacitated[j] {
			continue
		}
		for k := range index.supersets(j, func(k int32) bool { return r.Need[k] > 0 && r.Copies(k) <= r.Copies(j) }) {
			r.dropTask(k)
		}
	}
}

// contested says of each task whether any of its performers has a capacity that can bind.
func (r *reducer) capacitated() []bool {
	capacitated := make([]bool, r.N())
	for i := range r.M() {
		if r.Capacity[i] < r.Offer(i) {
			for _, j := range r.Tasks.Of(i) {
				capacitated[j] = true
			}
		}
	}
	return capacitated
}

// dropDominatedPerformers drops performer b if another, no dearer and with no binding capacity, can do
// all its tasks, and none of those needs a second performer. The other then takes all that b had.
func (r *reducer) dropDominatedPerformers() {
	unlimited := make([]bool, r.M())
	for i := range r.M() {
		unlimited[i] = r.Capacity[i] == r.Offer(i)
	}
	if !slices.Contains(unlimited, true) {
		return
	}
	index := newSubsetIndex(&r.Tasks, r.Performers(), r.spend)
	for b := range r.M() {
		if r.Required[b] || slices.ContainsFunc(r.Tasks.Of(b), func(j int32) bool { return r.Need[j] > r.Share[j] }) {
			continue
		}
		for a := range index.supersets(b, func(a int32) bool {
			return unlimited[a] && r.Capacity[a] > 0 && r.Cost[a] <= r.Cost[b] && r.SpendsNoMore(a, b)
		}) {
			if r.dropPerformer(b); r.team[r.origin[b]] {
				r.team[r.origin[b]], r.team[r.origin[a]] = false, true
			}
			break
		}
	}
}

// Precedence returns, for each performer b, some performers a such that one may demand all of a wherever there is any of b:
// a can do all of b's tasks, has no less capacity and costs no more, so it can replace b in a team
// that lacks a. Ties go to the lower index. The order has no cycle, so replacing ends, and some
// optimal team keeps all the demands at once.
func Precedence(m *model.Model) model.Lists {
	const mostEach = 32
	budget := 20_000_000
	index := newSubsetIndex(&m.Tasks, m.Performers(), func(work int) bool { budget -= work; return budget > 0 })
	betters := model.NewLists(int(m.M()), 0)
	for b := range m.M() {
		beats := func(a int32) bool {
			if m.Required[a] || m.Required[b] || m.Capacity[a] < m.Capacity[b] || m.Cost[a] > m.Cost[b] || !m.SpendsNoMore(a, b) {
				return false
			}
			return a < b || m.Capacity[a] > m.Capacity[b] || m.Cost[a] < m.Cost[b] || len(m.Tasks.Of(a)) > len(m.Tasks.Of(b)) || !m.SpendsNoMore(b, a)
		}
		start := len(betters.Items)
		for a := range index.supersets(b, beats) {
			if betters.Items = append(betters.Items, a); len(betters.Items) == start+mostEach {
				break
			}
		}
		betters.Close()
	}
	return betters
}

// subsetIndex finds the lists that contain a given list. Lists are sorted and not empty.
type subsetIndex struct {
	lists, holders *model.Lists // each is the other's transpose
	signature      []uint64     // bit (item mod 64) for each item of a list
	spend          func(work int) bool
}

func newSubsetIndex(lists, holders *model.Lists, spend func(int) bool) subsetIndex {
	signature := make([]uint64, lists.Len())
	for k := range lists.Len() {
		for _, item := range lists.Of(k) {
			signature[k] |= 1 << (item % 64)
		}
	}
	return subsetIndex{lists, holders, signature, spend}
}

// supersets yields the other lists that contain list k and are wanted, while the budget lasts.
func (x subsetIndex) supersets(k int32, wanted func(int32) bool) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		list := x.lists.Of(k)
		candidates := x.holders.Of(list[0])
		for _, item := range list {
			if len(x.holders.Of(item)) < len(candidates) {
				candidates = x.holders.Of(item)
			}
		}
		if !x.spend(len(list) + len(candidates)) {
			return
		}
		for _, other := range candidates {
			if other == k || x.signature[k]&^x.signature[other] != 0 || !wanted(other) {
				continue
			}
			contained, work := contains(x.lists.Of(other), list)
			if !x.spend(work) || contained && !yield(other) {
				return
			}
		}
	}
}

// contains reports whether sorted list a holds all of sorted list b, and how many items it looked at.
func contains(a, b []int32) (bool, int) {
	for k, item := range a {
		if len(b) == 0 || item > b[0] || len(a)-k < len(b) {
			return len(b) == 0, k
		}
		if item == b[0] {
			b = b[1:]
		}
	}
	return len(b) == 0, len(a)
}
