package localsearch

import (
	"container/heap"
	"context"

	"github.com/muster/muster/bnb/internal/flow"
	"github.com/muster/muster/bnb/internal/model"
)

// Greedy returns a team for a feasible model: to those given, it keeps adding whoever takes the most units
// for the price. It returns nil if ctx ends first.
func Greedy(ctx context.Context, m *model.Model, given func(i int32) bool) (team []int32) {
	network := flow.New(m)
	stop := func() bool { return ctx.Err() != nil }
	done := make([]uint64, m.N()/64+1) // a bit for each task that is known to be, which unlike the network fits in the cache
	worth := func(i int32) float64 {
		var units int64
		for _, j := range m.Tasks.Of(i) {
			if done[j>>6]>>(j&63)&1 != 0 {
				continue
			}
			if missing := network.MissingOf(j); missing == 0 {
				done[j>>6] |= 1 << (j & 63)
			} else if units += min(missing, m.Share[j]); units >= m.Capacity[i] {
				break
			}
		}
		return float64(min(units, m.Capacity[i])) / float64(max(m.Cost[i], 1))
	}
	if network.Become(func(i int32) bool { return m.Required[i] || given(i) }); !network.FillUntil(stop) {
		return nil
	}
	var queue byWorth
	for i := range m.M() {
		if !network.Has(i) {
			queue = append(queue, candidate{i, worth(i)})
		}
	}
	// Worth only falls, so an offer that is still the best when renewed is the best.
	for heap.Init(&queue); len(queue) > 0 && queue[0].worth > 0 && network.Missing() > 0; {
		if stop() {
			return nil
		}
		if now := worth(queue[0].performer); now < queue[0].worth {
			queue[0].worth = now
		} else {
			network.Add(queue[0].performer)
			queue[0].worth = 0
		}
		heap.Fix(&queue, 0)
	}
	// What is left needs hand-overs: first within the team, then to anyone.
	if network.FillUntil(stop) && network.Missing() > 0 {
		network.Become(func(int32) bool { return true })
		network.FillUntil(stop)
	}
	for i := range m.M() {
		if network.Missing() == 0 && (network.Load(i) > 0 || m.Required[i]) {
			team = append(team, i)
		}
	}
	return team
}

type candidate struct {
	performer int32
	worth     float64
}

// byWorth is a heap of fixed size with the best offer first.
type byWorth []candidate

func (q byWorth) Len() int           { return len(q) }
func (q byWorth) Less(a, b int) bool { return q[a].worth > q[b].worth }
func (q byWorth) Swap(a, b int)      { q[a], q[b] = q[b], q[a] }
func (byWorth) Push(any)             {}
func (byWorth) Pop() any             { return nil }
