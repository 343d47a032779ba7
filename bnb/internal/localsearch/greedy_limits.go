package localsearch

import (
	"cmp"
	"container/heap"
	"context"
	"iter"
	"slices"

	"github.com/muster/muster/bnb/internal/flow"
	"github.com/muster/muster/bnb/internal/model"
)

// GreedyWithLimits is Greedy for a coupled model. If those given are a valid team, it is no worse; if the model has limits and
// minimises cost, they must be. It keeps adding whoever takes the most weight for what it spends.
func GreedyWithLimits(ctx context.Context, m *model.Model, given func(i int32) bool) (team []int32) {
	team = slices.DeleteFunc(model.UpTo(m.M()), func(i int32) bool { return !given(i) && !m.Required[i] })
	if !m.MinimisesUndone {
		if _, valid := flow.NewWeighted(m).Objective(team); valid {
			return team
		}
	} else if !m.Affords(team) {
		team = slices.DeleteFunc(team, func(i int32) bool { return !m.Required[i] })
	}
	h, isMember := newHaul(m), make([]bool, m.M())
	for _, i := range team {
		h.take(i, true)
		isMember[i] = true
	}
	for i := range bestFirst(ctx, m.M(), isMember, h.worth) {
		if h.undone <= m.MostUndone {
			break
		}
		h.take(i, true)
		team = append(team, i)
	}
	if !m.MinimisesUndone && h.undone > m.MostUndone { // the rest needs hand-overs
		return model.UpTo(m.M())
	}
	slices.Sort(team)
	return team
}

// bestFirst yields the outsiders, always the one who is now worth most, until nobody is worth anything or ctx ends. Worth
// must only fall, so that an offer that is still the best when renewed is the best.
func bestFirst(ctx context.Context, count int32, isMember []bool, worth func(i int32) float64) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		queue := make(byWorth, count)
		for i := range count {
			if !isMember[i] {
				queue[i] = offer{i, worth(i)}
			}
		}
		for heap.Init(&queue); len(queue) > 0 && queue[0].worth > 0 && ctx.Err() == nil; heap.Fix(&queue, 0) {
			if now := worth(queue[0].performer); now < queue[0].worth {
				queue[0].worth = now
			} else if queue[0].worth = 0; !yield(queue[0].performer) {
				return
			}
		}
	}
}

// haul is an assignment without hand-overs.
type haul struct {
	*model.Model
	missing, used []int64
	undone        int64
	tasks         []int32
}

func newHaul(m *model.Model) *haul {
	return &haul{Model: m, missing: slices.Clone(m.Need), undone: m.TotalWeight(), used: make([]int64, len(m.Limits))}
}

// worth is 0 for a performer who does not fit.
func (h *haul) worth(i int32) float64 {
	size := float64(h.Cost[i]) + 1e-12
	for k, l := range h.Limits {
		if h.used[k]+l.Spend[i] > l.Most {
			return 0
		}
		size += float64(l.Spend[i]) / float64(max(l.Most, 1))
	}
	return float64(h.take(i, false)) / size
}

// take returns the weight that performer i can take, heaviest first, and may let it.
func (h *haul) take(i int32, forReal bool) (weight int64) {
	room, tasks := h.Capacity[i], h.Tasks.Of(i)
	if room < h.Offer(i) {
		h.tasks = slices.DeleteFunc(append(h.tasks[:0], tasks...), func(j int32) bool { return h.missing[j] == 0 })
		slices.SortFunc(h.tasks, func(a, b int32) int { return cmp.Compare(h.Weight[b], h.Weight[a]) })
		tasks = h.tasks
	}
	for _, j := range tasks {
		units := min(room, h.missing[j], h.Share[j])
		if room, weight = room-units, weight+units*h.Weight[j]; forReal {
			h.missing[j], h.undone = h.missing[j]-units, h.undone-units*h.Weight[j]
		}
	}
	for k := 0; forReal && k < len(h.Limits); k++ {
		h.used[k] += h.Limits[k].Spend[i]
	}
	return weight
}
