package bnb

import (
	"context"
	"maps"
	"slices"
	"sync"
	"sync/atomic"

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
	base       int64   // what the chosen add to the objective
	sequel     *sequel // if set, it counts newcomers
	nodes      int64
	tally      tree.Tally

	mu       sync.RWMutex
	parts    []*part // those of the first presolve, and then those of each restart
	prepared int     // how many the first presolve left
}

// part is an independent piece of a job.
type part struct {
	*search.Part
	piece   search.Piece              // as it was before any search; its origins are the job's numbers
	retired atomic.Pointer[tree.Team] // who was chosen when it was restarted
}

// Prepare returns the job's plan. It fails only if ctx ends before every part has a team.
func (job *Job) Prepare(ctx context.Context, settings Settings) (*Plan, error) {
	m, plan := job.model, &Plan{settings: settings, sequel: settings.sequel}
	if plan.sequel != nil {
		m = m.Keeping(job.instance, plan.sequel.Objective)
	} else {
		plan.base = m.RequiredCost()
	}
	var everyone *flow.Network
	if !m.Partial() {
		everyone = flow.New(m.Model)
		everyone.Become(func(int32) bool { return true })
		if !everyone.FillUntil(func() bool { return ctx.Err() != nil }) {
			return nil, ctx.Err()
		}
		plan.missing = everyone.Missing()
	}
	if plan.missing > 0 && !job.instance.AllowUnassigned || job.termsRuleOut() != "" {
		return &Plan{infeasible: true}, nil
	}
	settings.Off |= settings.method().Unused()
	starts := job.flag(settings.Start)
	chosen, parts := presolve.Run(ctx, m.Model, everyone, starts, settings.Off, &plan.tally)
	reduction := search.Reduction{Chosen: chosen}
	for _, p := range parts {
		piece, err := firstPiece(ctx, p, settings, func(i int32) bool { return starts[p.Origin[i]] })
		if err != nil {
			return nil, err
		}
		reduction.Pieces = append(reduction.Pieces, piece)
	}
	reduction, plan.nodes = search.SolveSmall(reduction, settings.Off, settings.Seed, func() bool { return ctx.Err() != nil })
	reduction = reduction.WithoutProved()
	plan.begin(reduction)
	plan.base += m.CostOf(plan.chosen) + reduction.Undone
	plan.tally.Count("components.parts", int64(len(parts)))
	if plan.tally.Count("small-parts.parts", int64(len(parts)-plan.prepared)); !settings.Stats {
		plan.tally = nil
	}
	return plan, nil
}

// firstPiece gives a part its first team and bound. The team is no worse than the one given, if that can do the work.
func firstPiece(ctx context.Context, p presolve.Part, settings Settings, given func(i int32) bool) (search.Piece, error) {
	if p.Coupled() {
		return search.NewPiece(p, localsearch.Weighty(ctx, p.Model, given), search.Floor(p.Model)), nil
	}
	team, bound, err := settings.method().Begin(ctx, p.Model, settings.Seed)
	if err == nil && len(settings.Start) > 0 {
		if completed := localsearch.Greedy(ctx, p.Model, given); completed != nil && p.CostOf(completed) <= p.CostOf(team) {
			team = completed
		}
	}
	return search.NewPiece(p, team, bound), err
}

// team returns the members of a plan's chosen performers and the parts' teams, in rising order.
func (plan *Plan) team(teams []tree.Team) []int32 {
	members := slices.Clone(plan.chosen)
	for k, team := range teams {
		members = append(members, model.Pick(plan.part(k).piece.Origin, team.Members())...)
	}
	slices.Sort(members)
	return slices.Compact(members)
}

func (plan *Plan) begin(r search.Reduction) {
	plan.chosen, plan.prepared = r.Chosen, len(r.Pieces)
	for _, piece := range r.Pieces {
		plan.add(piece)
	}
}

func (plan *Plan) add(piece search.Piece) {
	plan.parts = append(plan.parts, &part{Part: piece.NewPart(len(plan.parts), plan.settings.Off), piece: piece})
}

// part returns the part of the given number, or nil.
func (plan *Plan) part(number int) *part {
	plan.mu.RLock()
	defer plan.mu.RUnlock()
	if number < 0 || number >= len(plan.parts) {
		return nil
	}
	return plan.parts[number]
}

// Infeasible reports whether no team can do the work.
func (plan *Plan) Infeasible() bool { return plan.infeasible }

// Verify reports whether a team does all the work of its part and costs what it says, or is what a restart left of it.
func (plan *Plan) Verify(team tree.Team) bool {
	p := plan.part(team.Part)
	if p == nil {
		return false
	}
	retired := p.retired.Load()
	return retired != nil && retired.Cost == team.Cost && slices.Equal(retired.Bits, team.Bits) || p.Verify(team)
}

// Offer verifies a team from elsewhere, and reports whether it is now its part's best.
func (plan *Plan) Offer(team tree.Team) bool {
	p := plan.part(team.Part)
	return p != nil && p.Offer(team)
}

// Book returns the state of a proof that has not begun: each part's whole tree is open.
func (plan *Plan) Book() *tree.Book {
	book := &tree.Book{Base: plan.base, Nodes: plan.nodes, Tally: maps.Clone(plan.tally)}
	for k := range plan.prepared {
		book.Parts = append(book.Parts, opened(plan.part(k).piece, k))
	}
	return book
}

func opened(p search.Piece, number int) tree.Part {
	return tree.Part{Best: p.First(number), Open: []tree.Subtree{{Part: number, Bound: p.Bound}}, Size: int64(p.Pairs())}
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
