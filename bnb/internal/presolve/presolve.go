// Package presolve shrinks a feasible model without changing its optimum, and splits it into parts.
//
// The textbook set-cover rules are wrong with capacities: two identical performers of capacity 1 and
// two tasks need both. Each rule here says why it holds.
package presolve

import (
	"context"
	"slices"

	"github.com/muster/muster/bnb/internal/flow"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/bnb/internal/technique"
)

// Part is an independent piece of a model. The chosen performers and a feasible team for each part
// together are a feasible team for the whole, and an optimal one if each is.
type Part struct {
	*model.Model
	Origin []int32 // each performer's index in the whole
}

// reducer is a model under reduction. A performer of capacity 0 and a task of need 0 are gone.
// Rules read the lists of the last rebuild, so they must skip what is gone.
type reducer struct {
	*model.Model
	ctx     context.Context
	origin  []int32
	chosen  []bool // by index in the whole
	kept    []bool // likewise
	changed bool
	budget  int64 // work left for the rules that compare lists
}

// Run reduces the model of a filled network that holds all performers. If units are missing, it poses
// the problem of assigning as many as possible. It returns the performers that it puts in the team,
// and the parts, smallest first. When ctx ends it returns what it has. A team of kept performers stays a team.
func Run(ctx context.Context, everyone *flow.Network, kept []bool, off technique.Set) (chosen []int32, parts []Part) {
	whole := everyone.Model
	r := &reducer{
		Model: editable(whole), ctx: ctx, origin: make([]int32, whole.M()), chosen: slices.Clone(whole.Required), kept: kept,
		budget: 20_000_000 + 100*int64(whole.Pairs()),
	}
	for i := range r.origin {
		r.origin[i] = int32(i)
	}
	r.settleShortage(everyone)
	if r.rebuild(); !off.Has(technique.Locality) {
		r.localise()
	}
	rules := []struct {
		technique.Set
		apply func()
	}{
		{technique.Force, r.force},
		{technique.Absorb, r.absorb},
		{technique.MergeTasks, r.mergeTasks},
		{technique.DominatedTasks, r.dropDominatedTasks},
		{technique.DominatedPerformers, r.dropDominatedPerformers},
	}
	const mostRounds = 50
	copying := 50_000_000 + 5*int64(whole.Pairs()) // pairs that rebuilds may still copy
	for round, quiet := 0, 0; quiet < len(rules) && round < mostRounds*len(rules) && copying > 0 && ctx.Err() == nil; round++ {
		r.changed = false
		if rule := rules[round%len(rules)]; !off.Has(rule.Set) {
			rule.apply()
		}
		if quiet++; r.changed {
			quiet, copying = 0, copying-int64(r.Pairs())
			r.rebuild()
		}
	}
	for i, isChosen := range r.chosen {
		if isChosen {
			chosen = append(chosen, int32(i))
		}
	}
	return chosen, r.split(!off.Has(technique.Components))
}

func editable(m *model.Model) *model.Model {
	clone := *m
	clone.Cost, clone.Capacity, clone.Required = slices.Clone(m.Cost), slices.Clone(m.Capacity), slices.Clone(m.Required)
	clone.Need, clone.Share = slices.Clone(m.Need), slices.Clone(m.Share)
	return &clone
}

// choose puts performer i in the team. It stays in the model, free of cost, while its capacity matters.
func (r *reducer) choose(i int32) {
	if !r.Required[i] {
		r.chosen[r.origin[i]], r.Required[i], r.Cost[i], r.changed = true, true, 0, true
	}
}

func (r *reducer) dropPerformer(i int32) { r.Capacity[i], r.changed = 0, true }
func (r *reducer) dropTask(j int32)      { r.Need[j], r.changed = 0, true }

// spend charges work to the budget and reports whether the rule may go on.
func (r *reducer) spend(work int) bool {
	const workBetweenPolls = 1 << 20
	before := r.budget
	if r.budget -= int64(work); before/workBetweenPolls != r.budget/workBetweenPolls && r.ctx.Err() != nil {
		r.budget = 0
	}
	return r.budget > 0
}

// rebuild removes what is gone, and clamps capacities anew.
func (r *reducer) rebuild() {
	var performers, tasks []int32
	for j := range r.N() {
		if r.Need[j] > 0 {
			tasks = append(tasks, j)
		}
	}
	for i := range r.M() {
		if r.Capacity[i] > 0 && slices.ContainsFunc(r.Tasks.Of(i), func(j int32) bool { return r.Need[j] > 0 }) {
			performers = append(performers, i)
		}
	}
	part := r.extract(performers, tasks, make([]int32, r.N()))
	r.Model, r.origin = part.Model, part.Origin
}

// extract returns the model on the given performers and tasks. Every task of those performers must
// be among them, or gone. renumbered is scratch space, by task.
func (r *reducer) extract(performers, tasks, renumbered []int32) Part {
	pairs := 0
	for _, i := range performers {
		pairs += len(r.Tasks.Of(i))
	}
	for k, j := range tasks {
		renumbered[j] = int32(k)
	}
	m := &model.Model{
		Cost: pick(r.Cost, performers), Capacity: pick(r.Capacity, performers), Required: pick(r.Required, performers),
		Need: pick(r.Need, tasks), Share: pick(r.Share, tasks), Tasks: model.NewLists(len(performers), pairs),
	}
	for _, i := range performers {
		for _, j := range r.Tasks.Of(i) {
			if r.Need[j] > 0 {
				m.Tasks.Items = append(m.Tasks.Items, renumbered[j])
			}
		}
		m.Tasks.Close()
	}
	return Part{m.Index(), pick(r.origin, performers)}
}

func pick[T any](values []T, indices []int32) []T {
	picked := make([]T, len(indices))
	for k, index := range indices {
		picked[k] = values[index]
	}
	return picked
}
