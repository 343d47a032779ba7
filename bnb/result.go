package bnb

import (
	"cmp"
	"context"
	"errors"

	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/internal/tree"
	"github.com/muster/muster/problem"
)

var errUnverified = errors.New("internal error: the search's answer failed verification; please report this instance")

// Stopped says why a search stopped when its context ended.
func Stopped(ctx context.Context) problem.StopReason {
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		return problem.StopTimeLimit
	}
	return problem.StopInterrupted
}

// Unknown returns the result of a search that stopped before it had a team.
func Unknown(reason problem.StopReason) *problem.Result {
	return &problem.Result{Status: problem.Unknown, StopReason: reason, Team: []problem.Member{}}
}

// Outcome is how far a search has come.
type Outcome struct {
	Plan  *Presolved  // the presolved job that was searched
	Teams []tree.Team // the best team of each of its parts
	tree.Summary
	// Work is the work that the search has done. Answer spends a share of that on looking for an equally good team that shares
	// the tasks better. If Work is negative, Answer does not look.
	Work   int64              // so far; a share of it goes to finding a team that shares the work better. None does if it is negative
	Reason problem.StopReason // used if the teams are not proved optimal
}

// Answer shares the work among an outcome's team, and returns the result. It uses the model as it was before presolve, and
// fails unless the team does there what the outcome claims. If ctx ends first, the plan of who does what is valid but may not
// be the best.
func (job *Job) Answer(ctx context.Context, o Outcome) (*problem.Result, error) {
	if o.Plan.infeasible {
		return job.infeasible()
	}
	m, claimed := job.model, cmp.Or(o.Plan.first, &firstSearch{Objective: o.Cost, Bound: o.Bound})
	plan := job.share(ctx, o)
	result := &problem.Result{
		Status: problem.Feasible, StopReason: o.Reason, Minimised: job.instance.Minimised(), Team: []problem.Member{}, Stats: problem.Stats{Nodes: o.Nodes},
	}
	var members []int32
	for k, i := range plan.Team {
		// A performer who is free, or whose cost is not minimised, is left out if it stays idle.
		if member := m.LiftMember(i, plan.Units[k]); len(member.Tasks) > 0 || m.Cost[i] > 0 || job.instance.Performers[i].Required {
			result.Team, members = append(result.Team, member), append(members, i)
		}
	}
	objective, enough := model.Sum(m.Prices, members), plan.Undone <= m.MostUndone+o.Plan.missing
	if m.MinimisesUndone {
		objective, enough = plan.Undone, m.Affords(members)
	}
	if !enough || objective > claimed.Objective || objective < claimed.Bound {
		return nil, errUnverified
	}
	result.Unassigned = m.LiftUnassigned(plan.Missing)
	result.Objective, result.LowerBound = new(m.LiftObjective(objective)), m.LiftObjective(claimed.Bound)
	if result.Cost = new(m.LiftCost(members)); claimed.Bound == objective {
		result.Status, result.StopReason = problem.Optimal, problem.StopProved
	}
	job.describe(result, plan.Optimal, o.Plan.first != nil && o.Cost == o.Bound)
	return result, nil
}

// describe adds the figures of a result's plan. optimal says that no plan for this team is better, and fewest that no team of
// this objective has fewer newcomers.
func (job *Job) describe(r *problem.Result, optimal, fewest bool) {
	r.Assignment = &problem.Assignment{Goal: job.instance.Goal(), Optimal: optimal}
	if r.Assignment.Goal == problem.AnyWay && job.instance.Keep == nil {
		return
	}
	figures := problem.FiguresOf(job.instance, r)
	if r.Assignment.Value, r.Changes = figures.Value(r.Assignment.Goal), figures.Changes; r.Changes != nil {
		r.Changes.Fewest = fewest || len(r.Changes.Joined) == 0
	}
}
