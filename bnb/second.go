package bnb

import "github.com/muster/muster/internal/tree"

// firstSearch is what the second search of a job knows of the first. The result reports this objective and bound, since the
// second search's own count newcomers. It is stored in gob: never rename a field.
type firstSearch struct {
	Objective int64
	Bound     int64
	Missing   int64 // units that no team can assign
}

// SecondSearch returns the settings of the search that is to follow an outcome, if one is due.
//
// A job with a plan to keep is searched twice. The first search finds the best objective. The second starts from that team,
// and finds the fewest newcomers among the teams whose objective is no worse.
func (job *Job) SecondSearch(settings Settings, o Outcome) (next Settings, due bool) {
	if job.instance.Keep == nil || o.Plan.infeasible || o.Plan.first != nil {
		return next, false
	}
	settings.Start, settings.first = o.Plan.team(o.Teams), &firstSearch{o.Cost, o.Bound, o.Plan.missing}
	return settings, true
}

// after returns the outcome of a whole job, from that of its second search and that of its first. If the second search was
// stopped before it had a team, the first search's team stands. The reason to stop is always that of the first search.
func (o Outcome) after(first Outcome) Outcome {
	if o.Plan == nil {
		o.Plan, o.Teams, o.Summary = first.Plan, first.Teams, tree.Summary{Cost: first.Cost, Bound: first.Bound}
	}
	o.Nodes, o.Work, o.Reason = o.Nodes+first.Nodes, o.Work+first.Work, first.Reason
	return o
}
