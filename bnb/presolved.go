package bnb

import (
	"context"
	"maps"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/muster/muster/bnb/internal/flow"
	"github.com/muster/muster/bnb/internal/localsearch"
	"github.com/muster/muster/bnb/internal/lptree"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/bnb/internal/part"
	"github.com/muster/muster/bnb/internal/presolve"
	"github.com/muster/muster/bnb/internal/search"
	"github.com/muster/muster/bnb/internal/technique"
	"github.com/muster/muster/internal/tree"
)

// Presolved is a job after presolve: who is in the team for sure, and the independent parts that are left to search.
// The searchers of one process share it, and with it each part's best team. Its methods may be called at any time.
type Presolved struct {
	settings   Settings
	infeasible bool
	missing    int64 // units that no team can assign
	chosen     []int32
	paid       int          // how many of the chosen performers cost anything
	base       int64        // what the chosen performers add to the objective
	first      *firstSearch // set if this is the second search, whose objective counts newcomers
	nodes      int64        // of the small parts that Prepare solved
	tally      tree.Tally

	mu         sync.RWMutex
	parts      []*numberedPart // those of the first presolve, and then those of each restart
	firstParts int             // how many the first presolve left
}

// numberedPart is a part of a job, under the number that subtrees and teams know it by.
type numberedPart struct {
	*part.Shared
	prepared part.Prepared             // the part before any search; Origin maps its performers to the job's
	retired  atomic.Pointer[tree.Team] // once the part has been restarted: the performers that the restart chose
}

// Prepare presolves the job, splits it into parts, solves the small parts, and gives each other part a first team and a bound.
// It fails only if ctx ends before every part has a team.
func (job *Job) Prepare(ctx context.Context, settings Settings) (*Presolved, error) {
	m, presolved := job.model, &Presolved{settings: settings, first: settings.first}
	if presolved.first != nil {
		m = m.FewestNewcomers(presolved.first.Objective)
	} else {
		presolved.base = m.RequiredCost()
	}
	var everyone *flow.Network
	if !m.Partial() {
		everyone = flow.New(m.Model)
		everyone.Become(func(int32) bool { return true })
		if !everyone.FillUntil(func() bool { return ctx.Err() != nil }) {
			return nil, ctx.Err()
		}
		presolved.missing = everyone.Missing()
	}
	if presolved.missing > 0 && !job.instance.AllowUnassigned || job.termsRuleOut() != "" {
		return &Presolved{infeasible: true}, nil
	}
	settings.Off |= settings.method().Unused()
	starts := job.flag(settings.Start)
	chosen, parts := presolve.Run(ctx, m.Model, everyone, starts, settings.Off, &presolved.tally)
	reduction := part.Reduction{Chosen: chosen}
	for _, p := range parts {
		prepared, err := preparePart(ctx, p, settings, func(i int32) bool { return starts[p.Origin[i]] })
		if err != nil {
			return nil, err
		}
		reduction.Parts = append(reduction.Parts, prepared)
	}
	reduction, presolved.nodes = search.SolveSmall(reduction, settings.Off, settings.Seed, func() bool { return ctx.Err() != nil })
	reduction = reduction.WithoutProved()
	presolved.begin(reduction)
	presolved.base += m.CostOf(presolved.chosen) + reduction.Undone
	presolved.paid = len(slices.DeleteFunc(slices.Clone(presolved.chosen), func(i int32) bool { return m.Cost[i] == 0 }))
	presolved.tally.Count("components.parts", int64(len(parts)))
	if presolved.tally.Count("small-parts.parts", int64(len(parts)-presolved.firstParts)); !settings.Stats {
		presolved.tally = nil
	}
	return presolved, nil
}

// preparePart gives a part its first team and bound. given says who is in the team to start from. If they can do the work, the
// first team is no worse.
func preparePart(ctx context.Context, p presolve.Part, settings Settings, given func(i int32) bool) (part.Prepared, error) {
	if p.Coupled() {
		return part.Prepare(p, localsearch.GreedyWithLimits(ctx, p.Model, given), part.FirstBound(p.Model)), nil
	}
	team, bound, err := settings.method().Begin(ctx, p.Model, settings.Seed)
	if err == nil && len(settings.Start) > 0 {
		if completed := localsearch.Greedy(ctx, p.Model, given); completed != nil && p.CostOf(completed) <= p.CostOf(team) {
			team = completed
		}
	}
	return part.Prepare(p, team, bound), err
}

// team returns the job's whole team, in rising order: the performers that presolve chose, and the members of the parts' teams.
func (presolved *Presolved) team(teams []tree.Team) []int32 {
	members := slices.Clone(presolved.chosen)
	for k, team := range teams {
		members = append(members, model.Pick(presolved.part(k).prepared.Origin, team.Members())...)
	}
	slices.Sort(members)
	return slices.Compact(members)
}

func (presolved *Presolved) begin(r part.Reduction) {
	presolved.chosen, presolved.firstParts = r.Chosen, len(r.Parts)
	for _, prepared := range r.Parts {
		presolved.add(prepared)
	}
}

func (presolved *Presolved) add(prepared part.Prepared) {
	presolved.parts = append(presolved.parts, &numberedPart{Shared: prepared.NewShared(len(presolved.parts), presolved.settings.Off), prepared: prepared})
}

// part returns the part of the given number, or nil.
func (presolved *Presolved) part(number int) *numberedPart {
	presolved.mu.RLock()
	defer presolved.mu.RUnlock()
	if number < 0 || number >= len(presolved.parts) {
		return nil
	}
	return presolved.parts[number]
}

// Infeasible reports whether no team can do the work.
func (presolved *Presolved) Infeasible() bool { return presolved.infeasible }

// Verify reports whether a team does all the work of its part and costs what it says. For a part that has been restarted it
// also accepts the performers that the restart chose, which the book keeps as that part's team.
func (presolved *Presolved) Verify(team tree.Team) bool {
	p := presolved.part(team.Part)
	if p == nil {
		return false
	}
	retired := p.retired.Load()
	return retired != nil && retired.Cost == team.Cost && slices.Equal(retired.Bits, team.Bits) || p.Verify(team)
}

// Offer verifies a team from elsewhere, and reports whether it is now its part's best.
func (presolved *Presolved) Offer(team tree.Team) bool {
	p := presolved.part(team.Part)
	return p != nil && p.Merge(team) > 0
}

// Book returns the state of a search that has not begun: each part has its first team, and its whole tree is open.
func (presolved *Presolved) Book() *tree.Book {
	book := &tree.Book{Base: presolved.base, Nodes: presolved.nodes, Tally: maps.Clone(presolved.tally), Paid: presolved.paid, Missing: presolved.missing}
	for k := range presolved.firstParts {
		book.Parts = append(book.Parts, opened(presolved.part(k).prepared, k))
	}
	return book
}

// opened returns a part as a book has it before any search.
func opened(p part.Prepared, number int) tree.Part {
	opened := tree.Part{Best: p.FirstTeam(number), Open: []tree.Subtree{{Part: number, Bound: p.Bound}}, Size: int64(p.Pairs())}
	for i := range p.M() {
		if p.Required[i] {
			opened.Unpaid = append(opened.Unpaid, i)
		}
	}
	return opened
}

// RootBound returns the default method's bound before any branching, in the job's integer costs, and
// whether the work on it was finished.
func (job *Job) RootBound(ctx context.Context) (bound float64, finished, feasible bool) {
	presolved, err := job.Prepare(ctx, Settings{Off: technique.SmallParts})
	if err != nil {
		return 0, false, true
	}
	bound, finished = float64(presolved.base), true
	for _, p := range presolved.parts {
		own, done := lptree.BoundWithCuts(ctx, p.Shared)
		bound, finished = bound+own, finished && done
	}
	return bound, finished, !presolved.infeasible
}
