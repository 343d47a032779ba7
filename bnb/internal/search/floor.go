package search

import (
	"context"
	"math"
	"slices"

	"github.com/muster/muster/bnb/internal/lagrange"
	"github.com/muster/muster/bnb/internal/lp"
	"github.com/muster/muster/bnb/internal/technique"
)

// Floor bounds the whole part without a tree, until that stops paying or ctx ends: by the ascent's prices if it is large,
// and by the root's LP with its cuts. It returns the highest target, up to the prover's own, that one sum then refutes,
// with that sum. The prover is of no more use.
func (p *Prover) Floor(ctx context.Context) (target int64, sum Sum) {
	p.part.off |= technique.ReducedCostFixing
	p.advanceRoot()
	try := func(multipliers lp.LP) {
		if higher := p.part.roundUp(p.workspace.Certify(multipliers, p.reduced)); higher > target {
			if shown, found := p.above(multipliers, float64(higher/p.part.unit-1)); found {
				target, sum = higher, shown
			}
		}
	}
	if !p.dense && !p.part.Partial() {
		try(priced{p.root.LP, p.ascend(ctx)})
	}
	for !p.root.ready && ctx.Err() == nil {
		p.advanceRoot()
	}
	try(p.root.LP)
	return target, sum
}

// ascend returns the row of the ascent's prices, with the multiplier under which it gives their bound.
func (p *Prover) ascend(ctx context.Context) Sum {
	ascent := lagrange.New(p.part.Model)
	for !ascent.Converged() && ctx.Err() == nil {
		ascent.Step()
	}
	// Whole prices add up exactly, in a float too, while the price of all the work is at most 2^50.
	prices, total := slices.Clone(ascent.Prices()), 0.0
	for j, price := range prices {
		total += price * float64(p.Need[j])
	}
	scale := min(0x1p50/total, 0x1p12*float64(slices.Max(p.Need))*float64(p.N())/float64(p.part.unit))
	for j := range prices {
		prices[j] = math.Floor(prices[j] * scale)
	}
	row, divisor := p.separator.PricedRow(prices, lagrange.Incomes(p.Model))
	if row == nil {
		return Sum{}
	}
	return Sum{Rows: []Multiple{{row, divisor / scale / float64(p.part.unit)}}}
}
