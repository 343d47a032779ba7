package paper

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/bnb/internal/lower"
	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/problem"
)

// Bounds holds four lower bounds on the objective, with L1 <= L2 and LP <= Hall. Below, n is the number of tasks and D is a
// performer's capacity.
//
// For an instance with demands, copies or costs, which the paper's model lacks, n is the number of units of work, L1 and L2
// are the cost of that many of the cheapest performers, and the LP minimises cost.
type Bounds struct {
	L1   float64 `json:"l1"`   // n divided by the largest D, rounded up
	L2   float64 `json:"l2"`   // the fewest performers whose D add up to n or more
	LP   float64 `json:"lp"`   // the optimum of the paper's linear program (8)-(11), a bound by its Theorem 1
	Hall float64 `json:"hall"` // package bnb's bound at the root of its search

	// SpecialCase is "transportation" if every capacity is 1, "set cover" if none can bind, and otherwise empty.
	SpecialCase string `json:"special_case,omitempty"`
	// Estimated says that LP and Hall are valid but may be below their true values, for lack of time or
	// because the simplex method would take more than some seconds.
	Estimated bool `json:"estimated,omitempty"`
}

// ErrInfeasible says that there is no team whose size could be bounded.
var ErrInfeasible = errors.New("no team can do all the work")

// LowerBounds returns the paper's bounds and the default engine's. When ctx ends it returns what it has.
func LowerBounds(ctx context.Context, in *problem.Instance) (*Bounds, error) {
	if in.AllowUnassigned {
		return nil, errors.New("the paper's bounds assume that all the work is assigned; the method auto bounds the other case")
	}
	if in.Weighs() || in.LeastRadius {
		return nil, errors.New("the paper's bounds are on the team that does all the work within a given radius; muster solve bounds the other questions")
	}
	job, err := bnb.NewJob(in)
	if err != nil {
		return nil, err
	}
	hall, exact, feasible := job.RootBound(ctx)
	if !feasible {
		return nil, ErrInfeasible
	}
	whole, _ := lower.Of(in) // cannot fail, since NewJob has validated the instance
	a := newMatrix(whole.Model)
	lp, solved := a.linearBound(ctx)
	base, costs := whole.RequiredCost(), make([]int64, 0, len(a.optional))
	for _, i := range a.optional {
		costs = append(costs, a.Cost[i])
	}
	slices.Sort(costs)
	cheapest := func(rows int) float64 {
		sum := base
		for _, cost := range costs[:min(rows, len(costs))] {
			sum += cost
		}
		return decimal.Float(sum, whole.Places)
	}
	inUnits := func(bound float64) float64 { return math.Round(bound*1e6) / math.Pow10(6+whole.Places) }
	lp += float64(base)
	return &Bounds{
		L1: cheapest(a.l1()), L2: cheapest(a.l2()), LP: inUnits(lp), Hall: inUnits(max(lp, hall)),
		SpecialCase: a.specialCase(), Estimated: !exact || !solved,
	}, nil
}

// units returns the units of work that remain for the optional rows, if every required row is filled to its capacity.
func (a *matrix) units() int64 {
	units := -a.requiredCapacity
	for _, need := range a.Need {
		units += need
	}
	return max(units, 0)
}

// l1 returns the bound L1: the units divided by the largest D, rounded up. The paper states it for equal D, but with the
// largest D it holds for any.
func (a *matrix) l1() int {
	if len(a.optional) == 0 {
		return 0
	}
	largest := a.Capacity[a.byCapacity[0]]
	return int((a.units() + largest - 1) / largest)
}

// l2 returns the bound L2: the fewest optional rows whose D add up to the units.
func (a *matrix) l2() int { return a.fewestRows(a.units(), none) }

// fewestRows returns the fewest optional rows, among those with an index above after, whose D add up to at least units. If
// all of them together fall short, it returns one more than the number of rows.
func (a *matrix) fewestRows(units int64, after int32) (rows int) {
	for _, i := range a.byCapacity {
		if units <= 0 {
			break
		}
		if i > after {
			rows, units = rows+1, units-a.Capacity[i]
		}
	}
	if units > 0 {
		return int(a.M()) + 1
	}
	return rows
}

// specialCase tests the paper's properties 2 and 3. If no D is above 1, the problem is the transportation problem (1')-(4').
// If no D can bind, it is the set cover problem (5)-(7).
func (a *matrix) specialCase() string {
	switch {
	case !slices.ContainsFunc(a.Capacity, func(d int64) bool { return d > 1 }):
		return "transportation"
	case !a.Binds():
		return "set cover"
	}
	return ""
}
