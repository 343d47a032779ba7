package search

import (
	"context"
	"math"
	"slices"

	"github.com/muster/muster/bnb/internal/cuts"
	"github.com/muster/muster/bnb/internal/lagrange"
	"github.com/muster/muster/bnb/internal/lp"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/bnb/internal/technique"
	"github.com/muster/muster/internal/tree"
)

// RootBound returns the value of the root's LP with its cuts, and whether it got there. Nothing is fixed and
// nothing is rounded up. If the LP takes too long, it returns a lower value.
func (p *Part) RootBound(ctx context.Context) (bound float64, solved bool) {
	x := newRelaxation(p, cuts.NewPool(p.shape().Model), nil)
	if bound, solved = x.solveRoot(ctx, x.cutRoot); !solved {
		bound = max(bound, ascend(ctx, p.Model))
	}
	return bound, solved
}

// LinearBound is RootBound for the given rows, (9) and (10) of the paper, and no cuts.
func LinearBound(ctx context.Context, m *model.Model, rows []*lp.Row) (bound float64, solved bool) {
	p := NewPart(m, tree.Team{}, technique.Precedence|technique.Kinds)
	if bound, solved = newRelaxation(p, cuts.PoolOf(m.M(), rows), nil).solveRoot(ctx, func() bool { return false }); solved {
		return bound, true
	}
	// The better of (9) alone, at the least price of a unit, and (10) alone, which is the model without limits.
	price := math.Inf(1)
	for i, capacity := range m.Capacity {
		if capacity > 0 {
			price = min(price, float64(m.Cost[i])/float64(capacity))
		}
	}
	unlimited := *m
	unlimited.Capacity = slices.Repeat([]int64{math.MaxInt64}, int(m.M()))
	return max(bound, price*rows[len(rows)-1].Need, ascend(ctx, unlimited.Index())), false
}

// solveRoot solves the pool's LP, for as long as cut adds rows, or some seconds.
func (x *relaxation) solveRoot(ctx context.Context, cut func() bool) (bound float64, solved bool) {
	x.beginRoot()
	r := &x.root.node
	for status := lp.Unfinished; !solved && status != lp.Infeasible && ctx.Err() == nil && x.work() < 5*long; {
		if status = r.Solve(math.Inf(1), 1000); status == lp.Optimal {
			x.readPoint(r)
			x.rows = x.pool.Violated(x.rows[:0], &x.point, x.rowsPerRound(), 0)
			x.addRows(r)
			solved = len(x.rows) == 0 && !cut()
		}
	}
	bound = x.workspace.Certify(r.LP, x.reduced)
	r.Unperturb()
	return max(0, bound, x.workspace.Certify(r.LP, x.reduced)) * float64(x.part.unit), solved
}

func ascend(ctx context.Context, m *model.Model) float64 {
	const mostSteps = 1000
	ascent := lagrange.New(m)
	for step := 0; step < mostSteps && !ascent.Converged() && ctx.Err() == nil; step++ {
		ascent.Step()
	}
	return max(0, ascent.Bound())
}
