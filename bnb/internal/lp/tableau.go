package lp

import (
	"iter"
	"math"
	"slices"
)

// variable is a performer's y, or the slack of a row, scaled so that the row's largest weight is 1.
type variable struct {
	row       *Row // nil for a performer
	scale     float64
	performer int32
}

// Tableau implements LP with a dense simplex tableau. It has a row for each basic variable and a column for each nonbasic one:
//
//	change of basic[r] = sum over c of cell(r, c) * change of nonbasic[c].
//
// Cells between the last column and the padded width are 0.
type Tableau struct {
	*Workspace
	objective float64

	ranges []Range
	place  []int32 // by performer: its column c, its row r as ^r, or gone

	cells  []float64
	stride int

	basic        []variable
	value        []float64
	lower, upper []float64
	norm         []float64 // squared length of each row, for steepest edge

	nonbasic  []variable
	reduced   []float64
	direction []float64 // +1 at the lower bound, -1 at the upper, 0 if fixed
}

// NewTableau returns the LP without rows.
func (w *Workspace) NewTableau(ranges []Range) *Tableau {
	t := &Tableau{Workspace: w, ranges: slices.Clone(ranges), place: make([]int32, len(ranges))}
	w.candidates, w.columns = withLength(w.candidates, len(ranges)), withLength(w.columns, len(ranges)+1)
	t.Reset()
	return t
}

// Reset implements LP.
func (t *Tableau) Reset() {
	t.resize(0)
	t.nonbasic, t.reduced, t.direction, t.objective = t.nonbasic[:0], t.reduced[:0], t.direction[:0], 0
	for i, r := range t.ranges {
		t.objective += t.perturbed[i] * float64(r.Lower)
		if t.place[i] = gone; !r.Fixed() {
			t.place[i] = int32(len(t.nonbasic))
			t.nonbasic = append(t.nonbasic, variable{performer: int32(i)})
			t.reduced, t.direction = append(t.reduced, t.perturbed[i]), append(t.direction, 1)
		}
	}
	t.stride = t.width()
}

// Copy implements LP.
func (t *Tableau) Copy(spare LP) LP {
	c, isTableau := spare.(*Tableau)
	if !isTableau {
		c = &Tableau{}
	}
	c.Workspace, c.objective, c.stride = t.Workspace, t.objective, t.width()
	c.ranges, c.place = append(c.ranges[:0], t.ranges...), append(c.place[:0], t.place...)
	c.basic, c.value = append(c.basic[:0], t.basic...), append(c.value[:0], t.value...)
	c.lower, c.upper = append(c.lower[:0], t.lower...), append(c.upper[:0], t.upper...)
	c.norm, c.nonbasic = append(c.norm[:0], t.norm...), append(c.nonbasic[:0], t.nonbasic...)
	c.reduced, c.direction = append(c.reduced[:0], t.reduced...), append(c.direction[:0], t.direction...)
	c.cells = withLength(c.cells[:0], len(c.basic)*c.stride)
	for r := range c.basic {
		copy(c.row(r), t.row(r))
	}
	t.Work += 100 + int64(len(c.cells)/8+len(c.ranges))
	return c
}

// Objective implements LP.
func (t *Tableau) Objective() float64 { return t.objective }

// Ranges implements LP.
func (t *Tableau) Ranges() []Range { return t.ranges }

// Cells implements LP.
func (t *Tableau) Cells() int { return cap(t.cells) }

func (t *Tableau) width() int { return (len(t.nonbasic) + lanes - 1) / lanes * lanes }

func (t *Tableau) row(r int) []float64 { return t.cells[r*t.stride:][:t.width()] }

func (t *Tableau) resize(rows int) {
	t.basic, t.value, t.norm = withLength(t.basic, rows), withLength(t.value, rows), withLength(t.norm, rows)
	t.lower, t.upper = withLength(t.lower, rows), withLength(t.upper, rows)
	t.cells = withLength(t.cells, rows*t.stride)
}

// Values implements LP.
func (t *Tableau) Values(y []float64) {
	for i := range t.ranges {
		y[i] = t.valueOf(int32(i))
	}
}

func (t *Tableau) valueOf(i int32) float64 {
	switch place := t.place[i]; {
	case place < 0:
		return t.value[^place]
	case place == gone:
		return float64(t.ranges[i].Lower)
	default:
		return t.ranges[i].at(t.direction[place])
	}
}

// Duals implements LP.
func (t *Tableau) Duals() iter.Seq2[*Row, float64] { return t.onSlacks(t.reduced) }

// Combination implements LP.
func (t *Tableau) Combination(i int32) iter.Seq2[*Row, float64] {
	if t.place[i] >= 0 {
		return t.onSlacks(nil)
	}
	return t.onSlacks(t.row(int(^t.place[i])))
}

// Ray implements LP.
func (t *Tableau) Ray() iter.Seq2[*Row, float64] {
	return func(yield func(*Row, float64) bool) {
		r, shortfall := t.leavingRow()
		if own := t.basic[r]; own.row != nil && !yield(own.row, own.scale) {
			return
		}
		for row, x := range t.onSlacks(t.row(r)) {
			if !yield(row, -x*math.Copysign(1, shortfall)) {
				return
			}
		}
	}
}

// onSlacks takes a number for each column, and yields those of the slack columns, each with its row. They are converted into
// multipliers of the rows as given, before scaling.
func (t *Tableau) onSlacks(numbers []float64) iter.Seq2[*Row, float64] {
	return func(yield func(*Row, float64) bool) {
		for c, v := range t.nonbasic[:min(len(t.nonbasic), len(numbers))] {
			if v.row != nil && !yield(v.row, numbers[c]*v.scale) {
				return
			}
		}
	}
}

// AddRow implements LP.
func (t *Tableau) AddRow(row *Row) {
	r := len(t.basic)
	t.resize(r + 1)
	cells, scale, slack := t.row(r), 1/largest(row.Weights), -row.Need
	clear(cells)
	t.factors = withLength(t.factors, r)
	clear(t.factors)
	for k, i := range row.Performers {
		slack += row.Weights[k] * t.valueOf(i)
		if place := t.place[i]; place < 0 {
			t.factors[^place] = row.Weights[k] * scale
		} else if place != gone {
			cells[place] = row.Weights[k] * scale
		}
	}
	for source, factor := range t.factors {
		if factor != 0 {
			addScaled(cells, t.row(source), factor)
			t.Work += 5 + int64(len(cells)/8)
		}
	}
	t.basic[r], t.value[r], t.lower[r], t.upper[r] = variable{row: row, scale: scale}, slack*scale, 0, math.Inf(1)
	t.norm[r] = addScaled(cells, cells, 0)
	t.Work += int64(3*len(row.Performers) + r + len(cells)/4)
}

// Narrow implements LP.
func (t *Tableau) Narrow(i int32, to Range) {
	if place := t.place[i]; place < 0 {
		t.lower[^place], t.upper[^place] = float64(to.Lower), float64(to.Upper)
	} else {
		if shift := to.at(t.direction[place]) - t.valueOf(i); shift != 0 {
			t.shift(int(place), shift)
		}
		if to.Fixed() {
			t.direction[place] = 0
		}
	}
	t.ranges[i] = to
}

// shift moves the nonbasic variable of column c.
func (t *Tableau) shift(c int, by float64) {
	for r := range t.value {
		t.value[r] += by * t.cells[r*t.stride+c]
	}
	t.objective += by * t.reduced[c]
	t.Work += int64(len(t.value))
}

// Compact implements LP.
func (t *Tableau) Compact(keep float64) {
	for r := len(t.basic) - 1; r >= 0; r-- {
		if t.basic[r].row != nil && t.value[r] > keep {
			t.removeRow(r)
		}
	}
	for c := len(t.nonbasic) - 1; c >= 0; c-- {
		if t.direction[c] == 0 {
			t.removeColumn(c)
		}
	}
}

func (t *Tableau) removeRow(r int) {
	last := len(t.basic) - 1
	copy(t.row(r), t.row(last))
	t.basic[r], t.value[r], t.norm[r] = t.basic[last], t.value[last], t.norm[last]
	t.lower[r], t.upper[r] = t.lower[last], t.upper[last]
	t.locate(t.basic[r], ^int32(r))
	t.resize(last)
	t.Work += 10 + int64(t.stride/8)
}

func (t *Tableau) removeColumn(c int) {
	last := len(t.nonbasic) - 1
	for r := range t.basic {
		cells := t.cells[r*t.stride:]
		t.norm[r] = max(0, t.norm[r]-cells[c]*cells[c])
		cells[c] = cells[last]
		cells[last] = 0
	}
	t.locate(t.nonbasic[last], int32(c))
	t.locate(t.nonbasic[c], gone)
	t.nonbasic[c], t.reduced[c], t.direction[c] = t.nonbasic[last], t.reduced[last], t.direction[last]
	t.nonbasic, t.reduced, t.direction = t.nonbasic[:last], t.reduced[:last], t.direction[:last]
	t.Work += 2 * int64(len(t.basic))
}

func (t *Tableau) locate(v variable, place int32) {
	if v.row == nil {
		t.place[v.performer] = place
	}
}

// Unperturb implements LP.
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
