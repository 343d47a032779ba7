// Package lp solves min c·y subject to covering rows and a range for each y, by a bounded dual simplex: on a dense
// tableau for small LPs, and in revised form for the others. Nothing that it computes in floating point is trusted:
// see Certify.
//
// y[i] says how much of performer i is in the team. B is the basis matrix, and A the matrix of all rows. The slack of a row is
// the amount by which its sum exceeds its need.
package lp

import (
	"iter"
	"math"
	"slices"
)

// Row is the constraint sum of Weights[k] * y[Performers[k]] >= Need. Its numbers are positive integers below 2^53, except that a
// limit, which is a constraint <=, has them all negated. A row does not change once made.
type Row struct {
	Performers []int32
	Weights    []float64
	Need       float64

	Reason any // for a certificate: how the row was derived; this package does not read it

	origin *Row // set in a row that Folded has rewritten, whose numbers may have any sign: the original row
}

// IsLimit reports whether the row is a limit on the team, such as a budget, and not a covering row.
func (r *Row) IsLimit() bool { return len(r.Weights) > 0 && r.Weights[0] < 0 }

// Range is the values that a performer's y may still take. Upper is above 1 where y counts identical performers.
type Range struct{ Lower, Upper int32 }

// Fixed reports whether the range holds only one value.
func (r Range) Fixed() bool { return r.Lower == r.Upper }

// LP is an LP with a basis. The basis is always dual feasible, so the objective is a lower bound for the perturbed costs
// at every pivot, and adding rows or narrowing ranges needs no fresh start.
type LP interface {
	// Solve pivots until the solution is feasible or the objective is above cutoff. It returns Unfinished after the given number
	// of pivots, or after some milliseconds' worth of work.
	Solve(cutoff float64, pivots int) Status
	Objective() float64
	// Values writes the solution, by performer.
	Values(y []float64)
	// Duals yields the rows whose slack is not basic, each with its multiplier.
	Duals() iter.Seq2[*Row, float64]
	// Combination yields the multipliers of the rows that give basic performer i's row of the tableau: in the weighted sum of the
	// rows, i has the coefficient 1 and every other basic performer 0. The LP must just have been solved.
	Combination(i int32) iter.Seq2[*Row, float64]

	// Ray yields, after Solve has returned Infeasible, multipliers whose sum of the rows no y within the ranges can satisfy. They
	// are subject to rounding error, and Workspace.Refutes checks them.
	Ray() iter.Seq2[*Row, float64]

	// Ranges returns each performer's range. The caller must not change it.
	Ranges() []Range
	// Narrow restricts performer i to a subrange of its present range.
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

	// Copy returns a copy. It reuses the memory of spare, if that has the same type.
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
	Infeasible        // a basic variable is out of bounds, and no entering column can bring it back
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
	Work   int64 // a count of operations, roughly proportional to the time spent
	Pivots int64

	cost, perturbed []float64
	standIns        int // in a folded LP, how many of the last variables are stand-ins, which are never narrowed
	ratioTest
	factors []float64
	columns []int32
	revised revisedScratch
}

// NewWorkspace returns a workspace for the given integer costs.
func NewWorkspace(cost []float64) *Workspace {
	w := &Workspace{cost: cost, perturbed: make([]float64, len(cost))}
	// Perturbing the costs breaks the ties on which the simplex method stalls. They are only lowered, so the objective stays a
	// lower bound for the true costs.
	least := min(1e-5, max(2e-7, 0.02/float64(len(cost))))
	for i, c := range cost {
		_, noise := math.Modf(float64(i+1) * math.Phi)
		w.perturbed[i] = max(0, c-(1+noise)*max(least, 1e-11*c))
	}
	return w
}

// PerturbAll adapts the perturbation to an LP with limits, where many costs are 0 and the upper bound count[i] of a y may be
// millions. A cost of 0 cannot be lowered, so it is raised slightly. Each perturbation is scaled down for a large count, so that
// its effect on the objective stays small.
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
