package localsearch

import (
	"container/heap"
	"context"

	"github.com/muster/muster/bnb/internal/flow"
	"github.com/muster/muster/bnb/internal/model"
)

// Greedy returns a valid team for a feasible model. It starts from the given and the required performers, and keeps adding the
// performer who takes the most undone units for its cost. It returns nil if ctx ends first.
func Greedy(ctx context.Context, m *model.Model, given func(i int32) bool) (team []int32) {
	network := flow.New(m)
	stop := func() bool { return ctx.Err() != nil }
	done := make([]uint64, m.N()/64+1) // a bit for each task known to be done; unlike the network, this fits in the cache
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
	// Lazy evaluation: a performer's worth only falls as the team grows. So if the top of the heap keeps its worth when that is
	// recomputed, it is the best, and the others need not be recomputed.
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
	// The remaining units need augmenting paths. Try those within the team first, and then with every performer added.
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

// byWorth is a heap of fixed size, with the candidate of the highest worth on top.
type byWorth []candidate

func (q byWorth) Len() int           { return len(q) }
func (q byWorth) Less(a, b int) bool { return q[a].worth > q[b].worth }
func (q byWorth) Swap(a, b int)      { q[a], q[b] = q[b], q[a] }
func (byWorth) Push(any)             {}
func (byWorth) Pop() any             { return nil }
