package presolve

import (
	"iter"
	"slices"

	"github.com/muster/muster/bnb/internal/model"
)

// dropDominatedTasks drops task k if every team that does some task j can do k as well. That is so if all of j's performers can
// do k, none of their capacities can bind, and j needs at least as many performers as k.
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

// capacitated says of each task whether any of its performers has a capacity that can bind.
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

// dropDominatedPerformers drops performer b if some performer a can replace it in every team. That is so if a can do all of b's
// tasks, costs and spends no more, and has a capacity that cannot bind, and if none of b's tasks needs a second performer.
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

// Precedence returns, for each performer b, some performers a that the search may require in every team that has b. Where the
// performers are kinds, it may require all members of a in every team that has any member of b.
//
// Each such a can do all of b's tasks, has no less capacity, and costs and spends no more, so it can replace b in a team that
// lacks a. Of two equal performers the one with the lower index precedes. The order has no cycle, so a series of such
// replacements ends, and some optimal team obeys all the precedences at once.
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
	lists, holders *model.Lists // holders is the transpose of lists: by item, the lists that have it
	signature      []uint64     // by list: bit (item mod 64) is set for each of its items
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
