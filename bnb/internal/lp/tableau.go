// Package lp solves min c·y subject to covering rows and 0 <= y <= 1, by a bounded dual simplex on a
// dense condensed tableau. Nothing that it computes in floating point is trusted: see Certify.
package lp

import (
	"math"
	"slices"
)

// Row is the constraint sum of Weights[k] * y[Performers[k]] >= Need.
// Its numbers are positive integers below 2^53. It does not change once made.
type Row struct {
	Performers []int32
	Weights    []float64
	Need       float64
}

// State says whether a performer has been decided.
type State uint8

// The states of a performer.
const (
	Free State = iota
	Out
	In
)

// variable is a performer's y, or the slack of a row, scaled so that the row's largest weight is 1.
type variable struct {
	row       *Row // nil for a performer
	scale     float64
	performer int32
}

// Tableau is an LP with a basis. It has a row for each basic variable and a column for each nonbasic one:
//
//	change of basic[r] = sum over c of cell(r, c) * change of nonbasic[c].
//
// The basis is always dual feasible, reduced[c] * direction[c] >= 0, so Objective is a lower bound for
// the perturbed costs at every pivot, and adding rows or fixing performers needs no fresh start.
// Cells between the last column and the padded width are 0.
type Tableau struct {
	*Workspace
	Objective float64

	state []State
	place []int32 // by performer: its column c, its row r as ^r, or gone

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

const gone = math.MaxInt32 // a fixed performer whose column was removed

// Workspace holds the costs and the scratch space that the tableaux of one thread share.
type Workspace struct {
	Work int64 // grows with the time spent

	cost, perturbed []float64
	factors         []float64
	candidates      []candidate
	columns, flips  []int32
}

// NewWorkspace returns a workspace for the given integer costs.
func NewWorkspace(cost []float64) *Workspace {
	w := &Workspace{cost: cost, perturbed: make([]float64, len(cost)), candidates: make([]candidate, len(cost)), columns: make([]int32, len(cost)+1)}
	for i, c := range cost {
		// Unequal costs break the ties that stall the method. Lowering them keeps Objective a bound.
		_, noise := math.Modf(float64(i+1) * math.Phi)
		w.perturbed[i] = max(0, c-(1+noise)*max(1e-5, 1e-11*c))
	}
	return w
}

// New returns the LP without rows, with every performer free.
func (w *Workspace) New() *Tableau {
	t := &Tableau{Workspace: w, state: make([]State, len(w.cost)), place: make([]int32, len(w.cost))}
	t.Reset()
	return t
}

// Reset drops all rows, and with them all rounding error. Fixed performers stay fixed.
func (t *Tableau) Reset() {
	t.resize(0)
	t.nonbasic, t.reduced, t.direction, t.Objective = t.nonbasic[:0], t.reduced[:0], t.direction[:0], 0
	for i, state := range t.state {
		t.place[i] = gone
		switch state {
		case In:
			t.Objective += t.perturbed[i]
		case Free:
			t.place[i] = int32(len(t.nonbasic))
			t.nonbasic = append(t.nonbasic, variable{performer: int32(i)})
			t.reduced, t.direction = append(t.reduced, t.perturbed[i]), append(t.direction, 1)
		}
	}
	t.stride = t.width()
}

// CopyFrom makes t a copy of source, reusing t's memory.
func (t *Tableau) CopyFrom(source *Tableau) {
	t.Workspace, t.Objective, t.stride = source.Workspace, source.Objective, source.width()
	t.state, t.place = append(t.state[:0], source.state...), append(t.place[:0], source.place...)
	t.basic, t.value = append(t.basic[:0], source.basic...), append(t.value[:0], source.value...)
	t.lower, t.upper = append(t.lower[:0], source.lower...), append(t.upper[:0], source.upper...)
	t.norm, t.nonbasic = append(t.norm[:0], source.norm...), append(t.nonbasic[:0], source.nonbasic...)
	t.reduced, t.direction = append(t.reduced[:0], source.reduced...), append(t.direction[:0], source.direction...)
	t.cells = withLength(t.cells[:0], len(t.basic)*t.stride)
	for r := range t.basic {
		copy(t.row(r), source.row(r))
	}
	t.Work += 100 + int64(len(t.cells)/8+len(t.state))
}

// Cells returns how many numbers the tableau has room for.
func (t *Tableau) Cells() int { return cap(t.cells) }

// States returns the state of each performer. The caller must not change it.
func (t *Tableau) States() []State { return t.state }

func (t *Tableau) width() int { return (len(t.nonbasic) + lanes - 1) / lanes * lanes }

func (t *Tableau) row(r int) []float64 { return t.cells[r*t.stride:][:t.width()] }

func (t *Tableau) resize(rows int) {
	t.basic, t.value, t.norm = withLength(t.basic, rows), withLength(t.value, rows), withLength(t.norm, rows)
	t.lower, t.upper = withLength(t.lower, rows), withLength(t.upper, rows)
	t.cells = withLength(t.cells, rows*t.stride)
}

func withLength[T any](s []T, n int) []T { return slices.Grow(s, max(0, n-len(s)))[:n] }

// Value returns y[i] in the current basic solution.
func (t *Tableau) Value(i int32) float64 {
	switch place := t.place[i]; {
	case place < 0:
		return t.value[^place]
	case t.state[i] == In || t.state[i] == Free && t.direction[place] < 0:
		return 1
	}
	return 0
}

// AddRow adds a constraint, with its slack in the basis.
func (t *Tableau) AddRow(row *Row) {
	r := len(t.basic)
	t.resize(r + 1)
	cells, scale, slack := t.row(r), 1/slices.Max(row.Weights), -row.Need
	clear(cells)
	t.factors = withLength(t.factors, r)
	clear(t.factors)
	for k, i := range row.Performers {
		slack += row.Weights[k] * t.Value(i)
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

// Fix decides a free performer.
func (t *Tableau) Fix(i int32, state State) {
	target := 0.0
	if state == In {
		target = 1
	}
	if place := t.place[i]; place < 0 {
		t.lower[^place], t.upper[^place] = target, target
	} else {
		if shift := target - t.Value(i); shift != 0 {
			t.shift(int(place), shift)
		}
		t.direction[place] = 0
	}
	t.state[i] = state
}

// shift moves the nonbasic variable of column c.
func (t *Tableau) shift(c int, by float64) {
	for r := range t.value {
		t.value[r] += by * t.cells[r*t.stride+c]
	}
	t.Objective += by * t.reduced[c]
	t.Work += int64(len(t.value))
}

// Compact removes the columns of fixed performers, and the rows whose scaled slack is above keep.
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
