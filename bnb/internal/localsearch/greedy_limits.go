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

// GreedyWithLimits is Greedy for a model with limits or with work that may stay undone. It keeps adding the performer who takes
// the most weight for its cost and its share of the limits.
//
// If the given performers are a valid team, the result is no worse. If the model has limits and minimises cost, the given
// performers must be a valid team.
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
	if !m.MinimisesUndone && g.undone > m.MostUndone { // the greedy assignment falls short, so fall back on the team of everyone
		return model.UpTo(m.M())
	}
	slices.Sort(team)
	return team
}

// bestFirst yields the outsiders one by one, each time the one of the highest current worth, until no worth is positive or ctx
// ends. A performer's worth must never rise, because only the top of the heap is recomputed.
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

// greedyAssignment assigns units to each member as it joins, and never moves them afterwards. So its undone weight is an upper
// bound on the least that the team must leave undone.
type greedyAssignment struct {
	*model.Model
	missing, used []int64
	undone        int64
	tasks         []int32
}

func newGreedyAssignment(m *model.Model) *greedyAssignment {
	return &greedyAssignment{Model: m, missing: slices.Clone(m.Need), undone: m.TotalWeight(), used: make([]int64, len(m.Limits))}
}

// worth returns the weight that performer i would take, divided by its cost plus its shares of the limits. It is 0 if adding the
// performer would break a limit.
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

// take returns the weight of the undone units that performer i can take, heaviest first. If commit is true, it also assigns those
// units and charges the performer to the limits.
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
