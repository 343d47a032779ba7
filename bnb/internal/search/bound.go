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
// nothing is rounded up. Without a tableau, or without time, it returns a lower value.
func (p *Part) RootBound(ctx context.Context) (bound float64, solved bool) {
	if !p.fitsTableau() {
		return ascend(ctx, p.Model), false
	}
	x := newRelaxation(p, cuts.NewPool(p.Model), nil)
	return x.solveRoot(ctx, x.cutRoot)
}

// LinearBound is RootBound for the given rows, (9) and (10) of the paper, and no cuts.
func LinearBound(ctx context.Context, m *model.Model, rows []*lp.Row) (bound float64, solved bool) {
	p := NewPart(m, tree.Team{}, technique.Precedence)
	if p.fitsTableau() {
		return newRelaxation(p, cuts.PoolOf(m.M(), rows), nil).solveRoot(ctx, func() bool { return false })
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
	return max(price*rows[len(rows)-1].Need, ascend(ctx, unlimited.Index())), false
}

// solveRoot solves the pool's LP, for as long as cut adds rows.
func (x *relaxation) solveRoot(ctx context.Context, cut func() bool) (bound float64, solved bool) {
	x.beginRoot()
	r := &x.root.node
	for status := lp.Unfinished; !solved && status != lp.Infeasible && ctx.Err() == nil; {
		if status = r.Solve(math.Inf(1), 20); status == lp.Optimal {
			x.readPoint(r)
			x.rows = x.pool.Violated(x.rows[:0], &x.point, rowsPerRound)
			x.addRows(r)
			solved = len(x.rows) == 0 && !cut()
		}
	}
	bound = r.Certify(x.reduced)
	r.Unperturb()
	return max(0, bound, r.Certify(x.reduced)) * float64(x.unit), solved
}

func ascend(ctx context.Context, m *model.Model) float64 {
	const mostSteps = 1000
	ascent := lagrange.New(m)
	for step := 0; step < mostSteps && !ascent.Converged() && ctx.Err() == nil; step++ {
		ascent.Step()
	}
	return max(0, ascent.Bound())
}
