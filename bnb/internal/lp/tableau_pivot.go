package lp

import "math"

// Solve implements LP.
func (t *Tableau) Solve(cutoff float64, pivots int) Status {
	for end := t.Work + workPerSolve; t.objective <= cutoff; pivots-- {
		r, shortfall := t.leavingRow()
		if r < 0 {
			return Optimal
		}
		if pivots == 0 || t.Work > end {
			return Unfinished
		}
		t.Pivots++
		c := t.enteringColumn(t.gatherCandidates(t.row(r), math.Copysign(1, shortfall)), math.Abs(shortfall))
		if c < 0 {
			return Infeasible
		}
		for _, flip := range t.flips {
			t.shift(int(flip), t.direction[flip]*t.spanOf(flip))
			t.direction[flip] = -t.direction[flip]
		}
		t.pivot(r, c, shortfall > 0)
	}
	return CutOff
}

// leavingRow picks, by steepest edge, a basic variable that is out of bounds, and says how far it must
// rise, or fall if that is negative. The row is -1 if there is none.
func (t *Tableau) leavingRow() (row int, shortfall float64) {
	row = -1
	steepest := 0.0
	lower, upper, norm := t.lower[:len(t.value)], t.upper[:len(t.value)], t.norm[:len(t.value)]
	for r, value := range t.value {
		gap := lower[r] - value
		if gap <= primalTolerance {
			if gap = upper[r] - value; gap >= -primalTolerance {
				continue
			}
		}
		if gap*gap > steepest*(1+norm[r]) {
			row, shortfall, steepest = r, gap, gap*gap/(1+norm[r])
		}
	}
	return row, shortfall
}

// spanOf returns how far the variable of column c can move.
func (t *Tableau) spanOf(c int32) float64 {
	if v := &t.nonbasic[c]; v.row == nil {
		return t.ranges[v.performer].span()
	}
	return math.Inf(1)
}

// gatherCandidates lists the columns whose move would change the row's basic variable in the direction of sign.
func (t *Tableau) gatherCandidates(row []float64, sign float64) []candidate {
	count, columns := 0, t.columns
	row = row[:len(t.direction)]
	for c, d := range t.direction {
		// Storing every column and advancing count only for a candidate compiles to code without a branch.
		if columns[count] = int32(c); sign*d*row[c] > leastPivot {
			count++
		}
	}
	candidates := t.candidates[:count]
	for k, c := range columns[:count] {
		candidates[k] = candidate{math.Abs(row[c]), t.direction[c] * t.reduced[c], float32(t.spanOf(c)), c}
	}
	t.Work += int64(len(row))
	return candidates
}

// pivot exchanges the variables of row r and column c. The leaving one goes to its lower or upper bound.
func (t *Tableau) pivot(r, c int, toLower bool) {
	bound, direction := t.upper[r], -1.0
	if toLower {
		bound, direction = t.lower[r], 1
	}
	if t.lower[r] == t.upper[r] {
		direction = 0
	}
	row := t.row(r)
	inverse := 1 / row[c]
	step := (bound - t.value[r]) * inverse // of the entering variable

	t.factors = withLength(t.factors, len(t.basic))
	touched := 0
	for k := range t.factors {
		factor := t.cells[k*t.stride+c]
		if math.Abs(factor) < negligible {
			factor = 0
		} else {
			touched++
		}
		t.factors[k] = factor
		t.value[k] += factor * step
		t.cells[k*t.stride+c] = 0
	}
	t.factors[r] = 0
	for k := range row {
		row[k] *= -inverse
	}
	row[c] = inverse
	t.norm[r] = addScaled(row, row, 0)
	eliminate(t.cells, t.stride, row, t.factors, t.norm)

	price := t.reduced[c]
	if price*t.direction[c] < 0 {
		price = 0 // within Harris's tolerance
	}
	t.objective += price * step
	t.reduced[c] = 0
	t.reduced = withLength(t.reduced, len(row))
	addScaled(t.reduced, row, price)
	t.reduced = t.reduced[:len(t.nonbasic)]

	entering := t.nonbasic[c]
	t.value[r], t.lower[r], t.upper[r] = step, 0, math.Inf(1)
	if entering.row == nil {
		within := t.ranges[entering.performer]
		t.value[r], t.lower[r], t.upper[r] = within.at(t.direction[c])+step, float64(within.Lower), float64(within.Upper)
	}
	t.nonbasic[c], t.basic[r], t.direction[c] = t.basic[r], entering, direction
	t.locate(t.nonbasic[c], int32(c))
	t.locate(entering, ^int32(r))
	t.Work += int64(50 + 4*len(t.basic) + len(row) + touched*(3+len(row)/8))
}
