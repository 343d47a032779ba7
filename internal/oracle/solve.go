package oracle

import (
	"cmp"
	"math"

	"github.com/muster/muster/problem"
)

// Solve answers an instance by trying every team, so that a test can use it in place of the engine. It lists no
// alternatives, and it shares the work without regard to in.Keep or in.Assign.
func Solve(in *problem.Instance) *problem.Result {
	if teams := Teams(in); len(teams) > 0 {
		return ResultOf(in, teams[0].Members, teams[0].Objective)
	}
	r := &problem.Result{Status: problem.Infeasible, StopReason: problem.StopProved, Minimised: in.Minimised(), Hint: "No team meets the question."}
	if in.Minimised() != problem.Undone {
		r.Shortage = shortage(in)
	}
	return r
}

// ResultOf returns the result of a team that meets an instance's question, with the given lower bound.
// The team has a bit for each performer.
func ResultOf(in *problem.Instance, team uint, bound float64) *problem.Result {
	a := newAssignment(in)
	if in.LeastRadius {
		radius, _ := radiusEvaluator(in)(team)
		a = newAssignment(Within(in, radius))
	}
	a.undone(team)
	r := &problem.Result{Status: problem.Feasible, Minimised: in.Minimised(), LowerBound: bound, Unassigned: map[string]int{}}
	for _, t := range in.Tasks {
		r.Unassigned[t.Name] = t.Units()
	}
	for i, p := range in.Performers {
		if team>>i&1 == 0 {
			continue
		}
		m := problem.Member{Performer: p.Name, Units: map[string]int{}}
		for j, t := range in.Tasks {
			if units := a.units[i*len(in.Tasks)+j]; units > 0 {
				m.Tasks, m.Units[t.Name] = append(m.Tasks, t.Name), units
				if r.Unassigned[t.Name] -= units; r.Unassigned[t.Name] == 0 {
					delete(r.Unassigned, t.Name)
				}
			}
		}
		r.Team = append(r.Team, m)
	}
	if r.Objective = new(problem.FiguresOf(in, r).Of(r.Minimised)); *r.Objective == bound {
		r.Status, r.StopReason = problem.Optimal, problem.StopProved
	}
	return r
}

// shortage tries every set of tasks, and returns the first that needs more than all available performers can give it.
// It returns nil if there is none.
func shortage(in *problem.Instance) *problem.Shortage {
	for set := range uint(1) << len(in.Tasks) {
		var s problem.Shortage
		for j, t := range in.Tasks {
			if set>>j&1 == 1 {
				s.Tasks, s.Need = append(s.Tasks, t.Name), s.Need+t.Units()
			}
		}
		for i, p := range in.Performers {
			offer := 0
			tasks, _ := in.Reach(i)
			for _, j := range tasks {
				offer += int(set>>j&1) * max(in.Tasks[j].Demand, 1)
			}
			if offer > 0 && !p.Excluded {
				s.Performers, s.Capacity = append(s.Performers, p.Name), s.Capacity+min(offer, *cmp.Or(p.Capacity, new(math.MaxInt)))
			}
		}
		if s.Capacity < s.Need {
			return &s
		}
	}
	return nil
}
