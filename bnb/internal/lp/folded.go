package lp

import (
	"iter"
	"math"
	"slices"
)

// Folded is a revised LP in which a task that is likely to stay short needs no row.
//
// Task j's row is a·y + u >= need, where u is its stand-in. While u is above 0 the row is tight, and an LP holds thousands of such
// rows only to say so. Folding the task puts need - a·y + v in the place of u, with v >= 0 the row's slack. The bounds of u then
// become rows, which are slack and so can wait outside until they are violated, as the row of a task that is well covered does.
// It is the same LP whichever tasks are folded, and everything outside sees it unfolded.
type Folded struct {
	*folding
	inner  *Revised
	ranges []Range
}

// folding is what the copies share.
type folding struct {
	*Workspace
	first    int32   // the first stand-in
	rows     []*Row  // by task; nil unless it is folded
	tasks    []int32 // those that are
	terms    lists   // by performer: its weights in their rows
	bounds   [][2]*Row
	cost     []float64 // of the stand-ins, perturbed
	constant float64

	values, sums []float64 // scratch, by variable
	listed       []int32
}

// NewFolded returns an LP without rows. The last variables are the stand-ins of the given rows, of which those that are not nil
// are folded. Their ranges must stay whole. The workspace then serves no other LP but its copies.
func (w *Workspace) NewFolded(ranges []Range, rows []*Row) *Folded {
	first := int32(len(ranges) - len(rows))
	f := &folding{
		Workspace: w, first: first, rows: slices.Clone(rows), bounds: make([][2]*Row, len(rows)), cost: slices.Clone(w.perturbed[first:]),
		values: make([]float64, len(ranges)), sums: make([]float64, len(ranges)),
	}
	w.standIns = len(rows)
	inner, byTask := slices.Clone(ranges), lists{}
	byTask.reset()
	for j, row := range rows {
		if row != nil && !f.fold(int32(j), inner, &byTask) {
			f.rows[j] = nil
		}
		byTask.close()
	}
	f.terms.transpose(&byTask, int(first))
	w.Work += 10 * int64(len(byTask.entries))
	return &Folded{f, w.NewRevised(inner), slices.Clone(ranges)}
}

// fold moves a stand-in's cost to the task's performers, unless its slack would be too large for a range.
func (f *folding) fold(j int32, ranges []Range, byTask *lists) bool {
	row, most := f.rows[j], 0.0
	for k, i := range row.Performers {
		most += row.Weights[k] * float64(ranges[i].Upper)
	}
	if most >= math.MaxInt32 {
		return false
	}
	for k, i := range row.Performers {
		if i < f.first {
			f.perturbed[i] -= f.cost[j] * row.Weights[k]
			byTask.entries = append(byTask.entries, entry{i, row.Weights[k]})
		}
	}
	f.tasks, f.constant, ranges[f.first+j].Upper = append(f.tasks, j), f.constant+f.cost[j]*row.Need, int32(most)
	return true
}

// substituted returns a row with each folded stand-in replaced.
func (f *folding) substituted(row *Row) *Row {
	out := &Row{Need: row.Need, origin: row}
	add := func(i int32, weight float64) {
		if f.sums[i] == 0 {
			f.listed = append(f.listed, i)
		}
		f.sums[i] += weight
	}
	for k, i := range row.Performers {
		if add(i, row.Weights[k]); i < f.first || f.rows[i-f.first] == nil {
			continue
		}
		own := f.rows[i-f.first]
		for x, other := range own.Performers {
			if other != i {
				add(other, -row.Weights[k]*own.Weights[x])
			}
		}
		out.Need, f.Work = out.Need-row.Weights[k]*own.Need, f.Work+3*int64(len(own.Performers))
	}
	for _, i := range f.listed {
		if f.sums[i] != 0 {
			out.Performers, out.Weights, f.sums[i] = append(out.Performers, i), append(out.Weights, f.sums[i]), 0
		}
	}
	f.listed, f.Work = f.listed[:0], f.Work+10*int64(len(out.Performers))
	return out
}

// AddRow is part of LP. For a folded task's own row it adds u >= 0.
func (p *Folded) AddRow(row *Row) {
	if last := row.Performers[len(row.Performers)-1]; last >= p.first && p.rows[last-p.first] == row {
		p.addBound(last-p.first, 0)
	} else {
		p.inner.AddRow(p.substituted(row))
	}
}

// addBound adds the row for a folded stand-in's lower [0] or upper [1] bound.
func (p *Folded) addBound(j int32, side int) {
	if p.bounds[j][side] == nil {
		row := p.substituted(&Row{Performers: []int32{p.first + j}, Weights: []float64{float64(1 - 2*side)}, Need: -float64(side) * p.rows[j].Need})
		row.origin, p.bounds[j][side] = nil, row
	}
	p.inner.AddRow(p.bounds[j][side])
}

// Solve is part of LP. It is unfinished if it had to add bounds.
func (p *Folded) Solve(cutoff float64, pivots int) Status {
	status := p.inner.Solve(cutoff-p.constant, pivots)
	if status != Optimal {
		return status
	}
	p.Values(p.values)
	for _, j := range p.tasks {
		u, need := p.values[p.first+j], p.rows[j].Need
		if tolerance := 100 * primalTolerance * need; u < -tolerance {
			p.addBound(j, 0)
			status = Unfinished
		} else if u > need+tolerance {
			p.addBound(j, 1)
			status = Unfinished
		}
	}
	return status
}

// Values is part of LP.
func (p *Folded) Values(y []float64) {
	p.inner.Values(y)
	standIns := y[p.first:]
	for _, j := range p.tasks {
		standIns[j] += p.rows[j].Need
	}
	for i := range p.first {
		if y[i] != 0 {
			for _, e := range p.terms.of(i) {
				standIns[e.index] -= e.value * y[i]
			}
			p.Work += int64(len(p.terms.of(i)))
		}
	}
	p.Work += 3 * int64(len(y))
}

// unfolded yields the multipliers of the rows as they were given. That of a folded task is what the others leave of its cost.
func (p *Folded) unfolded(multipliers iter.Seq2[*Row, float64], cost []float64) iter.Seq2[*Row, float64] {
	return func(yield func(*Row, float64) bool) {
		left := p.values[p.first:]
		clear(left)
		copy(left, cost)
		for row, x := range multipliers {
			for k, i := range row.Performers {
				if i >= p.first {
					left[i-p.first] -= x * row.Weights[k]
				}
			}
			if p.Work += int64(len(row.Performers)); row.origin != nil && !yield(row.origin, x) {
				return
			}
		}
		for _, j := range p.tasks {
			if left[j] != 0 && !yield(p.rows[j], left[j]) {
				return
			}
		}
	}
}

// Duals is part of LP.
func (p *Folded) Duals() iter.Seq2[*Row, float64] { return p.unfolded(p.inner.Duals(), p.cost) }

// Combination is part of LP.
func (p *Folded) Combination(i int32) iter.Seq2[*Row, float64] {
	return p.unfolded(p.inner.Combination(i), nil)
}

// Ray is part of LP.
func (p *Folded) Ray() iter.Seq2[*Row, float64] { return p.unfolded(p.inner.Ray(), nil) }

// Objective is part of LP.
func (p *Folded) Objective() float64 { return p.inner.Objective() + p.constant }

// Ranges is part of LP.
func (p *Folded) Ranges() []Range { return p.ranges }

// Narrow is part of LP.
func (p *Folded) Narrow(i int32, to Range) {
	p.inner.Narrow(i, to)
	p.ranges[i] = to
}

// Compact is part of LP.
func (p *Folded) Compact(keep float64) { p.inner.Compact(keep) }

// Reset is part of LP.
func (p *Folded) Reset() { p.inner.Reset() }

// Unperturb is part of LP. The true costs were never folded, so it leaves the duals as they are.
func (p *Folded) Unperturb() {}

// Copy is part of LP.
func (p *Folded) Copy(spare LP) LP {
	c, isFolded := spare.(*Folded)
	if !isFolded {
		c = &Folded{inner: &Revised{}}
	}
	p.inner.Copy(c.inner)
	c.folding, c.ranges = p.folding, append(c.ranges[:0], p.ranges...)
	return c
}

// Cells is part of LP.
func (p *Folded) Cells() int { return p.inner.Cells() + len(p.ranges) }
