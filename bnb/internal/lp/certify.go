package lp

import "math"

// Certify returns a bound that holds whatever rounding error the tableau has gathered.
//
// It takes only the multipliers u >= 0 of the rows from the tableau. For any such u, with the true
// costs and the integer rows, and with reduced[i] = cost[i] - sum of u * weight of i, every team costs
// at least
//
//	sum of u * Need  +  sum over i of the least that reduced[i] * y[i] can be.
//
// A team that decides a free performer against the sign of reduced[i] costs |reduced[i]| more.
// The margin taken off covers the rounding of these sums, that last one included.
func (t *Tableau) Certify(reduced []float64) float64 {
	copy(reduced, t.cost)
	var bound, size float64
	for c, v := range t.nonbasic {
		if v.row == nil || !(t.reduced[c] > 0) {
			continue
		}
		u := t.reduced[c] * v.scale
		bound += u * v.row.Need
		weights := v.row.Weights[:len(v.row.Performers)]
		for k, i := range v.row.Performers {
			reduced[i] -= u * weights[k]
		}
		t.Work += int64(len(weights))
	}
	size = bound
	for i, state := range t.state {
		if state == In || state == Free && reduced[i] < 0 {
			bound += reduced[i]
		}
		if state != Out {
			size += 2*t.cost[i] - reduced[i] // the cost and all that was taken from it
		}
	}
	t.Work += 2 * int64(len(t.state))
	// No term passes through more than rows + performers + 2 roundings, each of relative size 2^-53.
	bound -= size * float64(len(t.nonbasic)+len(t.state)+4) * 0x1p-52
	if math.IsNaN(bound) {
		return math.Inf(-1)
	}
	return bound
}

// Unperturb recomputes the reduced costs from the true costs, so that at an optimum Certify gives the LP's
// value and not a little less. The basis may cease to be dual feasible: do not solve the tableau again.
func (t *Tableau) Unperturb() {
	costOf := func(v variable) float64 {
		if v.row != nil {
			return 0
		}
		return t.cost[v.performer]
	}
	for c, v := range t.nonbasic {
		t.reduced[c] = costOf(v)
	}
	for r, v := range t.basic {
		for c, cell := range t.row(r)[:len(t.nonbasic)] {
			t.reduced[c] += costOf(v) * cell
		}
	}
}
