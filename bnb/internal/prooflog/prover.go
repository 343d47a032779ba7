package prooflog

import (
	"context"

	"github.com/muster/muster/bnb/internal/cuts"
	"github.com/muster/muster/bnb/internal/lptree"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/bnb/internal/part"
	"github.com/muster/muster/internal/tree"
)

// Prover shows that no team of a part costs less than a target. It searches the same LP tree as an ordinary search, and
// tells each step to a Log. It goes without the techniques whose steps it cannot write down, such as precedence, restarts and cores.
type Prover struct {
	part       *part.Shared
	target     int64
	recorder   *recorder
	relaxation *lptree.Relaxation
	walk       lptree.Walk
	atRoot     rootSums
}

// rootSums is the Log of the root, which makes no assumptions and only infers. Each subtree's log begins with these sums.
type rootSums struct {
	Log
	sums []Sum
}

func (r *rootSums) Infer(sum Sum) { r.sums = append(r.sums, sum) }

// NewProver returns a prover for a feasible model, whose identical performers are grouped into the given kinds.
func NewProver(m *model.Model, kinds *model.Kinds, target int64) *Prover {
	p := &Prover{part: part.BelowTarget(m, kinds, target), target: target}
	shape := p.part.Shape()
	workspace, separator := lptree.NewWorkspace(p.part), cuts.NewSeparator(shape.Kinds, p.part.Off)
	separator.Trace()
	pool, limits := separator.TracedPool()
	p.recorder = &recorder{
		Shape: shape, part: p.part, workspace: workspace, separator: separator, limits: limits, log: &p.atRoot, reduced: make([]float64, shape.M()),
	}
	p.relaxation = lptree.New(p.part, lptree.Config{
		Offer:    func(members []int32) bool { return p.part.OfferMembers(members) > 0 },
		Recorder: p.recorder, Workspace: workspace, Separator: separator, Pool: pool,
	})
	return p
}

// Cheaper returns the objective of a team below the target, if the prover has come upon one. The target then cannot be
// refuted, and the prover is of no more use.
func (p *Prover) Cheaper() (objective int64, found bool) {
	return p.part.Best().Cost, p.part.Best().Cost < p.target
}

func (p *Prover) targetStands() bool { return p.part.Best().Cost == p.target }

func (p *Prover) rootRefutes() bool { return p.relaxation.RootBound() >= p.target }

// Prepare solves the root, unless that is done or there is a cheaper team. It returns the sums that the root has inferred,
// and whether those alone refute the target.
func (p *Prover) Prepare(ctx context.Context) (sums []Sum, refuted bool, err error) {
	for !p.relaxation.RootReady() && !p.rootRefutes() && p.targetStands() {
		if err := ctx.Err(); err != nil {
			return nil, false, err
		}
		if p.relaxation.AdvanceRoot(); p.rootRefutes() {
			p.recorder.explain(p.relaxation.RootLP())
		}
	}
	return p.atRoot.sums, p.rootRefutes(), p.recorder.err
}

// Refute searches the subtree at the end of a path. The log must already have the root's sums and the path's steps.
// Refute stops at the end of the subtree, at a cheaper team, or between two nodes once it has done the given work or the log is full.
func (p *Prover) Refute(ctx context.Context, path []tree.Step, log Log, work int64, full func() bool) error {
	p.recorder.log = log
	p.walk.Start(p.relaxation, tree.Subtree{Path: path})
	defer p.walk.Abandon()
	for end := p.relaxation.Work() + work; p.walk.Active() && p.targetStands() && p.recorder.err == nil; {
		if err := ctx.Err(); err != nil {
			return err
		}
		before := p.walk.Nodes
		if p.walk.Visit(); p.walk.Nodes > before && (p.relaxation.Work() > end || full()) {
			break
		}
	}
	return p.recorder.err
}
