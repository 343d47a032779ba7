package series

import (
	"context"
	"fmt"
	"math"

	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/problem"
)

// result returns the answer so far: the best team with the work assigned within its radius, or else the status unknown or
// infeasible.
func (b *bisection) result(ctx context.Context, gap float64) (*problem.Result, error) {
	if b.noTeamProof != nil {
		return b.infeasible(ctx)
	}
	reason := b.Stopped(ctx)
	if b.high == math.Inf(1) {
		return &problem.Result{Status: problem.Unknown, StopReason: reason, LowerBound: b.low, Team: []problem.Member{}}, nil
	}
	withOutsiders, inTeam := !b.isLarge() || b.in.Keep != nil && ctx.Err() == nil, model.Flags(int32(len(b.in.Performers)), b.team)
	in := b.within(b.high, func(i int32) bool { return withOutsiders || inTeam[i] }, b.pairsOfBest())
	result, err := b.assignWork(ctx, in)
	if err != nil {
		return nil, err
	}
	if result.Changes != nil && !withOutsiders {
		result.Changes.Fewest = len(result.Changes.Joined) == 0
	}
	result.Objective, result.LowerBound = new(problem.FiguresOf(in, result).Worst), min(b.low, b.high)
	if b.done(gap) {
		reason = problem.StopGap
	}
	if result.Status, result.StopReason = problem.Optimal, problem.StopProved; *result.Objective > result.LowerBound {
		result.Status, result.StopReason = problem.Feasible, reason
	}
	return result, nil
}

// pairsOfBest returns a function that lists a performer's tasks within the best radius. If the pairs of every task are listed
// already, it takes them from there: on a large map, that saves most of a second after Ctrl-C.
func (b *bisection) pairsOfBest() func(i int32) []link {
	if !b.isLargeMap() || len(b.active) < len(b.in.Tasks) || b.cutoff <= b.high {
		return func(i int32) []link { return b.tasksOf(i, b.high) }
	}
	byPerformer := make([][]link, len(b.in.Performers))
	for k, j := range b.active {
		for _, l := range b.links[k] {
			byPerformer[l.to] = append(byPerformer[l.to], link{j, l.distance})
		}
	}
	return func(i int32) []link { return byPerformer[i] }
}

// assignWork assigns the work of in, which has only the pairs within the best radius. If there is time, it runs a search
// from the best team. That search has nothing left to prove, but it drops spare members and may find a team that shares the
// work better. Otherwise the work goes to the best team as it is.
func (b *bisection) assignWork(ctx context.Context, in *problem.Instance) (*problem.Result, error) {
	team, fewest := b.team, false
	if ctx.Err() == nil {
		in.MaxTeam = b.limits.MaxTeam
		split := splitLargeTasks(in)
		result, err := b.solve(ctx, Step{Instance: split, Start: namesOf(b.in, b.team), Tick: func(int64) {}})
		if err != nil {
			return nil, err
		}
		if result.Objective != nil && *result.Objective == 0 {
			if split == in {
				return result, nil
			}
			team, fewest = teamOf(result.Performers(), b.byName), result.Changes != nil && result.Changes.Fewest
		}
	}
	in.MaxTeam, in.Budget = nil, nil // the team is known to be within the limits
	result, err := b.Assign(in, team, 0)
	if err == nil && fewest {
		result.Changes.Fewest = true
	}
	return result, err
}

// infeasible returns the result when there is no team at any radius. It gives the reason: a shortage, which no limits would
// mend, or a hint about how far the limits fall short.
func (b *bisection) infeasible(ctx context.Context) (*problem.Result, error) {
	if b.noTeamProof.Hint == lackOfCapacity {
		return b.noTeamProof, nil
	}
	// Activate every task, for the strongest hint. A large map keeps its active tasks, whose bound is valid too.
	for j := int32(0); j < int32(len(b.in.Tasks)) && !b.isLargeMap(); j++ {
		b.add(j)
	}
	limits, result := b.limits, &problem.Result{Status: problem.Infeasible, StopReason: problem.StopProved, Team: []problem.Member{}}
	b.limits.Budget = nil
	if b.limits.MaxTeam == nil {
		b.limits = limits
	}
	step := b.probeStep(math.Inf(1))
	step.Target, step.Brief = nil, true
	least, err := b.solve(context.WithoutCancel(ctx), step)
	if err != nil {
		return nil, err
	}
	if limits.MaxTeam == nil || limits.Budget == nil {
		least.LowerBound = max(least.LowerBound, b.noTeamProof.LowerBound)
	}
	switch needed := decimal.String(least.LowerBound); {
	case least.Shortage != nil:
		result.Shortage = least.Shortage
	case limits.MaxTeam == nil:
		result.Hint = fmt.Sprintf("A budget of at least %s is needed at any radius.", needed)
	case least.LowerBound > float64(*limits.MaxTeam):
		result.Hint = fmt.Sprintf("At least %s are needed at any radius.", needed)
	default:
		result.Hint = fmt.Sprintf("At any radius, a team of at most %d costs more than %s.", *limits.MaxTeam, decimal.String(*limits.Budget))
	}
	return result, nil
}
