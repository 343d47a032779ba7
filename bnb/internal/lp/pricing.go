package lp

import "math"

// pivotRow is the leaving variable's row of B^-1 A. If it is sparse, its nonzero columns are listed. If it is dense, loops run
// over all columns, which is faster since it needs no index and no unpredictable branch.
type pivotRow struct {
	cells   []float64 // by variable; 0 between pivots
	listed  []int32
	dense   bool
	maxStep float64 // a little more than the recent dual steps; chooseEntering tries it first
}

// priceRow computes the pivot row, given the leaving variable's row of B^-1.
func (p *Revised) priceRow(row *vector) {
	s, width, touched := &p.revised.pivotRow, p.width(), 0
	if size := len(p.slot) + lanes; len(s.cells) < size {
		s.cells = make([]float64, size)
	}
	for rank, x := range row.all() {
		r := p.inverse.rowOf[rank]
		p.addRow(s.cells, r, x)
		s.cells[width+r], touched = -x, touched+1+len(p.matrix.columns[r])
	}
	p.Work += int64(touched) / 2
	if s.dense = 4*touched > len(p.slot); s.dense {
		return
	}
	// A column may be listed twice.
	s.listed = s.listed[:0]
	for rank := range row.all() {
		r := p.inverse.rowOf[rank]
		s.listed = append(append(s.listed, p.matrix.columns[r]...), width+r)
	}
}

func (p *Revised) clearRow() {
	if s := &p.revised.pivotRow; s.dense {
		clear(s.cells[:len(p.slot)])
	} else {
		for _, v := range s.listed {
			s.cells[v] = 0
		}
	}
}

// chooseEntering runs the ratio test for a leaving variable that must move by shortfall in the direction of sign. It returns the
// entering variable, or none. In a dense row it first considers only the few variables whose ratio is below maxStep, and raises
// maxStep until those are enough.
func (p *Revised) chooseEntering(sign, shortfall float64) int32 {
	const growth, least, most = 16, 1e-6, 1e30
	s := &p.revised.pivotRow
	for maxStep := max(s.maxStep, least); ; maxStep *= growth {
		if maxStep > 1e3*growth*max(s.maxStep, 1) || !s.dense {
			maxStep = most
		}
		entering := p.enteringColumn(p.gatherCandidates(sign, maxStep), shortfall)
		if entering == none && maxStep < most {
			continue
		}
		if entering != none && s.dense {
			s.maxStep = max(0.9*s.maxStep, 3*math.Abs(p.reduced[entering]/s.cells[entering]))
		}
		return int32(entering)
	}
}

// gatherCandidates lists the variables whose move would bring the leaving variable towards its bound. In a dense row it lists
// only those whose reduced cost would change sign within a dual step of maxStep.
func (p *Revised) gatherCandidates(sign, maxStep float64) []candidate {
	s := &p.revised.pivotRow
	p.candidates = p.candidates[:0]
	if s.dense {
		step, direction, cells := sign*maxStep, p.direction[:len(p.reduced)], s.cells[:len(p.reduced)]
		for v, reduced := range p.reduced {
			if float64(direction[v])*(reduced+step*cells[v]) < 0 {
				p.consider(int32(v), -sign*cells[v])
			}
		}
		p.Work += int64(len(cells)/2 + 6*len(p.candidates))
		return p.candidates
	}
	count := 0
	for _, v := range s.listed {
		if cell := s.cells[v]; cell != 0 {
			s.cells[v] = 0 // a column that is listed twice is then skipped the second time
			if p.direction[v] != 0 {
				p.revised.packed, s.listed[count] = append(p.revised.packed[:count], cell), v
				count++
				p.consider(v, -sign*cell)
			}
		}
	}
	p.Work += 3 * int64(len(s.listed)+count)
	s.listed = s.listed[:count]
	for k, v := range s.listed {
		s.cells[v] = p.revised.packed[k]
	}
	return p.candidates
}

// consider adds variable v to the candidates if leaving its bound brings the leaving variable closer to feasibility. help is the
// rate at which a rise of v does so.
func (p *Revised) consider(v int32, help float64) {
	if direction := float64(p.direction[v]); direction*help > leastPivot {
		lower, upper := p.boundsOf(v)
		p.candidates = append(p.candidates, candidate{direction * help, direction * p.reduced[v], float32(upper - lower), v})
	}
}

// updateDuals updates the reduced costs for a dual step. Those of fixed and basic variables may be left out of date.
func (p *Revised) updateDuals(step float64) {
	if s := &p.revised.pivotRow; !s.dense {
		for _, v := range s.listed {
			p.reduced[v] -= step * s.cells[v]
		}
	} else if step != 0 {
		whole := len(p.reduced) / lanes * lanes
		addScaled(p.reduced[:whole], s.cells, -step)
		for v := whole; v < len(p.reduced); v++ {
			p.reduced[v] -= step * s.cells[v]
		}
		p.Work += int64(whole / 6)
	}
}
