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
	g, isMember := newGreedyAssignment(m), make([]bool, m.M())
	for _, i := range team {
		g.take(i, true)
		isMember[i] = true
	}
	for i := range bestFirst(ctx, m.M(), isMember, g.worth) {
		if g.undone <= m.MostUndone {
			break
		}
		g.take(i, true)
		team = append(team, i)
	}
	if !m.MinimisesUndone && g.undone > m.MostUndone { // the rest needs hand-overs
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
				queue[i] = candidate{i, worth(i)}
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
type greedyAssignment struct {
	*model.Model
	missing, used []int64
	undone        int64
	tasks         []int32
}

func newGreedyAssignment(m *model.Model) *greedyAssignment {
	return &greedyAssignment{Model: m, missing: slices.Clone(m.Need), undone: m.TotalWeight(), used: make([]int64, len(m.Limits))}
}

// worth is 0 for a performer who does not fit.
func (g *greedyAssignment) worth(i int32) float64 {
	size := float64(g.Cost[i]) + 1e-12
	for k, l := range g.Limits {
		if g.used[k]+l.Spend[i] > l.Most {
			return 0
		}
		size += float64(l.Spend[i]) / float64(max(l.Most, 1))
	}
	return float64(g.take(i, false)) / size
}

// take returns the weight that performer i can take, heaviest first, and may let it.
func (g *greedyAssignment) take(i int32, commit bool) (weight int64) {
	room, tasks := g.Capacity[i], g.Tasks.Of(i)
	if room < g.Offer(i) {
		g.tasks = slices.DeleteFunc(append(g.tasks[:0], tasks...), func(j int32) bool { return g.missing[j] == 0 })
		slices.SortFunc(g.tasks, func(a, b int32) int { return cmp.Compare(g.Weight[b], g.Weight[a]) })
		tasks = g.tasks
	}
	for _, j := range tasks {
		units := min(room, g.missing[j], g.Share[j])
		if room, weight = room-units, weight+units*g.Weight[j]; commit {
			g.missing[j], g.undone = g.missing[j]-units, g.undone-units*g.Weight[j]
		}
	}
	for k := 0; commit && k < len(g.Limits); k++ {
		g.used[k] += g.Limits[k].Spend[i]
	}
	return weight
}
