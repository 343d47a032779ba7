package lp

import (
	"cmp"
	"iter"
	"math"
	"slices"
)

// Revised implements LP by the revised simplex method, with a factorised basis. Its memory is proportional to the nonzeros.
//
// Adding or dropping a row, or moving a nonbasic variable, is only recorded at first. The next Solve applies the changes.
type Revised struct {
	*Workspace
	*matrix
	inverse   inverse
	ranges    []Range
	objective float64

	// By variable:
	slot      []int32 // its slot in the basis, or none if it is nonbasic
	reduced   []float64
	direction []int8 // +1 at the lower bound, -1 at the upper, 0 if fixed or basic

	basis []basic   // by slot
	merit []float64 // by slot: its infeasibility squared, over its weight
	best  []float64 // the greatest merit of each 64 slots

	added        []*Row
	dropped      []int32 // rows whose slack is basic
	moved        []entry // nonbasic variables that have moved, and by how much
	idle         int     // entries of the columns that have been fixed since the matrix was made
	stale        bool    // the next Solve must rebuild the matrix
	updateBudget int64   // the work that updates may still add to solves before it is cheaper to factorise again
}

// basic is the variable in a slot.
type basic struct {
	value, lower, upper float64
	weight              float64 // the squared length of its row of B^-1, for steepest edge
	variable            int32   // none in a retired slot
}

type revisedScratch struct {
	factoriser
	row, column, other vector
	spike, eta         []entry
	pivotRow           pivotRow
	packed             []float64
	variables          []int32
	weights            []float64
	rows               lists
}

// NewRevised returns the LP without rows.
func (w *Workspace) NewRevised(ranges []Range) *Revised {
	p := &Revised{Workspace: w, ranges: slices.Clone(ranges)}
	p.Reset()
	return p
}

// Reset implements LP.
func (p *Revised) Reset() {
	p.matrix = &matrix{columnOf: slices.Repeat([]int32{gone}, len(p.ranges))}
	p.basis, p.added, p.dropped = p.basis[:0], p.added[:0], p.dropped[:0]
	p.rebuild()
}

// Copy implements LP.
func (p *Revised) Copy(spare LP) LP {
	c, isRevised := spare.(*Revised)
	if !isRevised {
		c = &Revised{}
	}
	c.Workspace, c.matrix, c.objective, c.idle, c.stale, c.updateBudget = p.Workspace, p.matrix, p.objective, p.idle, p.stale, p.updateBudget
	c.inverse.copyFrom(&p.inverse)
	c.ranges, c.slot = append(c.ranges[:0], p.ranges...), append(c.slot[:0], p.slot...)
	c.reduced, c.direction = append(c.reduced[:0], p.reduced...), append(c.direction[:0], p.direction...)
	c.basis, c.merit, c.best = append(c.basis[:0], p.basis...), append(c.merit[:0], p.merit...), append(c.best[:0], p.best...)
	c.added, c.dropped, c.moved = append(c.added[:0], p.added...), append(c.dropped[:0], p.dropped...), append(c.moved[:0], p.moved...)
	p.Work += 200 + int64(p.ownCells()/3)
	return c
}

func (p *Revised) ownCells() int {
	return len(p.ranges) + 2*len(p.slot) + 7*len(p.basis) + 2*int(p.inverse.overhead())
}

// Cells implements LP. It includes the matrix and the factors, although copies share those at first, since in a deep tree each
// copy soon has its own.
func (p *Revised) Cells() int {
	return p.ownCells() + 3*len(p.byColumn.entries) + 4*(len(p.inverse.lower.entries)+len(p.inverse.upper.entries))
}

// Objective implements LP.
func (p *Revised) Objective() float64 { return p.objective }

// Ranges implements LP.
func (p *Revised) Ranges() []Range { return p.ranges }

// Values implements LP.
func (p *Revised) Values(y []float64) {
	for i, r := range p.ranges {
		y[i] = float64(r.Lower)
	}
	for c, i := range p.performers {
		if slot := p.slot[c]; slot != none {
			y[i] = p.basis[slot].value
		} else if p.direction[c] < 0 {
			y[i] = float64(p.ranges[i].Upper)
		}
	}
}

// Duals implements LP.
func (p *Revised) Duals() iter.Seq2[*Row, float64] {
	return func(yield func(*Row, float64) bool) {
		for r, u := range p.reduced[p.width():] {
			if p.slot[int(p.width())+r] == none && !yield(p.rows[r], u*p.scale[r]) {
				return
			}
		}
	}
}

// Combination implements LP.
func (p *Revised) Combination(i int32) iter.Seq2[*Row, float64] {
	if c := p.columnOf[i]; c != gone {
		return p.multipliers(p.slot[c], 1)
	}
	return p.multipliers(none, 0)
}

// Ray implements LP.
func (p *Revised) Ray() iter.Seq2[*Row, float64] {
	slot := p.leavingSlot()
	return p.multipliers(slot, math.Copysign(1, p.basis[slot].value-p.basis[slot].upper))
}

// multipliers yields a slot's row of B^-1, times sign. The entries are converted into multipliers of the rows as given, before
// scaling.
func (p *Revised) multipliers(slot int32, sign float64) iter.Seq2[*Row, float64] {
	return func(yield func(*Row, float64) bool) {
		if slot == none {
			return
		}
		for rank, x := range p.inverseRow(slot).all() {
			if r := p.inverse.rowOf[rank]; !yield(p.rows[r], sign*x*p.scale[r]) {
				return
			}
		}
	}
}

// AddRow implements LP.
func (p *Revised) AddRow(row *Row) { p.added, p.stale = append(p.added, row), true }

// Narrow implements LP.
func (p *Revised) Narrow(i int32, to Range) {
	c, was := p.columnOf[i], p.ranges[i]
	p.ranges[i] = to
	if slot := p.slot[c]; slot != none {
		p.basis[slot].lower, p.basis[slot].upper = float64(to.Lower), float64(to.Upper)
		p.rate(slot)
		p.best[slot/64] = max(p.best[slot/64], p.merit[slot])
		return
	}
	if direction := float64(p.direction[c]); to.at(direction) != was.at(direction) {
		p.move(c, to.at(direction)-was.at(direction))
	}
	if to.Fixed() {
		p.direction[c], p.idle = 0, p.idle+1+len(p.byColumn.of(c))
	}
}

func (p *Revised) move(variable int32, by float64) {
	p.moved = append(p.moved, entry{variable, by})
	p.objective += by * p.reduced[variable]
}

// Compact implements LP. Removing rows or columns forces a new factorisation, so it only records them. They go when the matrix is
// next rebuilt, which Compact asks for if that would make the matrix much smaller.
func (p *Revised) Compact(keep float64) {
	p.dropped = p.dropped[:0]
	slackEntries := 0
	for _, b := range p.basis {
		if r := b.variable - p.width(); r >= 0 && b.value > keep {
			p.dropped, slackEntries = append(p.dropped, r), slackEntries+1+len(p.matrix.columns[r])
		}
	}
	p.Work += 2 * int64(len(p.basis))
	size := len(p.byColumn.entries) + len(p.slot)
	p.stale = p.stale || 4*p.idle > size || 2*slackEntries > size
}

// rebuild makes a new matrix, which has the added rows, and lacks the dropped rows and the fixed nonbasic columns. The basic
// variables stay basic, and the slacks of the new rows join them.
func (p *Revised) rebuild() {
	old, wasAt := p.matrix, slices.Clone(p.direction)
	rowOf := make([]int32, len(old.rows))
	for _, r := range p.dropped {
		if p.slot[old.width()+r] != none { // otherwise the row has become tight again since Compact, and must stay
			rowOf[r] = gone
		}
	}
	rows := make([]*Row, 0, len(old.rows)+len(p.added))
	for r, row := range old.rows {
		if rowOf[r] != gone {
			rowOf[r], rows = int32(len(rows)), append(rows, row)
		}
	}
	kept := len(rows)
	rows = append(rows, p.added...)
	needed := p.neededBy(rows)
	m, work := newMatrix(rows, p.ranges, func(i int32) bool {
		return !p.ranges[i].Fixed() && needed(i) || old.columnOf[i] != gone && p.slot[old.columnOf[i]] != none
	}, &p.revised.rows)
	p.basis = slices.DeleteFunc(p.basis, func(b basic) bool {
		return b.variable == none || b.variable >= old.width() && rowOf[b.variable-old.width()] == gone
	})
	for k, b := range p.basis {
		if b.variable < old.width() {
			p.basis[k].variable = m.columnOf[old.performers[b.variable]]
		} else {
			p.basis[k].variable = m.width() + rowOf[b.variable-old.width()]
		}
	}
	for r := kept; r < len(m.rows); r++ {
		p.basis = append(p.basis, basic{variable: m.width() + int32(r), weight: 1})
	}
	p.direction = zeroed(p.direction, len(m.performers)+len(m.rows))
	for c, i := range m.performers {
		if old.columnOf[i] != gone {
			p.direction[c] = wasAt[old.columnOf[i]]
		}
	}
	p.matrix, p.added, p.dropped, p.idle, p.stale = m, p.added[:0], p.dropped[:0], 0, false
	p.Work += work
	p.refresh()
}

// neededBy returns a function that reports whether a variable needs a column. Every variable does, except a stand-in that occurs
// in none of the rows, and so stays at 0.
func (p *Revised) neededBy(rows []*Row) func(i int32) bool {
	if p.standIns == 0 {
		return func(int32) bool { return true }
	}
	first, used := int32(len(p.ranges)-p.standIns), make([]bool, len(p.ranges))
	for _, row := range rows {
		for _, i := range row.Performers {
			used[i] = true
		}
	}
	return func(i int32) bool { return i < first || used[i] }
}

// refresh factorises the basis, and computes the duals and the values from it, which drops their rounding error.
func (p *Revised) refresh() {
	s, variables, before := &p.revised, len(p.direction), p.Work
	s.variables, s.weights = s.variables[:0], zeroed(s.weights, variables)
	for _, b := range p.basis {
		if b.variable != none {
			s.variables, s.weights[b.variable] = append(s.variables, b.variable), b.weight
		}
	}
	order, work := s.factorise(&p.inverse, p.matrix, s.variables)
	p.basis, p.slot = p.basis[:0], withLength(p.slot[:0], variables)
	for v := range p.slot {
		p.slot[v] = none
	}
	for slot, v := range order {
		lower, upper := p.boundsOf(v)
		p.basis, p.slot[v] = append(p.basis, basic{0, lower, upper, cmp.Or(s.weights[v], 1), v}), int32(slot)
	}
	p.price(p.perturbed)
	p.orient()
	p.computeValues()
	p.Work += work + 6*int64(variables)
	p.updateBudget = p.Work - before
}

func (p *Revised) boundsOf(variable int32) (lower, upper float64) {
	if variable >= p.width() {
		return 0, math.Inf(1)
	}
	r := p.ranges[p.performers[variable]]
	return float64(r.Lower), float64(r.Upper)
}

// price computes all reduced costs from scratch, for the given costs. A slack's reduced cost is its row's dual value.
func (p *Revised) price(cost []float64) {
	duals := p.cleared(&p.revised.row)
	for slot, b := range p.basis {
		if b.variable != none && b.variable < p.width() {
			duals.add(int32(slot), cost[p.performers[b.variable]])
		}
	}
	p.Work += p.inverse.solveTransposed(duals, nil)
	p.reduced = zeroed(p.reduced, len(p.slot))
	for c, i := range p.performers {
		p.reduced[c] = cost[i]
	}
	for rank, u := range duals.all() {
		r := p.inverse.rowOf[rank]
		p.reduced[p.width()+r] = u
		p.addRow(p.reduced, r, -u)
		p.Work += int64(len(p.matrix.columns[r]))
	}
}

// orient makes the basis dual feasible, by putting each nonbasic variable at the bound that the sign of its reduced cost
// requires. If the sign is wrong only within the tolerance, or the variable is a slack and so has no upper bound, the reduced
// cost is set to 0 instead. That amounts to shifting the cost, which is safe because Certify uses the true costs.
func (p *Revised) orient() {
	for v, reduced := range p.reduced {
		direction := p.direction[v]
		switch {
		case p.slot[v] != none || v < len(p.performers) && p.ranges[p.performers[v]].Fixed():
			direction = 0
		case v >= len(p.performers) || reduced > 10*dualTolerance:
			direction = 1
		case reduced < -10*dualTolerance:
			direction = -1
		case direction == 0:
			direction = 1
		}
		if p.direction[v] = direction; float64(direction)*reduced < 0 {
			p.reduced[v] = 0
		}
	}
}

// computeValues computes the basic variables' values, their merits and the objective from scratch.
func (p *Revised) computeValues() {
	v := p.cleared(&p.revised.column)
	for r, need := range p.need {
		v.add(p.inverse.rankOf[r], need)
	}
	p.objective, p.moved = 0, p.moved[:0]
	for i, r := range p.ranges {
		c := p.columnOf[i]
		if c == gone {
			p.objective += p.perturbed[i] * float64(r.Lower)
		} else if y := r.at(float64(p.direction[c])); y != 0 && p.slot[c] == none {
			p.objective += p.perturbed[i] * y
			p.addColumn(v, c, -y)
		}
	}
	p.Work += p.inverse.solve(v, nil) + 2*int64(len(p.ranges))
	p.merit, p.best = zeroed(p.merit, len(v.values)), zeroed(p.best, len(v.marks))
	for slot := range int32(len(p.basis)) {
		b := &p.basis[slot]
		if b.value = v.values[slot]; b.variable < p.width() {
			p.objective += p.perturbed[p.performers[b.variable]] * b.value
		}
		p.rate(slot)
		p.best[slot/64] = max(p.best[slot/64], p.merit[slot])
	}
}

// Unperturb implements LP.
func (p *Revised) Unperturb() { p.price(p.cost) }
