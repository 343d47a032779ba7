package engine

import (
	"context"

	"github.com/muster/muster/internal/engine/flow"
	"github.com/muster/muster/internal/engine/localsearch"
	"github.com/muster/muster/internal/engine/presolve"
	"github.com/muster/muster/internal/engine/search"
	"github.com/muster/muster/internal/engine/technique"
	"github.com/muster/muster/internal/tree"
)

// Settings are the choices that all searchers of a job share. Their JSON form is stored.
type Settings struct {
	Seed uint64        `json:"seed,omitempty"`
	Gap  float64       `json:"gap,omitempty"` // stop once the bound is within this share of the team
	Off  technique.Set `json:"off,omitempty"`

	Method Method  `json:"-"` // nil for the default
	Start  []int32 `json:"-"` // a team to begin with, whole or not
}

// Plan is a job after presolve: who is in the team for sure, and the parts that are left to search.
type Plan struct {
	Infeasible bool
	Missing    int64 // units that no team can assign
	Chosen     []int32
	Base       int64 // the price of the chosen
	Parts      []Part
	Nodes      int64
}

// Part is an independent piece of a job, with a first team and a first bound.
type Part struct {
	presolve.Part
	First tree.Team
	Bound int64
}

// Prepare returns the job's plan. It fails only if ctx ends before every part has a team.
func (job *Job) Prepare(ctx context.Context, settings Settings) (*Plan, error) {
	everyone := flow.New(job.model)
	everyone.Become(func(int32) bool { return true })
	if !everyone.FillUntil(func() bool { return ctx.Err() != nil }) {
		return nil, ctx.Err()
	}
	if everyone.Missing() > 0 && !job.instance.AllowUnassigned {
		return &Plan{Infeasible: true}, nil
	}
	plan := &Plan{Missing: everyone.Missing()}
	settings.Off |= settings.method().Unused()
	starts := job.flag(settings.Start)
	var parts []presolve.Part
	plan.Chosen, parts = presolve.Run(ctx, everyone, starts, settings.Off)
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
		part := Part{Part: p, First: tree.NewTeam(0, p.M(), team, p.CostOf(team)), Bound: bound}
		if ctx.Err() == nil && !settings.Off.Has(technique.SmallParts) {
			plan.Nodes += part.solveIfSmall(settings)
		}
		plan.add(part)
	}
	counted := make([]bool, job.model.M())
	for _, i := range plan.Chosen {
		if !counted[i] {
			counted[i], plan.Base = true, plan.Base+job.prices[i]
		}
	}
	return plan, nil
}

// add puts a part into the plan, or only its team if that is proved.
func (plan *Plan) add(part Part) {
	if part.Bound < part.First.Cost {
		part.First.Part = len(plan.Parts)
		plan.Parts = append(plan.Parts, part)
		return
	}
	for _, i := range part.First.Members() {
		plan.Chosen = append(plan.Chosen, part.Origin[i])
	}
}

// solveIfSmall searches a small part briefly, since a job may have thousands that are not worth a lease.
func (part *Part) solveIfSmall(settings Settings) (nodes int64) {
	const mostPairs, work = 300, 5_000_000
	if part.Pairs() > mostPairs || part.Bound >= part.First.Cost {
		return 0
	}
	searcher := search.New(search.NewPart(part.Model, part.First, settings.Off), settings.Seed, 0)
	searcher.Take(tree.Subtree{Bound: part.Bound})
	searcher.Run(work)
	report := searcher.Report()
	if part.First, part.Bound = report.Team, report.Team.Cost; report.Rest != nil {
		part.Bound = report.Rest.LowerBound()
	}
	return report.Nodes
}

// Book returns the state of a proof that has not begun: each part's whole tree is open.
func (plan *Plan) Book() *tree.Book {
	book := &tree.Book{Base: plan.Base, Nodes: plan.Nodes}
	for k, p := range plan.Parts {
		book.Parts = append(book.Parts, tree.Part{Best: p.First, Open: []tree.Subtree{{Part: k, Bound: p.Bound}}, Size: int64(p.Pairs())})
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
	bound, finished = float64(plan.Base), true
	for _, p := range plan.Parts {
		own, done := search.NewPart(p.Model, p.First, 0).RootBound(ctx)
		bound, finished = bound+own, finished && done
	}
	return bound, finished, !plan.Infeasible
}
