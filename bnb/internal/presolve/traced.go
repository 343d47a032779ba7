package presolve

import (
	"cmp"
	"context"
	"slices"

	"github.com/muster/muster/bnb/internal/flow"
	"github.com/muster/muster/bnb/internal/model"
)

// Trace is the record of a presolve that is simple enough for a certificate to justify. It only chooses performers whom a Hall
// row forces, and drops or merges tasks. So a part's Hall row for a set of tasks equals the whole model's Hall row for the
// Sources of those tasks together with the Stuck tasks.
type Trace struct {
	Stuck  []int32 // the tasks that cannot all be done
	Forced []Forced
	Parts  []TracedPart // smallest first
}

// Forced records that Hall's condition for Tasks, together with the trace's stuck tasks, fails without any one of Performers.
type Forced struct{ Tasks, Performers []int32 }

// TracedPart is a part together with the origin of its tasks.
type TracedPart struct {
	Part
	Sources [][]int32 // by task: the tasks of the whole model that were merged into it
}

// Traced reduces a model without changing its optimum, and records how. The network everyone is as for Run.
func Traced(m *model.Model, everyone *flow.Network) (t Trace) {
	r := newReducer(context.Background(), m, nil)
	for j := range r.N() {
		r.sources = append(r.sources, []int32{j})
	}
	if !m.Partial() {
		r.traceShortage(everyone, &t)
		r.traceForce(&t)
	}
	const mostRounds = 10
	for round := 0; round == 0 || r.changed && round < mostRounds; round++ {
		r.changed = false
		r.dropServedTasks()
		if r.rebuildTraced(); !m.Partial() {
			r.mergeTasks()
			r.rebuildTraced()
			r.dropDominatedTasks()
			r.rebuildTraced()
		}
	}
	t.Parts = r.splitTraced()
	return t
}

func (r *reducer) traceShortage(everyone *flow.Network, t *Trace) {
	before := slices.Clone(r.Required)
	r.removeShortage(everyone)
	t.Stuck = slices.DeleteFunc(model.UpTo(r.N()), func(j int32) bool { return r.Need[j] > 0 })
	if chosen := slices.DeleteFunc(model.UpTo(r.M()), func(i int32) bool { return r.Required[i] == before[i] }); len(chosen) > 0 {
		t.Forced = append(t.Forced, Forced{Performers: chosen})
	}
}

// traceForce chooses the same performers as force and records why, but changes no capacity and drops no task.
func (r *reducer) traceForce(t *Trace) {
	for j := range r.N() {
		surplus, forced := -r.Need[j], Forced{Tasks: r.sources[j]}
		for _, i := range r.Performers().Of(j) {
			surplus += min(r.Capacity[i], r.Share[j])
		}
		for _, i := range r.Performers().Of(j) {
			if !r.Required[i] && min(r.Capacity[i], r.Share[j]) > surplus {
				r.choose(i)
				forced.Performers = append(forced.Performers, i)
			}
		}
		if forced.Performers != nil {
			t.Forced = append(t.Forced, forced)
		}
	}
}

// dropServedTasks drops the tasks that weigh nothing, and the tasks that are done in full by chosen performers whose capacities
// cannot bind.
func (r *reducer) dropServedTasks() {
	short := slices.Clone(r.Need)
	for i := range r.M() {
		if r.Required[i] && r.Capacity[i] >= r.Offer(i) {
			for _, j := range r.Tasks.Of(i) {
				short[j] -= r.Share[j]
			}
		}
	}
	for j := range r.N() {
		if short[j] <= 0 || r.Partial() && r.Weight[j] == 0 {
			r.dropTask(j)
		}
	}
}

func (r *reducer) traceMerge(into, j int32) {
	if r.sources != nil {
		r.sources[into] = append(r.sources[into], r.sources[j]...)
	}
}

func (r *reducer) rebuildTraced() {
	r.sources = model.Pick(r.sources, slices.DeleteFunc(model.UpTo(r.N()), func(j int32) bool { return r.Need[j] == 0 }))
	r.rebuild()
}

func (r *reducer) splitTraced() (parts []TracedPart) {
	if r.Coupled() && r.N() > 0 {
		return []TracedPart{{Part{r.Model, r.origin}, r.sources}}
	}
	renumbered := make([]int32, r.N())
	for performers, tasks := range r.components() {
		slices.Sort(performers)
		slices.Sort(tasks)
		parts = append(parts, TracedPart{r.extract(performers, tasks, renumbered), model.Pick(r.sources, tasks)})
	}
	slices.SortStableFunc(parts, func(a, b TracedPart) int { return cmp.Compare(a.Pairs(), b.Pairs()) })
	return parts
}
