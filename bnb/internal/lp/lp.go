// Package lp solves min c·y subject to covering rows and a range for each y, by a bounded dual simplex: on a dense
// tableau for small LPs, and in revised form for the others. Nothing that it computes in floating point is trusted:
// see Certify.
package lp

import (
	"iter"
	"math"
	"slices"
)

// Row is the constraint sum of Weights[k] * y[Performers[k]] >= Need.
// Its numbers are positive integers below 2^53, or in a limit the negatives of such. It does not change once made.
type Row struct {
	Performers []int32
	Weights    []float64
	Need       float64

	Reason any // for a certificate: how its maker derived it

	origin *Row // if this is a row as a folded LP holds it; its numbers then have any sign
}

// IsLimit reports whether the row holds the team down, where the others ask for more.
func (r *Row) IsLimit() bool { return len(r.Weights) > 0 && r.Weights[0] < 0 }

// Range is the values that a performer's y may still take. Above 1, y counts identical performers.
type Range struct{ Lower, Upper int32 }

// Fixed reports whether one value is left.
func (r Range) Fixed() bool { return r.Lower == r.Upper }

// LP is an LP with a basis. The basis is always dual feasible, so the objective is a lower bound for the perturbed costs
// at every pivot, and adding rows or narrowing ranges needs no fresh start.
type LP interface {
	// Solve pivots until the solution is feasible or the objective is above cutoff, but at most so many times.
	// It also returns after some milliseconds' work.
	Solve(cutoff float64, pivots int) Status
	Objective() float64
	// Values writes the solution, by performer.
	Values(y []float64)
	// Duals yields the rows whose slack is not basic, each with its multiplier.
	Duals() iter.Seq2[*Row, float64]
	// Combination yields the multipliers under which the rows sum to 1 for basic performer i, and to 0 for the other
	// basic ones. The LP must just have been solved.
	Combination(i int32) iter.Seq2[*Row, float64]

	// Ray yields, after Solve has returned Infeasible, multipliers under which the rows seem to contradict the ranges.
	Ray() iter.Seq2[*Row, float64]

	// Ranges returns each performer's range. The caller must not change it.
	Ranges() []Range
	// Narrow gives a performer a part of its range.
	Narrow(i int32, to Range)
	// AddRow adds a constraint, with its slack in the basis.
	AddRow(row *Row)
	// Compact may remove fixed performers, and the rows whose scaled slack is above keep.
	Compact(keep float64)
	// Reset drops all rows, and with them all rounding error. Ranges stay.
	Reset()
	// Unperturb recomputes the duals from the true costs, so that at an optimum Certify gives the LP's value and not
	// a little less. The basis may cease to be dual feasible: do not solve again.
	Unperturb()

	// Copy returns a copy, in the memory of spare if that is of the same kind.
	Copy(spare LP) LP
	// Cells returns how many numbers a copy holds.
	Cells() int
}

// Status is the outcome of Solve.
type Status int

// The outcomes of Solve.
const (
	Optimal    Status = iota
	CutOff            // the objective passed the cutoff
	Infeasible        // no column can mend a row
	Unfinished        // the pivots or the work ran out
)

const (
	primalTolerance = 1e-7
	dualTolerance   = 1e-8
	leastPivot      = 1e-7
	negligible      = 1e-11 // a number this small is rounding error

	workPerSolve = 4_000_000
	gone         = math.MaxInt32 // the place of a fixed performer whose column was removed
)

// Workspace holds the costs and the scratch space that the LPs of one thread share.
type Workspace struct {
	Work   int64 // grows with the time spent
	Pivots int64

	cost, perturbed []float64
	standIns        int // of a folded LP: its last variables, which are never narrowed
	ratioTest
	factors []float64
	columns []int32
	revised revisedScratch
}

// NewWorkspace returns a workspace for the given integer costs.
func NewWorkspace(cost []float64) *Workspace {
	w := &Workspace{cost: cost, perturbed: make([]float64, len(cost))}
	// Unequal costs break the ties that stall the method. Lowering them keeps the objective a bound.
	least := min(1e-5, max(2e-7, 0.02/float64(len(cost))))
	for i, c := range cost {
		_, noise := math.Modf(float64(i+1) * math.Phi)
		w.perturbed[i] = max(0, c-(1+noise)*max(least, 1e-11*c))
	}
	return w
}

// PerturbAll is for an LP with limits, where many costs are 0 and a y may count millions. It raises the costs that cannot be
// lowered, and keeps what each can change in the objective small.
func (w *Workspace) PerturbAll(count []int32) {
	for i, c := range w.cost {
		change := w.perturbed[i] - c
		if _, noise := math.Modf(float64(i+1) * math.Phi); c == 0 {
			change = (1 + noise) * 2e-7
		}
		w.perturbed[i] = c + change/math.Max(1, float64(count[i])/16)
	}
}

// at returns the value of a nonbasic performer. The direction is +1 at the lower bound, -1 at the upper, 0 if fixed.
func (r Range) at(direction float64) float64 {
	if direction < 0 {
		return float64(r.Upper)
	}
	return float64(r.Lower)
}

func (r Range) span() float64 { return float64(r.Upper - r.Lower) }

func withLength[T any](s []T, n int) []T { return slices.Grow(s, max(0, n-len(s)))[:n] }

func zeroed[T any](s []T, n int) []T {
	s = withLength(s[:0], n)
	clear(s)
	return s
}
