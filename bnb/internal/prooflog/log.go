// Package prooflog runs the search for a certificate, and turns each of its steps into a sum of rows with whole factors,
// which a checker can verify in exact arithmetic. It knows no file format; package veripb implements [Log].
package prooflog

import (
	"iter"
	"math"

	"github.com/muster/muster/bnb/internal/lp"
	"github.com/muster/muster/internal/tree"
)

// Log takes the steps of a search that refutes a target, which means showing that no team costs less than the target.
// Assumptions nest, and a sum counts until the assumption under which it was inferred is refuted.
type Log interface {
	// Assume takes one side of a decision.
	Assume(step tree.Step)
	// Infer adds a sum that fixes performers, or that no team under the present assumptions can meet.
	Infer(sum Sum)
	// Refute says that the sums contradict the assumptions, by propagation alone. The last assumption gives way to its opposite.
	Refute()
}

// Sum adds up rows, and Target times the inequality "the team's objective is below the target". All its factors are whole.
type Sum struct {
	Rows   []Multiple
	Target float64
}

// Multiple is a row with a factor.
type Multiple struct {
	*lp.Row
	Times float64
}

// withMultipliers is an LP whose multipliers are replaced by the factors of a sum, so that lp.Workspace can check what the sum proves.
type withMultipliers struct {
	lp.LP
	Sum
}

func (p withMultipliers) Ray() iter.Seq2[*lp.Row, float64] { return p.Duals() }

func (p withMultipliers) Duals() iter.Seq2[*lp.Row, float64] {
	return func(yield func(*lp.Row, float64) bool) {
		for _, m := range p.Rows {
			if !yield(m.Row, m.Times/max(p.Target, 1)) {
				return
			}
		}
	}
}

// smallestSum turns an LP's multipliers into whole factors with few digits, which keep a proof short. It scales the multipliers
// by ever higher powers of 2 and rounds them, until the sum suffices or rounding no longer changes any.
func smallestSum(multipliers iter.Seq2[*lp.Row, float64], suffices func(Sum) bool) (sum Sum, found bool) {
	for scale := 0x1p6; scale < 0x1p400; scale *= 0x1p7 {
		exact := true
		sum = Sum{sum.Rows[:0], scale}
		for row, u := range multipliers {
			if times := math.Round(u * scale); u > 0 {
				if exact = exact && times == u*scale; times > 0 {
					sum.Rows = append(sum.Rows, Multiple{row, times})
				}
			}
		}
		if found = suffices(sum); found || exact {
			break
		}
	}
	return sum, found
}
