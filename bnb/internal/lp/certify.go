package lp

import "math"

// Certify returns a bound that holds whatever rounding error the LP has gathered.
//
// It takes only the multipliers u >= 0 of the rows from the LP. For any such u, with the true costs and the integer
// rows, and with reduced[i] = cost[i] - sum of u * weight of i, every team costs at least
//
//	sum of u * Need  +  sum over i of the least that reduced[i] * y[i] can be.
//
// Each step of y[i] away from where that is least costs |reduced[i]| more. The margin taken off covers the rounding of
// these sums, that last one included.
func (w *Workspace) Certify(p LP, reduced []float64) float64 {
	copy(reduced, w.cost)
	bound, rows := 0.0, 0
	for row, u := range p.Duals() {
		if !(u > 0) {
			continue
		}
		bound, rows = bound+u*row.Need, rows+1
		weights := row.Weights[:len(row.Performers)]
		for k, i := range row.Performers {
			reduced[i] -= u * weights[k]
		}
		w.Work += int64(len(weights))
	}
	size := bound
	for i, r := range p.Ranges() {
		if r.Upper > 0 {
			bound += reduced[i] * r.at(reduced[i])
			size += (2*w.cost[i] - reduced[i]) * float64(r.Upper) // the cost and all that was taken from it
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
