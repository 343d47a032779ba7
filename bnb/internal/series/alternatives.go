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

// ranking lists the lean teams, those with no member to spare, in order of cost (Lawler's method).
//
// No lean team holds another. So once one is known, the others fall into shares by the first of its members that they lack.
// The open shares partition the lean teams that are not listed. Each is an ordinary instance, whose presolve may therefore
// discard equally good teams.
type ranking struct {
	*Series
	in         *problem.Instance
	whole      *lower.Whole
	byName     map[string]int32
	mostUndone int64
	open       []subproblem
	listed     [][]int32
	stopped    bool // a search was stopped
}

// subproblem is the teams that have some performers and lack others. None costs less than its bound.
type subproblem struct {
	with, without []int32
	bound         float64
	team          []int32 // its cheapest, once that is known
	solved, tried bool
}

// Alternatives answers an instance that asks for them.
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

// minimal returns a team without its spare members, other than the required and the kept. If time runs out first, the team may
// still have some, and the ranking is cut.
func (r *ranking) minimal(team, kept []int32) []int32 {
	isKept := r.flag(kept)
	rest, finished := flow.WithoutSpare(r.whole.Model, team, func(i int32) bool { return r.in.Performers[i].Required || isKept[i] }, r.mostUndone, r.Late)
	r.stopped = r.stopped || !finished
	return rest
}

func (r *ranking) flag(team []int32) []bool { return model.Flags(r.whole.M(), team) }

// partition opens the shares of a share's teams that do not hold the given lean one.
func (r *ranking) partition(of subproblem, team []int32) {
	// Each share has the members before the one that it lacks, so all are prefixes of one list.
	with, isFixed := slices.Grow(slices.Clone(of.with), len(team)), r.flag(of.with)
	for _, i := range team {
		if !r.in.Performers[i].Required && !isFixed[i] {
			r.open = append(r.open, subproblem{with: slices.Clip(with), without: append(slices.Clip(of.without), i), bound: of.bound})
			with = append(with, i)
		}
	}
}

func (r *ranking) list(ctx context.Context, count int) error {
	for len(r.listed) < count && len(r.open) > 0 && !r.stopped {
		// Of the lowest shares the latest has the most members settled, and so is the quickest.
		k := 0
		for x, s := range r.open {
			if s.bound < r.open[k].bound || s.bound == r.open[k].bound && (s.solved || !r.open[k].solved) {
				k = x
			}
		}
		s := r.open[k]
		if r.open = slices.Delete(r.open, k, k+1); s.solved {
			team := r.minimal(s.team, nil)
			if r.stopped { // the team may not be lean, so its share stays open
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

// search solves a share, or the first time may only raise its bound. It reports whether the share may hold a team.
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
		case !step.Brief: // it was stopped elsewhere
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
	// A performer whom every open share of the least cost has is essential without a search.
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
