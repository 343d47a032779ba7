package lp

import (
	"iter"
	"math"
	"slices"
)

// Folded is a revised LP for a model in which work may stay undone. It needs no row for a task that is likely to stay short.
//
// Task j's row is a·y + u >= need, where the stand-in u counts the task's undone units. While u is above 0 the row is tight, so
// an ordinary LP must hold thousands of such rows only to define their u. Folding the task substitutes need - a·y + v for u,
// where v >= 0 is the row's slack. The bounds 0 <= u <= need then become rows. Those are usually slack, so they can stay out of
// the LP until they are violated, as the row of a well covered task does.
//
// The LP is equivalent whichever tasks are folded, and all methods take and return it in unfolded form.
type Folded struct {
	*folding
	inner  *Revised
	ranges []Range
}

// folding is the substitution, which all copies of a Folded share.
type folding struct {
	*Workspace
	first    int32   // the index of the first stand-in among the variables
	rows     []*Row  // by task; nil unless it is folded
	tasks    []int32 // the folded tasks
	terms    lists   // by performer: its weights in the rows of the folded tasks
	bounds   [][2]*Row
	cost     []float64 // of the stand-ins, perturbed
	constant float64

	values, sums []float64 // scratch, by variable
	listed       []int32
}

// NewFolded returns an LP without rows. The last len(rows) variables are the tasks' stand-ins, whose ranges must never be
// narrowed. rows[j] is task j's row if the task is to be folded, and otherwise nil. Folding changes the workspace's costs, so the
// workspace may afterwards serve only this LP and its copies.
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

// fold substitutes task j's stand-in in the objective, which moves its cost to the task's performers. It does nothing, and
// returns false, if the row's slack could exceed the int32 of a Range.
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

// AddRow implements LP. A folded task's own row is implied by the substitution, so the bound u >= 0 of its stand-in is added
// instead.
func (p *Folded) AddRow(row *Row) {
	if last := row.Performers[len(row.Performers)-1]; last >= p.first && p.rows[last-p.first] == row {
		p.addBound(last-p.first, 0)
	} else {
		p.inner.AddRow(p.substituted(row))
	}
}

// addBound adds the row for a bound of folded task j's stand-in: u >= 0 if side is 0, and u <= need if side is 1.
func (p *Folded) addBound(j int32, side int) {
	if p.bounds[j][side] == nil {
		row := p.substituted(&Row{Performers: []int32{p.first + j}, Weights: []float64{float64(1 - 2*side)}, Need: -float64(side) * p.rows[j].Need})
		row.origin, p.bounds[j][side] = nil, row
	}
	p.inner.AddRow(p.bounds[j][side])
}

// Solve implements LP. If the solution violates bounds of folded stand-ins, it adds their rows and returns Unfinished.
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

// Values implements LP.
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

// unfolded converts multipliers of the inner LP into multipliers of the rows as the caller gave them. A folded task's row gets
// the multiplier that makes its stand-in's reduced cost 0: the stand-in's cost, less what the other rows charge it.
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

// Duals implements LP.
func (p *Folded) Duals() iter.Seq2[*Row, float64] { return p.unfolded(p.inner.Duals(), p.cost) }

// Combination implements LP.
func (p *Folded) Combination(i int32) iter.Seq2[*Row, float64] {
	return p.unfolded(p.inner.Combination(i), nil)
}

// Ray implements LP.
func (p *Folded) Ray() iter.Seq2[*Row, float64] { return p.unfolded(p.inner.Ray(), nil) }

// Objective implements LP.
func (p *Folded) Objective() float64 { return p.inner.Objective() + p.constant }

// Ranges implements LP.
func (p *Folded) Ranges() []Range { return p.ranges }

// Narrow implements LP.
func (p *Folded) Narrow(i int32, to Range) {
	p.inner.Narrow(i, to)
	p.ranges[i] = to
}

// Compact implements LP.
func (p *Folded) Compact(keep float64) { p.inner.Compact(keep) }

// Reset implements LP.
func (p *Folded) Reset() { p.inner.Reset() }

// Unperturb implements LP, but does nothing, since only the perturbed costs have been folded.
func (p *Folded) Unperturb() {}

// Copy implements LP.
func (p *Folded) Copy(spare LP) LP {
	c, isFolded := spare.(*Folded)
	if !isFolded {
		c = &Folded{inner: &Revised{}}
	}
	p.inner.Copy(c.inner)
	c.folding, c.ranges = p.folding, append(c.ranges[:0], p.ranges...)
	return c
}

// Cells implements LP.
func (p *Folded) Cells() int { return p.inner.Cells() + len(p.ranges) }
