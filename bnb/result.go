package bnb

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/muster/muster/bnb/internal/flow"
	"github.com/muster/muster/internal/decimal"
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

// Unknown returns the result of a search that stopped before it had a plan.
func Unknown(reason problem.StopReason) *problem.Result {
	return &problem.Result{Status: problem.Unknown, StopReason: reason, Team: []problem.Member{}}
}

// Result assigns the work to the plan's chosen performers and the parts' teams, by a flow on the model as
// it was before presolve. The reason is used if the teams are not proved optimal.
func (job *Job) Result(plan *Plan, teams []tree.Team, sum tree.Summary, reason problem.StopReason) (*problem.Result, error) {
	network := flow.New(job.model.Model)
	if plan.infeasible {
		network.Become(func(int32) bool { return true })
		if network.Fill() {
			return nil, errUnverified
		}
		return &problem.Result{
			Status: problem.Infeasible, StopReason: problem.StopProved, Team: []problem.Member{}, Shortage: job.shortage(network),
		}, nil
	}
	inTeam := job.flag(plan.chosen)
	for k, team := range teams {
		for _, i := range team.Members() {
			inTeam[plan.part(k).piece.Origin[i]] = true
		}
	}
	// Those who are paid for go first, so that a free performer works only where it is needed.
	paid := func(i int32) bool {
		return inTeam[i] && (job.model.Prices[i] > 0 || job.instance.Performers[i].Required)
	}
	if network.Become(paid); !network.Fill() {
		network.Become(func(i int32) bool { return inTeam[i] })
		network.Fill()
	}

	result := &problem.Result{Status: problem.Feasible, StopReason: reason, Team: []problem.Member{}, Stats: problem.Stats{Nodes: sum.Nodes}}
	var cost int64
	for i := range job.model.M() {
		if paid(i) || network.Load(i) > 0 {
			result.Team, cost = append(result.Team, job.member(network, i)), cost+job.model.Prices[i]
		}
	}
	if network.Missing() != plan.missing || cost != sum.Cost {
		return nil, errUnverified
	}
	if plan.missing > 0 {
		result.Unassigned = map[string]int{}
		for _, j := range network.Short() {
			result.Unassigned[job.instance.Tasks[j].Name] = int(network.MissingOf(j))
		}
	}
	result.Objective, result.LowerBound = new(decimal.Float(cost, job.Places())), decimal.Float(sum.Bound, job.Places())
	if sum.Bound == cost {
		result.Status, result.StopReason = problem.Optimal, problem.StopProved
	}
	return result, nil
}

func (job *Job) member(network *flow.Network, i int32) problem.Member {
	member := problem.Member{Performer: job.instance.Performers[i].Name, Tasks: []string{}}
	for k, units := range network.UnitsOf(i) {
		if units == 0 {
			continue
		}
		task := job.instance.Tasks[job.model.Tasks.Of(i)[k]]
		member.Tasks = append(member.Tasks, task.Name)
		if task.Demand > 1 {
			if member.Units == nil {
				member.Units = map[string]int{}
			}
			member.Units[task.Name] = int(units)
		}
	}
	return member
}

// shortage explains a filled network of all performers. Two stuck tasks belong to the same part if an
// exhausted performer can do both. Anyone else gives each its full share, so the parts' figures add up.
func (job *Job) shortage(everyone *flow.Network) *problem.Shortage {
	m := job.model
	seenTask, seenPerformer := make([]bool, m.N()), make([]bool, m.M())
	var all []int32
	var parts []problem.Shortage
	for first := range m.N() {
		if seenTask[first] || !everyone.Stuck(first) {
			continue
		}
		start := len(all)
		all, seenTask[first] = append(all, first), true
		for next := start; next < len(all); next++ {
			for _, i := range m.Performers().Of(all[next]) {
				if seenPerformer[i] || !everyone.Exhausted(i) || m.Capacity[i] == 0 {
					continue
				}
				seenPerformer[i] = true
				for _, j := range m.Tasks.Of(i) {
					if everyone.Stuck(j) && !seenTask[j] {
						all, seenTask[j] = append(all, j), true
					}
				}
			}
		}
		parts = append(parts, job.shortageOf(everyone, all[start:]))
	}
	whole := job.shortageOf(everyone, all)
	if len(parts) > 1 {
		slices.SortStableFunc(parts, func(a, b problem.Shortage) int {
			return cmp.Or(cmp.Compare(len(a.Tasks), len(b.Tasks)), cmp.Compare(a.Need, b.Need))
		})
		whole.Parts = parts
	}
	return &whole
}

func (job *Job) shortageOf(everyone *flow.Network, tasks []int32) problem.Shortage {
	s := problem.Shortage{Performers: []string{}}
	var performers []int32
	for _, j := range slices.Sorted(slices.Values(tasks)) {
		s.Tasks = append(s.Tasks, job.instance.Tasks[j].Name)
		s.Need += int(job.model.Need[j])
		s.Capacity += int(job.model.Need[j] - everyone.MissingOf(j))
		performers = append(performers, job.model.Performers().Of(j)...)
	}
	slices.Sort(performers)
	for _, i := range slices.Compact(performers) {
		s.Performers = append(s.Performers, job.instance.Performers[i].Name)
	}
	return s
}
