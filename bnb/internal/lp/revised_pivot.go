package lp

import (
	"math"
	"math/bits"
)

// mostUpdates returns how many updates may follow one factorisation. The limit keeps rounding error from building up.
func (p *Revised) mostUpdates() int { return min(100+len(p.rows)/16, 2000) }

// cleared returns a vector of zeros, with room for every slot.
func (p *Revised) cleared(v *vector) *vector {
	v.reset(len(p.rows) + p.mostUpdates())
	return v
}

// Solve implements LP.
func (p *Revised) Solve(cutoff float64, pivots int) Status {
	if p.stale {
		p.rebuild()
	}
	p.applyMoves()
	for end := p.Work + workPerSolve + 4*int64(len(p.byColumn.entries)); p.objective <= cutoff; pivots-- {
		if p.updateBudget < 0 || len(p.inverse.retired) == p.mostUpdates() {
			p.refresh()
		}
		slot := p.leavingSlot()
		if slot == none {
			return Optimal
		}
		if pivots == 0 || p.Work > end {
			return Unfinished
		}
		if p.Pivots++; !p.pivot(slot) {
			if len(p.inverse.retired) == 0 {
				return Infeasible
			}
			p.refresh() // the failure may come from rounding error in the updates, so retry with fresh factors
		}
	}
	return CutOff
}

// rate recomputes a slot's merit. The caller must update p.best for the slot's block of 64.
func (p *Revised) rate(slot int32) {
	b, merit := &p.basis[slot], 0.0
	if gap := b.lower - b.value; gap > primalTolerance {
		merit = gap * gap / b.weight
	} else if gap := b.value - b.upper; gap > primalTolerance {
		merit = gap * gap / b.weight
	}
	p.merit[slot] = merit
}

func (p *Revised) renewBest(block int) {
	best := 0.0
	for _, merit := range p.merit[64*block:][:64] {
		if merit > best {
			best = merit
		}
	}
	p.best[block] = best
}

// leavingSlot picks, by steepest edge, a basic variable that is out of bounds.
func (p *Revised) leavingSlot() int32 {
	block, best := none, 0.0
	for k, merit := range p.best {
		if merit > best {
			block, best = k, merit
		}
	}
	if p.Work += 64 + int64(len(p.best)); block == none {
		return none
	}
	for k, merit := range p.merit[64*block:][:64] {
		if merit == best {
			return int32(64*block + k)
		}
	}
	p.renewBest(block) // p.best was out of date, since Narrow has lowered a merit in this block
	return p.leavingSlot()
}

// pivot takes a slot's variable out of the basis. It changes nothing, and returns false, if no column can enter safely.
func (p *Revised) pivot(slot int32) bool {
	leaving := p.basis[slot]
	bound, sign := leaving.lower, 1.0
	if leaving.value > leaving.upper {
		bound, sign = leaving.upper, -1
	}
	row := p.inverseRow(slot)
	p.priceRow(row)
	defer p.clearRow()
	entering := p.chooseEntering(sign, math.Abs(bound-leaving.value))
	if entering == none {
		return false
	}
	column := p.cleared(&p.revised.column)
	p.addColumn(column, entering, 1)
	rowsPivot := 0.0
	for rank, x := range column.all() {
		rowsPivot += x * row.values[rank]
	}
	p.Work += p.inverse.solve(column, &p.revised.spike)
	pivot := column.values[slot]
	if !(math.Abs(pivot-rowsPivot) < 1e-6*math.Abs(pivot)) && (len(p.inverse.retired) > 0 || !(pivot*rowsPivot > 0)) {
		return false
	}
	for _, v := range p.flips {
		lower, upper := p.boundsOf(v)
		p.move(v, float64(p.direction[v])*(upper-lower))
		p.direction[v] = -p.direction[v]
	}
	p.applyMoves()

	price := p.reduced[entering]
	if price*float64(p.direction[entering]) < 0 {
		price = 0 // within Harris's tolerance
	}
	step := (p.basis[slot].value - bound) / pivot // of the entering variable
	p.objective += price * step
	p.updateDuals(price / pivot)
	weight := p.updateBasics(column, row, step, pivot)
	p.inverse.update(slot, p.revised.spike, p.revised.eta, pivot)
	p.updateBudget -= 3 * p.inverse.overhead()

	p.slot[leaving.variable], p.reduced[leaving.variable], p.direction[leaving.variable] = none, -price/pivot, int8(sign)
	if leaving.lower == leaving.upper {
		p.direction[leaving.variable] = 0
	}
	p.basis[slot], p.merit[slot] = basic{variable: none, lower: math.Inf(-1), upper: math.Inf(1), weight: 1}, 0
	p.renewBest(int(slot / 64))
	p.enter(entering, step, weight)
	return true
}

// enter puts the entering variable v into a new slot, at the given step from its bound.
func (p *Revised) enter(v int32, step, weight float64) {
	slot := int32(len(p.basis))
	lower, upper := p.boundsOf(v)
	from := lower
	if p.direction[v] < 0 {
		from = upper
	}
	p.basis = append(p.basis, basic{from + step, lower, upper, weight, v})
	p.slot[v], p.reduced[v], p.direction[v] = slot, 0, 0
	p.rate(slot)
	p.best[slot/64] = max(p.best[slot/64], p.merit[slot])
}

// inverseRow returns a slot's row of B^-1, by rank.
func (p *Revised) inverseRow(slot int32) *vector {
	row := p.cleared(&p.revised.row)
	row.add(slot, 1)
	p.Work += p.inverse.solveTransposed(row, &p.revised.eta)
	return row
}

// addColumn adds x times a variable's column to v, by rank.
func (p *Revised) addColumn(v *vector, variable int32, x float64) {
	if variable >= p.width() {
		v.add(p.inverse.rankOf[variable-p.width()], -x)
		return
	}
	entries := p.byColumn.of(variable)
	for _, e := range entries {
		v.add(p.inverse.rankOf[e.index], x*e.value)
	}
	p.Work += 10 + 2*int64(len(entries))
}

// updateBasics moves the basic variables as the entering one takes its step, and updates their steepest-edge weights by the
// formula of Forrest and Goldfarb. It returns the entering variable's weight, and overwrites row.
func (p *Revised) updateBasics(column, row *vector, step, pivot float64) (weight float64) {
	const leastWeight = 1e-4
	for _, x := range row.all() {
		weight += x * x
	}
	weight /= pivot * pivot
	p.Work += p.inverse.solve(row, nil)
	overlap := -2 / pivot
	for block, word := range column.marks {
		if word == 0 {
			continue
		}
		p.Work += 30 + 6*int64(bits.OnesCount64(word))
		for ; word != 0; word &= word - 1 {
			slot := int32(64*block + bits.TrailingZeros64(word))
			b, x := &p.basis[slot], column.values[slot]
			b.value -= step * x
			if b.weight += x * (x*weight + overlap*row.values[slot]); !(b.weight > leastWeight) {
				b.weight = leastWeight
			}
			p.rate(slot)
		}
		p.renewBest(block)
	}
	return max(weight, leastWeight)
}

// applyMoves updates the basic variables' values for the moves of nonbasic variables that are recorded in p.moved.
func (p *Revised) applyMoves() {
	if len(p.moved) == 0 {
		return
	}
	change := p.cleared(&p.revised.other)
	for _, e := range p.moved {
		p.addColumn(change, e.index, e.value)
	}
	p.Work += p.inverse.solve(change, nil)
	for slot, x := range change.all() {
		p.basis[slot].value -= x
		p.rate(slot)
	}
	for block, word := range change.marks {
		if word != 0 {
			p.renewBest(block)
			p.Work += 30 + 4*int64(bits.OnesCount64(word))
		}
	}
	p.moved = p.moved[:0]
}
