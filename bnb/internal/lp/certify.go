package lp

import (
	"iter"
	"math"
)

// Certify returns a lower bound that holds whatever rounding error the LP has gathered, and writes the reduced costs.
//
// It takes only the multipliers u >= 0 of the rows from the LP. For any such u, with the true costs and the integer rows, and
// with reduced[i] = cost[i] - sum over the rows of u * weight of i, every team costs at least
//
//	sum of u * Need  +  sum over i of the least value of reduced[i] * y[i] within y[i]'s range.
//
// Each unit by which y[i] differs from its minimising bound adds |reduced[i]|. Certify subtracts a margin that covers the
// rounding error of these sums, and of adding such a term for y[i].
func (w *Workspace) Certify(p LP, reduced []float64) float64 {
	return w.certify(w.cost, p.Duals(), p.Ranges(), reduced)
}

// Refutes reports whether the ray of an LP that Solve found infeasible is a proof of that (Farkas's lemma). It certifies a bound
// with all costs 0. Any solution would then cost 0, so a positive bound shows that there is none.
func (w *Workspace) Refutes(p LP) bool {
	return w.certify(make([]float64, len(w.cost)), p.Ray(), p.Ranges(), make([]float64, len(w.cost))) > 0
}

func (w *Workspace) certify(cost []float64, multipliers iter.Seq2[*Row, float64], ranges []Range, reduced []float64) float64 {
	copy(reduced, cost)
	bound, rows, limited := 0.0, 0, 0.0
	for row, u := range multipliers {
		if !(u > 0) {
			continue
		}
		bound, rows = bound+u*row.Need, rows+1
		weights := row.Weights[:len(row.Performers)]
		for k, i := range row.Performers {
			reduced[i] -= u * weights[k]
		}
		if w.Work += int64(len(weights)); row.IsLimit() {
			limited -= u * row.Need
			for k, i := range row.Performers {
				limited -= u * weights[k] * float64(ranges[i].Upper)
			}
		}
	}
	size := bound + 2*limited // size sums the absolute values of all terms; those of limits are negative, so are added back
	for i, r := range ranges {
		if r.Upper > 0 {
			bound += reduced[i] * r.at(reduced[i])
			size += (2*cost[i] - reduced[i]) * float64(r.Upper) // the cost plus everything that was subtracted from it
		}
	}
	w.Work += 2 * int64(len(reduced))
	// No term passes through more than rows + performers + 4 roundings, each of relative size 2^-53.
	bound -= size * float64(rows+len(reduced)+6) * 0x1p-52
	if math.IsNaN(bound) {
		return math.Inf(-1)
	}
	return bound
}
