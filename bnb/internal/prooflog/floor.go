package prooflog

import (
	"context"
	"math"
	"slices"

	"github.com/muster/muster/bnb/internal/lagrange"
	"github.com/muster/muster/bnb/internal/lp"
)

// Floor proves a bound on the whole part without a tree, for a certificate that ends at a time limit. It tries the prices of
// the Lagrangian ascent if the part is large, and then the root's LP with its cuts, until those stop paying or ctx ends.
// It returns the highest target, up to the prover's own, that a single sum refutes, and that sum. The prover is then of no more use.
func (p *Prover) Floor(ctx context.Context) (target int64, sum Sum) {
	x, r := p.relaxation, p.recorder
	r.noFixings = true
	x.AdvanceRoot()
	try := func(multipliers lp.LP) {
		if higher := p.part.CostAtLeast(r.workspace.Certify(multipliers, r.reduced)); higher > target {
			if shown, found := r.sumAbove(multipliers, float64(higher/p.part.Unit-1)); found {
				target, sum = higher, shown
			}
		}
	}
	if !r.Dense && !p.part.Partial() {
		try(withMultipliers{x.RootLP(), r.ascentSum(ctx)})
	}
	for !x.RootReady() && ctx.Err() == nil {
		x.AdvanceRoot()
	}
	try(x.RootLP())
	return target, sum
}

// ascentSum runs the Lagrangian ascent, and returns the row of its prices with the factor under which that row gives the ascent's bound.
func (r *recorder) ascentSum(ctx context.Context) Sum {
	ascent := lagrange.New(r.part.Model)
	for !ascent.Converged() && ctx.Err() == nil {
		ascent.Step()
	}
	// Whole prices add up exactly, even in a float64, as long as the price of all the work is at most 2^50.
	prices, total := slices.Clone(ascent.Prices()), 0.0
	for j, price := range prices {
		total += price * float64(r.Need[j])
	}
	scale := min(0x1p50/total, 0x1p12*float64(slices.Max(r.Need))*float64(r.N())/float64(r.part.Unit))
	for j := range prices {
		prices[j] = math.Floor(prices[j] * scale)
	}
	row, divisor := r.separator.PricedRow(prices, lagrange.Incomes(r.Model))
	if row == nil {
		return Sum{}
	}
	return Sum{Rows: []Multiple{{row, divisor / scale / float64(r.part.Unit)}}}
}
