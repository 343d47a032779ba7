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
	"github.com/muster/muster/internal/tree"
)

// Part is an independent part of a model. The performers that presolve chose, together with a feasible team for each part, are a
// feasible team for the whole model. That team is optimal if each part's team is.
type Part struct {
	*model.Model
	Origin []int32 // by performer: its index in the whole model
}

// reducer is a model under reduction. A rule drops a performer by setting its capacity to 0, and a task by setting its need to 0.
// Both stay in the model's lists until the next rebuild, so rules must skip them.
type reducer struct {
	*model.Model
	ctx     context.Context
	origin  []int32
	chosen  []bool // by performer of the whole model: whether it is in every team from now on
	team    []bool // by performer of the whole model: whether it is in the caller's team (see Run)
	changed bool
	tally   tree.Tally
	budget  int64 // work left for the rules that compare lists

	sources [][]int32 // only under Traced, by task: the tasks of the whole model that were merged into it
}

// Run reduces a model. It returns the performers that it has chosen for the team, and the parts that are left, smallest first.
// When ctx ends it stops reducing and returns the same for the model as it then is.
//
// everyone is the filled network of the team of all performers, and is not read if the model lets work stay undone. If that
// network misses units, the reduced problem is to find the cheapest team that does as many units as everyone does.
//
// team flags the members of a known team, and Run updates it: a dropped member is replaced by a performer that is no worse.
func Run(ctx context.Context, m *model.Model, everyone *flow.Network, team []bool, off technique.Set, tally *tree.Tally) (chosen []int32, parts []Part) {
	r := newReducer(ctx, m, team)
	if !m.Partial() {
		r.removeShortage(everyone)
	}
	defer func() { tally.Add(r.tally) }()
	return r.reduce(off)
}

// Within is Run under decisions: it keeps only the teams that have every performer whom decide calls in, and none whom it calls
// out. The given team must obey the decisions.
func Within(m *model.Model, decide func(i int32) (in, out bool), team []bool, off technique.Set) (chosen []int32, parts []Part) {
	r := newReducer(context.Background(), m, team)
	for i := range m.M() {
		if in, out := decide(i); in {
			r.choose(i)
		} else if out {
			r.dropPerformer(i)
		}
	}
	return r.reduce(off | technique.Locality)
}

func newReducer(ctx context.Context, whole *model.Model, team []bool) *reducer {
	return &reducer{
		Model: editable(whole), ctx: ctx, origin: model.UpTo(whole.M()), chosen: slices.Clone(whole.Required), team: team,
		budget: 20_000_000 + 100*int64(whole.Pairs()),
	}
}

func (r *reducer) reduce(off technique.Set) (chosen []int32, parts []Part) {
	off |= r.applyTerms()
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
	copying := 50_000_000 + 5*int64(r.Pairs()) // a budget: how many more pairs the rebuilds may copy
	for round, quiet := 0, 0; quiet < len(rules) && round < mostRounds*len(rules) && copying > 0 && r.ctx.Err() == nil; round++ {
		r.changed = false
		rule, before := rules[round%len(rules)], r.Model
		if !off.Has(rule.Set) {
			rule.apply()
		}
		if quiet++; r.changed {
			quiet, copying = 0, copying-int64(r.Pairs())
			r.rebuild()
			r.tally.Count(rule.String()+".performers", int64(before.M()-r.M()))
			r.tally.Count(rule.String()+".tasks", int64(before.N()-r.N()))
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
	clone.Terms = m.On(model.UpTo(m.M()), model.UpTo(m.N()))
	return &clone
}

// choose puts performer i in the team. The performer stays in the model, required and free of cost, as long as its capacity
// matters.
func (r *reducer) choose(i int32) {
	if !r.Required[i] {
		r.chosen[r.origin[i]], r.Required[i], r.Cost[i], r.changed = true, true, 0, true
		for k := range r.Limits {
			l := &r.Limits[k]
			l.Spend[i], l.Most = 0, l.Most-l.Spend[i]
		}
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

// rebuild renumbers the model without its dropped performers and tasks, and lowers each capacity to what the performer can still
// take.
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

// extract returns the model that has only the given performers and tasks. Every task of those performers must be among the given
// tasks, or dropped. renumbered is scratch space, by task.
func (r *reducer) extract(performers, tasks, renumbered []int32) Part {
	pairs := 0
	for _, i := range performers {
		pairs += len(r.Tasks.Of(i))
	}
	for k, j := range tasks {
		renumbered[j] = int32(k)
	}
	m := &model.Model{
		Cost: model.Pick(r.Cost, performers), Capacity: model.Pick(r.Capacity, performers), Required: model.Pick(r.Required, performers),
		Need: model.Pick(r.Need, tasks), Share: model.Pick(r.Share, tasks), Tasks: model.NewLists(len(performers), pairs),
		Terms: r.On(performers, tasks),
	}
	for _, i := range performers {
		for _, j := range r.Tasks.Of(i) {
			if r.Need[j] > 0 {
				m.Tasks.Items = append(m.Tasks.Items, renumbered[j])
			}
		}
		m.Tasks.Close()
	}
	return Part{m.Index(), model.Pick(r.origin, performers)}
}
