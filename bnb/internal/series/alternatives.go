package series

import (
	"cmp"
	"context"
	"slices"

	"github.com/muster/muster/bnb/internal/flow"
	"github.com/muster/muster/bnb/internal/lower"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/problem"
)

// ranking lists the minimal teams in order of cost, by Lawler's method. A team is minimal if dropping any member who is not
// required would leave too much work undone.
//
// No minimal team contains another. So once the team {a, b, c} is listed, every other minimal team falls into exactly one of
// three subproblems: without a; with a and without b; with a and b and without c. The open subproblems always partition the
// minimal teams that are not yet listed. Each is solved as an ordinary instance, of which only one cheapest team is needed,
// so presolve is free to discard equally good teams.
type ranking struct {
	*Series
	in         *problem.Instance
	whole      *lower.Whole
	byName     map[string]int32
	mostUndone int64 // the most work that a team may leave undone
	open       []subproblem
	listed     [][]int32
	stopped    bool // time ran out or a search was stopped, so the ranking is unfinished
}

// subproblem is the set of teams that contain every performer of with and none of without. None of those teams costs less
// than bound.
type subproblem struct {
	with, without []int32
	bound         float64
	team          []int32 // a cheapest team, once the subproblem is solved
	solved, tried bool
}

// Alternatives returns a cheapest team, together with the in.Alternatives cheapest minimal teams and the essential
// performers, who are in every cheapest team. If the first team is not proved optimal, it is the only one listed, and the
// result is marked as unfinished.
func (s *Series) Alternatives(ctx context.Context, in *problem.Instance, start []string, gap float64) (*problem.Result, error) {
	whole, err := lower.Of(in)
	if err != nil {
		return nil, err
	}
	plain := *in
	plain.Alternatives = 0
	result, err := s.solveOrFallBack(ctx, Step{Instance: &plain, Start: start, Gap: gap})
	if err != nil || result.Objective == nil {
		return result, err
	}
	r := &ranking{Series: s, in: &plain, whole: whole, byName: numbersByName(in), mostUndone: whole.MostUndone}
	if !whole.Partial() {
		r.mostUndone = unassigned(result)
	}
	team := r.minimal(teamOf(result.Performers(), r.byName), nil)
	if len(team) < len(result.Team) {
		reason := result.StopReason
		if result, err = s.Assign(&plain, team, result.LowerBound); err != nil {
			return nil, err
		}
		result.StopReason = cmp.Or(result.StopReason, reason)
	}
	r.listed, result.Essential, result.Unfinished = [][]int32{team}, []string{}, true
	if result.Status == problem.Optimal && !r.stopped {
		r.partition(subproblem{bound: *result.Objective}, team)
		if err := r.list(ctx, in.Alternatives); err != nil {
			return nil, err
		}
		essential, err := r.essential(ctx)
		if err != nil {
			return nil, err
		}
		result.Essential, result.Unfinished = namesOf(in, essential), r.stopped
	}
	for _, team := range r.listed {
		result.Alternatives = append(result.Alternatives, problem.Alternative{Cost: r.costOf(team), Performers: namesOf(in, team)})
	}
	result.Stats.Nodes = s.nodes
	return result, nil
}

func unassigned(r *problem.Result) (units int64) {
	for _, left := range r.Unassigned {
		units += int64(left)
	}
	return units
}

func (r *ranking) costOf(team []int32) float64 {
	return decimal.Float(model.Sum(r.whole.Prices, team), r.whole.Places)
}

// minimal drops from a team the members that it can do without, but keeps required performers and those in kept. If time
// runs out first, some spare members may remain, and the ranking is marked as stopped.
func (r *ranking) minimal(team, kept []int32) []int32 {
	isKept := r.flag(kept)
	rest, finished := flow.WithoutSpare(r.whole.Model, team, func(i int32) bool { return r.in.Performers[i].Required || isKept[i] }, r.mostUndone, r.Late)
	r.stopped = r.stopped || !finished
	return rest
}

func (r *ranking) flag(team []int32) []bool { return model.Flags(r.whole.M(), team) }

// partition opens subproblems that together hold the teams of the subproblem of, except those that contain the given minimal
// team. There is one for each member of the team that is neither required nor in of.with.
func (r *ranking) partition(of subproblem, team []int32) {
	// Each new subproblem requires the members before the one that it excludes, so their with lists are prefixes of one
	// slice.
	with, isFixed := slices.Grow(slices.Clone(of.with), len(team)), r.flag(of.with)
	for _, i := range team {
		if !r.in.Performers[i].Required && !isFixed[i] {
			r.open = append(r.open, subproblem{with: slices.Clip(with), without: append(slices.Clip(of.without), i), bound: of.bound})
			with = append(with, i)
		}
	}
}

// list adds teams to r.listed, cheapest first, until it has count of them, none is left, or the ranking is stopped.
func (r *ranking) list(ctx context.Context, count int) error {
	for len(r.listed) < count && len(r.open) > 0 && !r.stopped {
		// Take the subproblem with the lowest bound. Among equals prefer a solved one, and then the newest, which has the
		// most members fixed and so is the quickest to solve.
		k := 0
		for x, s := range r.open {
			if s.bound < r.open[k].bound || s.bound == r.open[k].bound && (s.solved || !r.open[k].solved) {
				k = x
			}
		}
		s := r.open[k]
		if r.open = slices.Delete(r.open, k, k+1); s.solved {
			team := r.minimal(s.team, nil)
			if r.stopped { // the team may not be minimal, so its subproblem stays open
				r.open = append(r.open, s)
			} else if r.partition(s, team); len(team) == len(s.team) {
				r.listed = append(r.listed, team)
			}
			continue
		}
		possible, err := r.search(ctx, &s)
		if err != nil {
			return err
		}
		if possible {
			r.open = append(r.open, s)
		}
	}
	return nil
}

// search works on a subproblem, and reports whether it may hold a team. The first call asks only whether a team reaches the
// subproblem's bound, and may just raise the bound. A later call solves the subproblem. Each call tries a brief search
// before a long one.
func (r *ranking) search(ctx context.Context, s *subproblem) (possible bool, err error) {
	if ctx.Err() != nil {
		r.stopped = true
		return true, nil //nolint:nilerr // the end of ctx is a reason to stop, not a failure
	}
	in := *r.in
	in.Performers, in.Assign = slices.Clone(in.Performers), problem.AnyWay
	for _, i := range s.with {
		in.Performers[i].Required = true
	}
	for _, i := range s.without {
		in.Performers[i].Excluded = true
	}
	least := r.costOf(r.listed[0])
	step := Step{Instance: &in, Start: namesOf(r.in, r.listed[0]), Brief: true, Tick: func(nodes int64) { r.Show(least, least, r.nodes+nodes) }}
	if !s.tried {
		step.Target, s.tried = new(s.bound), true
	}
	for ; ctx.Err() == nil; step.Brief = false {
		result, err := r.solve(ctx, step)
		switch {
		case err != nil || result.Status == problem.Infeasible || !r.whole.Partial() && unassigned(result) > r.mostUndone:
			return false, err
		case result.Objective != nil && *result.Objective <= max(s.bound, result.LowerBound):
			s.team, s.bound, s.solved = r.minimal(teamOf(result.Performers(), r.byName), s.with), *result.Objective, true
			return true, nil
		case result.LowerBound > s.bound && step.Target != nil:
			s.bound = result.LowerBound
			return true, nil
		case !step.Brief: // a long search ended without an answer, so it was stopped from outside, as on a cluster
			r.stopped = true
			return true, nil
		}
	}
	r.stopped = true
	return true, nil
}

// essential returns the performers that are proved to be in every cheapest team.
func (r *ranking) essential(ctx context.Context) (proved []int32, err error) {
	least, candidates := r.costOf(r.listed[0]), slices.Clone(r.listed[0])
	narrow := func(team []int32) {
		if r.costOf(team) == least {
			has := r.flag(team)
			candidates = slices.DeleteFunc(candidates, func(i int32) bool { return !has[i] })
		}
	}
	for _, team := range r.listed {
		narrow(team)
	}
	// A cheapest team that is not listed lies in an open subproblem whose bound is the least cost. So a candidate whom all
	// of those subproblems require is essential, and needs no search.
	cheapest, requiredBy := 0, make([]int, r.whole.M())
	for _, s := range r.open {
		if s.bound == least {
			cheapest++
			for _, i := range s.with {
				requiredBy[i]++
			}
		}
	}
	for len(candidates) > 0 {
		i := candidates[0]
		s, possible := subproblem{without: []int32{i}, bound: least}, false
		if candidates = candidates[1:]; !r.in.Performers[i].Required && requiredBy[i] < cheapest {
			if possible, err = r.search(ctx, &s); err != nil {
				return nil, err
			}
		}
		if !possible || s.bound > least {
			proved = append(proved, i)
		} else if s.solved {
			narrow(s.team)
		}
	}
	return proved, nil
}
