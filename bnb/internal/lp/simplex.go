package lp

import "math"

// Status is the outcome of Solve.
type Status int

// The outcomes of Solve.
const (
	Optimal    Status = iota
	CutOff            // the objective passed the cutoff
	Infeasible        // no column can mend a row
	Unfinished        // the pivots ran out
)

const (
	primalTolerance = 1e-7
	dualTolerance   = 1e-8
	leastPivot      = 1e-7
	negligible      = 1e-11 // a cell this small is rounding error
)

// Solve pivots until the solution is feasible, the objective is above cutoff, or it has made so many pivots.
func (t *Tableau) Solve(cutoff float64, pivots int) Status {
	for ; t.Objective <= cutoff; pivots-- {
		r, shortfall := t.leavingRow()
		if r < 0 {
			return Optimal
		}
		if pivots == 0 {
			return Unfinished
		}
		c := t.enteringColumn(r, shortfall)
		if c < 0 {
			return Infeasible
		}
		for _, flip := range t.flips {
			t.shift(int(flip), t.direction[flip])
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

// candidate is a column whose move mends the leaving row at the given rate, for the given price.
type candidate struct {
	rate, price float64
	column      int32
}

// enteringColumn is the ratio test with bound flipping. It passes groups of candidates in order of
// price over rate, and lists them in flips while moving them to their other bound does not yet mend the
// row. Of the group that does, it returns the largest pivot (Harris's rule). It returns -1 if none does.
func (t *Tableau) enteringColumn(r int, shortfall float64) int {
	sign, remaining := math.Copysign(1, shortfall), math.Abs(shortfall)
	candidates := t.gatherCandidates(t.row(r), sign)
	t.flips = t.flips[:0]
	t.Work += int64(len(t.direction))
	for len(candidates) > 0 {
		t.Work += 3 * int64(len(candidates))
		reach := math.Inf(1)
		for _, k := range candidates {
			if k.price+dualTolerance < reach*k.rate {
				reach = (k.price + dualTolerance) / k.rate
			}
		}
		best, passed := candidate{column: -1}, len(t.flips)
		for x := len(candidates) - 1; x >= 0; x-- {
			k := candidates[x]
			if k.price > (reach+1e-15*math.Abs(reach))*k.rate {
				continue
			}
			if k.rate > best.rate {
				best = k
			}
			if remaining -= k.rate; t.nonbasic[k.column].row != nil {
				remaining = 0 // a slack has no upper bound
			}
			t.flips = append(t.flips, k.column)
			candidates[x] = candidates[len(candidates)-1]
			candidates = candidates[:len(candidates)-1]
		}
		if remaining <= primalTolerance || best.column < 0 {
			t.flips = t.flips[:passed]
			return int(best.column)
		}
	}
	return -1
}

// gatherCandidates lists the columns that can move the row in the direction of sign.
func (t *Tableau) gatherCandidates(row []float64, sign float64) []candidate {
	count, columns := 0, t.columns
	row = row[:len(t.direction)]
	for c, d := range t.direction {
		// Writing first and counting after compiles without a branch.
		if columns[count] = int32(c); sign*d*row[c] > leastPivot {
			count++
		}
	}
	candidates := t.candidates[:count]
	for k, c := range columns[:count] {
		candidates[k] = candidate{math.Abs(row[c]), t.direction[c] * t.reduced[c], c}
	}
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
	t.Objective += price * step
	t.reduced[c] = 0
	t.reduced = withLength(t.reduced, len(row))
	addScaled(t.reduced, row, price)
	t.reduced = t.reduced[:len(t.nonbasic)]

	entering := t.nonbasic[c]
	t.value[r], t.lower[r], t.upper[r] = step, 0, 1
	if entering.row != nil {
		t.upper[r] = math.Inf(1)
	} else if t.direction[c] < 0 {
		t.value[r]++
	}
	t.nonbasic[c], t.basic[r], t.direction[c] = t.basic[r], entering, direction
	t.locate(t.nonbasic[c], int32(c))
	t.locate(entering, ^int32(r))
	t.Work += int64(50 + 4*len(t.basic) + len(row) + touched*(3+len(row)/8))
}
