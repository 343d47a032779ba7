package bnb

import (
	"context"

	"github.com/muster/muster/bnb/internal/flow"
	"github.com/muster/muster/bnb/internal/localsearch"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/bnb/internal/presolve"
	"github.com/muster/muster/bnb/internal/search"
	"github.com/muster/muster/bnb/internal/technique"
	"github.com/muster/muster/internal/tree"
)

// Plan is a job after presolve: who is in the team for sure, and the independent parts that are left to search.
// The searchers of one process share it, and with it each part's best team. Its methods may be called at any time.
type Plan struct {
	settings   Settings
	infeasible bool
	missing    int64 // units that no team can assign
	chosen     []int32
	base       int64 // the price of the chosen
	parts      []part
	nodes      int64
}

// part is an independent piece of a job, with a first team and a first bound.
type part struct {
	*search.Part
	origin []int32 // each performer's number in the job
	first  tree.Team
	bound  int64
}

// Prepare returns the job's plan. It fails only if ctx ends before every part has a team.
func (job *Job) Prepare(ctx context.Context, settings Settings) (*Plan, error) {
	everyone := flow.New(job.model.Model)
	everyone.Become(func(int32) bool { return true })
	if !everyone.FillUntil(func() bool { return ctx.Err() != nil }) {
		return nil, ctx.Err()
	}
	if everyone.Missing() > 0 && !job.instance.AllowUnassigned {
		return &Plan{infeasible: true}, nil
	}
	plan := &Plan{settings: settings, missing: everyone.Missing()}
	settings.Off |= settings.method().Unused()
	starts := job.flag(settings.Start)
	var parts []presolve.Part
	plan.chosen, parts = presolve.Run(ctx, everyone, starts, settings.Off)
	for _, p := range parts {
		team, bound, err := settings.method().Begin(ctx, p.Model, settings.Seed)
		if err != nil {
			return nil, err
		}
		if len(settings.Start) > 0 {
			given := localsearch.Greedy(ctx, p.Model, func(i int32) bool { return starts[p.Origin[i]] })
			if given != nil && p.CostOf(given) <= p.CostOf(team) {
				team = given
			}
		}
		if ctx.Err() == nil && !settings.Off.Has(technique.SmallParts) {
			team, bound = plan.solveIfSmall(p.Model, team, bound)
		}
		plan.add(p, team, bound)
	}
	counted := make([]bool, job.model.M())
	for _, i := range plan.chosen {
		if !counted[i] {
			counted[i], plan.base = true, plan.base+job.model.Prices[i]
		}
	}
	return plan, nil
}

// add puts a part into the plan, or only its team if that is proved.
func (plan *Plan) add(p presolve.Part, team []int32, bound int64) {
	if first := tree.NewTeam(len(plan.parts), p.M(), team, p.CostOf(team)); bound < first.Cost {
		plan.parts = append(plan.parts, part{search.NewPart(p.Model, first, plan.settings.Off), p.Origin, first, bound})
		return
	}
	for _, i := range team {
		plan.chosen = append(plan.chosen, p.Origin[i])
	}
}

// solveIfSmall searches a small part briefly, since a job may have thousands that are not worth a lease.
func (plan *Plan) solveIfSmall(m *model.Model, team []int32, bound int64) ([]int32, int64) {
	const mostPairs, work = 300, 5_000_000
	if m.Pairs() > mostPairs || bound >= m.CostOf(team) {
		return team, bound
	}
	searcher := search.New(search.NewPart(m, tree.NewTeam(0, m.M(), team, m.CostOf(team)), plan.settings.Off), plan.settings.Seed, 0)
	searcher.Take(tree.Subtree{Bound: bound})
	searcher.Run(work)
	report := searcher.Report()
	if plan.nodes += report.Nodes; report.Rest != nil {
		return report.Team.Members(), report.Rest.LowerBound()
	}
	return report.Team.Members(), report.Team.Cost
}

// Infeasible reports whether no team can do the work.
func (plan *Plan) Infeasible() bool { return plan.infeasible }

// Verify reports whether a team does all the work of its part, and costs what it says.
func (plan *Plan) Verify(team tree.Team) bool {
	return plan.has(team.Part) && plan.parts[team.Part].Verify(team)
}

// Offer verifies a team from elsewhere, and reports whether it is now its part's best.
func (plan *Plan) Offer(team tree.Team) bool {
	return plan.has(team.Part) && plan.parts[team.Part].Offer(team)
}

func (plan *Plan) has(part int) bool { return part >= 0 && part < len(plan.parts) }

// Book returns the state of a proof that has not begun: each part's whole tree is open.
func (plan *Plan) Book() *tree.Book {
	book := &tree.Book{Base: plan.base, Nodes: plan.nodes}
	for k, p := range plan.parts {
		book.Parts = append(book.Parts, tree.Part{Best: p.first, Open: []tree.Subtree{{Part: k, Bound: p.bound}}, Size: int64(p.Pairs())})
	}
	return book
}

// RootBound returns the default method's bound before any branching, in the job's integer costs, and
// whether the work on it was finished.
func (job *Job) RootBound(ctx context.Context) (bound float64, finished, feasible bool) {
	plan, err := job.Prepare(ctx, Settings{Off: technique.SmallParts})
	if err != nil {
		return 0, false, true
	}
	bound, finished = float64(plan.base), true
	for _, p := range plan.parts {
		own, done := p.RootBound(ctx)
		bound, finished = bound+own, finished && done
	}
	return bound, finished, !plan.infeasible
}
