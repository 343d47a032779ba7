package search

import (
	"context"

	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/bnb/internal/technique"
	"github.com/muster/muster/internal/tree"
)

// Prover is the search for a certificate. It shows that no team of a part is below a target, by the Searcher's root
// and walk, and tells each step to a Log. It goes without the techniques whose steps cannot be told.
type Prover struct {
	scribe
	walk   walk
	target int64
	atRoot rootSums
}

// rootSums is the log of a root, which only infers. Each subtree's log gets them again.
type rootSums struct {
	Log
	sums []Sum
}

func (r *rootSums) Infer(sum Sum) { r.sums = append(r.sums, sum) }

// NewProver returns a prover for a feasible part with its kinds.
func NewProver(m *model.Model, kinds *model.Kinds, target int64) *Prover {
	part, all := NewPart(m, tree.Team{Cost: target}, technique.Precedence), kinds.WithStandIns()
	none := model.Lists{Start: make([]int32, all.M()+1)}
	plain := &shape{Kinds: all, real: kinds, betters: none, worse: none, dense: suitsTableau(all.Model, 0), binds: m.Binds()}
	part.shape = func() *shape { return plain }
	x := newRelaxation(part, nil, func(members []int32) bool {
		team, better := part.rate(0, members, part.Best().Cost)
		return better && part.keep(team)
	})
	p := &Prover{scribe: scribe{relaxation: x, rounded: make([]float64, all.M())}, target: target}
	x.separator.Trace()
	x.pool, p.limits = x.separator.TracedPool()
	x.scribe, p.log = &p.scribe, &p.atRoot
	return p
}

// Cheaper returns the objective of a team below the target, if the prover has come upon one. It is then of no more use.
func (p *Prover) Cheaper() (objective int64, found bool) {
	return p.part.Best().Cost, p.part.Best().Cost < p.target
}

// Prepare solves the root, unless that is done or there is a cheaper team. It returns what the root has inferred, and
// whether that refutes the target.
func (p *Prover) Prepare(ctx context.Context) (sums []Sum, refuted bool, err error) {
	for !p.root.ready && p.part.Best().Cost == p.target {
		if err := ctx.Err(); err != nil {
			return nil, false, err
		}
		if p.advanceRoot(); p.root.bound >= p.target {
			p.explain(p.root.LP)
			p.root.ready = true
		}
	}
	return p.atRoot.sums, p.root.bound >= p.target, p.err
}

// Refute searches what is left of a subtree, whose steps and the root's sums the log already has. It stops at the end
// of the subtree, at a cheaper team, or between nodes once it has done so much work or the log is full.
func (p *Prover) Refute(ctx context.Context, path []tree.Step, log Log, work int64, full func() bool) error {
	p.log = log
	p.walk.start(p.relaxation, tree.Subtree{Path: path})
	defer p.walk.abandon()
	for end := p.work() + work; p.walk.active && p.part.Best().Cost == p.target && p.err == nil; {
		if err := ctx.Err(); err != nil {
			return err
		}
		before := p.walk.nodes
		if p.walk.visit(p.branchReliably); p.walk.nodes > before && (p.work() > end || full()) {
			break
		}
	}
	return p.err
}
