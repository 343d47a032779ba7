package bnb

import (
	"cmp"
	"context"
	"slices"

	"github.com/muster/muster/bnb/internal/assign"
	"github.com/muster/muster/bnb/internal/flow"
	"github.com/muster/muster/bnb/internal/technique"
	"github.com/muster/muster/problem"
)

// share returns who does what, in the outcome's team or in one that is no worse and shares the work better.
func (job *Job) share(ctx context.Context, o Outcome) *assign.Plan {
	const leastWork, share = 3_000_000, 20 // swaps get some 10 ms, plus a twentieth of the search's work
	in, m, team := job.instance, job.model, o.Plan.team(o.Teams)
	hasGoal := in.Goal() != problem.AnyWay || in.Keep != nil
	weighs := m.Partial() || o.Plan.missing > 0 && slices.ContainsFunc(in.Tasks, func(t problem.Task) bool { return t.Weight != nil })
	if !hasGoal && !weighs {
		return job.shareAnyWay(team)
	}
	stop := func() bool { return ctx.Err() != nil }
	sharer := assign.New(in, m, stop)
	lean := func(team []int32) []int32 {
		if !m.MinimisesUndone {
			return team
		}
		needed, _ := flow.WithoutSpare(m.Model, job.dearestFirst(team), func(i int32) bool { return in.Performers[i].Required }, flow.AsNow, stop)
		return slices.Sorted(slices.Values(needed))
	}
	// Spare members go first, since the best plan may take all the time that is left.
	plan := sharer.PlanFor(lean(team))
	if hasGoal && o.Work >= 0 && !o.Plan.settings.Off.Has(technique.Swaps) {
		if better := sharer.Improve(plan, func(i int32) bool { return m.Required[i] }, leastWork+o.Work/share); better != plan {
			if needed := lean(better.Team); len(needed) < len(better.Team) {
				return sharer.PlanFor(needed)
			}
			return better
		}
	}
	return plan
}

// dearestFirst returns a team in the order in which spare members should leave: newcomers first, and then the most costly.
func (job *Job) dearestFirst(team []int32) []int32 {
	m := job.model
	return slices.SortedStableFunc(slices.Values(team), func(a, b int32) int {
		return cmp.Or(cmp.Compare(m.Newcomer[b], m.Newcomer[a]), cmp.Compare(m.Prices[b], m.Prices[a]))
	})
}

// shareAnyWay shares the work by one maximum flow, for a job without a goal. Members who cost something or are required get
// work first, so that a free performer works only where it is needed.
func (job *Job) shareAnyWay(team []int32) *assign.Plan {
	network, inTeam := flow.New(job.model.Model), job.flag(team)
	network.Become(func(i int32) bool {
		return inTeam[i] && (job.model.Prices[i] > 0 || job.instance.Performers[i].Required)
	})
	if !network.Fill() {
		network.Become(func(i int32) bool { return inTeam[i] })
		network.Fill()
	}
	plan := &assign.Plan{Team: team, Optimal: true, Undone: network.Missing()}
	if plan.Undone > 0 {
		for j := range job.model.N() {
			plan.Missing = append(plan.Missing, network.MissingOf(j))
		}
	}
	for _, i := range team {
		plan.Units = append(plan.Units, network.UnitsOf(i))
	}
	return plan
}
