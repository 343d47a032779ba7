package bnb

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/muster/muster/bnb/internal/flow"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

// termsRuleOut says why no team can meet the question's --cover, --max-team or --budget. It returns "" unless that is certain
// before any search.
func (job *Job) termsRuleOut() string {
	m, in := job.model, job.instance
	if in.Cover != nil {
		if undone := flow.NewWeighted(m.Model).Undone(func(int32) bool { return true }); undone > m.MostUndone {
			return fmt.Sprintf("Everyone together can do only %v%% of the weight; ask for no more than that.", math.Floor(1e4-1e4*float64(undone)/float64(m.TotalWeight()))/100)
		}
	}
	if !slices.ContainsFunc(m.Limits, func(l model.Limit) bool { return l.Most < 0 }) {
		return ""
	}
	required := slices.DeleteFunc(model.UpTo(m.M()), func(i int32) bool { return !in.Performers[i].Required })
	if in.MaxTeam != nil && len(required) > *in.MaxTeam {
		return fmt.Sprintf("The team needs room for %s, which is more than --max-team %d.", text.Count(len(required), "required performer"), *in.MaxTeam)
	}
	return fmt.Sprintf("The required performers cost %s, which is more than --budget %s.",
		decimal.String(decimal.Float(model.Sum(m.Prices, required), m.Places)), decimal.String(*in.Budget))
}

// infeasible returns the result of a job that has no team.
func (job *Job) infeasible() (*problem.Result, error) {
	result := &problem.Result{
		Status: problem.Infeasible, StopReason: problem.StopProved, Minimised: job.instance.Minimised(), Team: []problem.Member{}, Hint: job.termsRuleOut(),
	}
	if !job.model.MinimisesUndone {
		everyone := flow.New(job.model.Model)
		if everyone.Become(func(int32) bool { return true }); everyone.Fill() {
			return nil, errUnverified
		}
		result.Shortage = job.shortage(everyone)
	}
	return result, nil
}

// shortage explains why even all performers together cannot do the work, from their maximum flow. It lists the stuck tasks,
// which compete for too little capacity, and splits them into groups that can be read alone.
//
// Two stuck tasks are in the same group if a performer with no capacity left can do both. Any other performer already gives
// each stuck task all that it may, so the groups' figures add up to the whole's.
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

// shortageOf returns what some stuck tasks need, what they get in the maximum flow, and who can do them.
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
