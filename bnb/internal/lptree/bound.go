package lptree

import (
	"context"
	"math"
	"slices"

	"github.com/muster/muster/bnb/internal/cuts"
	"github.com/muster/muster/bnb/internal/lagrange"
	"github.com/muster/muster/bnb/internal/lp"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/bnb/internal/part"
	"github.com/muster/muster/bnb/internal/technique"
	"github.com/muster/muster/internal/tree"
)

// BoundWithCuts returns the value of a part's root LP with its cuts, and whether that LP was solved. It fixes no performer and
// does not round the value up. If the LP takes too long, it returns a lower value that is still a bound.
func BoundWithCuts(ctx context.Context, p *part.Shared) (bound float64, solved bool) {
	x := New(p, Config{})
	if bound, solved = x.solveRoot(ctx, x.cutRoot); !solved {
		bound = max(bound, ascentBound(ctx, p.Model))
	}
	return bound, solved
}

// LinearBound is like BoundWithCuts, but for the LP of the given rows alone: the paper's rows (10), and last its row (9).
func LinearBound(ctx context.Context, m *model.Model, rows []*lp.Row) (bound float64, solved bool) {
	p := part.New(m, tree.Team{}, technique.Precedence|technique.Kinds)
	if bound, solved = New(p, Config{Pool: cuts.PoolOf(m.M(), rows)}).solveRoot(ctx, func() bool { return false }); solved {
		return bound, true
	}
	// The LP took too long. Row (9) alone buys all the units at the least price of a unit, and the rows (10) alone are the
	// model without capacities. Each gives a bound.
	price := math.Inf(1)
	for i, capacity := range m.Capacity {
		if capacity > 0 {
			price = min(price, float64(m.Cost[i])/float64(capacity))
		}
	}
	unlimited := *m
	unlimited.Capacity = slices.Repeat([]int64{math.MaxInt64}, int(m.M()))
	return max(bound, price*rows[len(rows)-1].Need, ascentBound(ctx, unlimited.Index())), false
}

// solveRoot solves the LP of the pool's rows, and again for as long as cut adds rows. It gives up after about five seconds' work.
func (x *Relaxation) solveRoot(ctx context.Context, cut func() bool) (bound float64, solved bool) {
	const mostWork = 2_000_000_000
	x.beginRoot()
	r := &x.root.node
	for status := lp.Unfinished; !solved && status != lp.Infeasible && ctx.Err() == nil && x.Work() < mostWork; {
		if status = r.Solve(math.Inf(1), 1000); status == lp.Optimal {
			x.readPoint(r)
			x.rows = x.pool.Violated(x.rows[:0], &x.point, x.rowsPerRound(), 0)
			x.addRows(r)
			solved = len(x.rows) == 0 && !cut()
		}
	}
	bound = x.workspace.Certify(r.LP, x.reduced)
	r.Unperturb()
	return max(0, bound, x.workspace.Certify(r.LP, x.reduced)) * float64(x.part.Unit), solved
}

// ascentBound returns the Lagrangian bound of a model, after a limited number of steps.
func ascentBound(ctx context.Context, m *model.Model) float64 {
	const mostSteps = 1000
	ascent := lagrange.New(m)
	for step := 0; step < mostSteps && !ascent.Converged() && ctx.Err() == nil; step++ {
		ascent.Step()
	}
	return max(0, ascent.Bound())
}
