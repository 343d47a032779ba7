// Package paper holds the methods of A. V. Mukhin and G. D. Chernyshova, "A distribution problem with a discontinuous
// objective function" (2003). They are for teaching and comparison. Package bnb is far faster, and supports every field of
// an instance.
//
// The code uses the paper's terms. The matrix A has a row i for each performer and a column j for each of the n tasks, and
// a_ij is 1 if i can do j. A cell with a_ij = 0 is forbidden. D_i is the capacity of row i. A point x gives each column to a
// row, within the capacities, and is feasible if it uses no forbidden cell. The record is the best feasible point so far.
// Numbers in brackets are the paper's formulas:
//
//	(1)-(4)    the problem: find a feasible point that uses the fewest rows; (1) is that number
//	(8)-(11)   a linear program whose optimum is a lower bound (Theorem 1)
//	(12)-(15)  a transportation problem: find a point with the fewest forbidden cells; (12) is that number
//	(16)-(18)  the system that says that a given subset of the rows can take all the columns
//
// Theorem 2 says that a feasible point exists if and only if every set J of columns has |J| <= the sum over i of min(D_i,
// the number of ones of row i in J). Theorem 3 says that one exists if and only if the optimum of (12)-(15) is 0.
package paper

import (
	"context"
	"fmt"
	"time"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/bnb/internal/lower"
	"github.com/muster/muster/problem"
)

// Method names one of the paper's methods.
type Method string

// The methods. The first four look for a feasible point, and prove it optimal only if it meets the lower bound L2 of
// [Bounds].
const (
	Augment        Method = "augment"     // the algorithm in the proof of Theorem 2
	MinElement     Method = "min-element" // the modified minimum element; it may end without a team
	NorthWest      Method = "north-west"  // the north-west corner; it may end without a team
	Potentials     Method = "potentials"  // the method of potentials for (12)-(15)
	Enumerate      Method = "enumerate"   // exact: tries all subsets of L rows, for rising L
	BranchAndBound Method = "paper-bnb"   // exact
	Bracket        Method = "bracket"     // narrows both bounds; exact if it is not stopped
)

// Options tunes Solve. Only BranchAndBound uses more than one thread.
type Options struct {
	bnb.Options
	Method Method
	// Initial is where the method of potentials starts: MinElement, which is the default, or NorthWest.
	Initial Method
}

// Check returns the error with which Solve would refuse the instance or the options. The paper's model has no costs,
// demands, copies or unassigned tasks. Required and excluded performers are allowed, as rows that are decided in advance.
func (o Options) Check(in *problem.Instance) error {
	lacks := func(what, remedy string) error {
		return fmt.Errorf("%s, which the paper's model and the method %s lack; use the method auto%s", what, o.Method, remedy)
	}
	switch {
	case sequential[o.Method] == nil && o.Method != BranchAndBound:
		return fmt.Errorf("the paper has no method %q", o.Method)
	case o.Initial != "" && o.Initial != MinElement && o.Initial != NorthWest:
		return fmt.Errorf("the initial point is %q; use min-element or north-west", o.Initial)
	case len(o.Start) > 0 && o.Method != BranchAndBound:
		return fmt.Errorf("the method %s takes no team to start from; use auto or paper-bnb", o.Method)
	case in.AllowUnassigned:
		return lacks("unassigned tasks are allowed", "")
	case in.Weighs() || in.LeastRadius || in.Alternatives > 0 || in.Keep != nil:
		return lacks("there is a limit, a share, a plan to keep or a list of alternatives", "")
	case o.Method != BranchAndBound && in.Assign != "" && in.Assign != problem.AnyWay:
		return lacks("the assignment has a goal", "")
	}
	for _, t := range in.Tasks {
		if t.Demand > 1 {
			return lacks(fmt.Sprintf("task %q has a demand", t.Name), "")
		} else if t.Copies > 1 {
			return lacks(fmt.Sprintf("task %q has copies", t.Name), "")
		}
	}
	for _, p := range in.Performers {
		if p.Price() != 1 {
			return lacks(fmt.Sprintf("performer %q has a cost", p.Name), ", or --unit-cost to drop the costs")
		}
	}
	return o.Validate()
}

// sequential holds the methods that run on one thread, without the engine.
var sequential = map[Method]func(*run){
	Augment: (*run).augment, MinElement: (*run).minElement, NorthWest: (*run).northWest,
	Potentials: func(r *run) { r.potentials() }, Enumerate: (*run).enumerate, Bracket: (*run).bracket,
}

// Solve is [bnb.Solve] by one of the paper's methods.
func Solve(ctx context.Context, in *problem.Instance, options Options) (*problem.Result, error) {
	if err := options.Check(in); err != nil {
		return nil, err
	}
	if options.Method == BranchAndBound {
		options.Options.Engine = options.Engine()
		return bnb.Solve(ctx, in, options.Options)
	}
	whole, err := lower.Of(in)
	if err != nil {
		return nil, err
	}
	r := &run{matrix: newMatrix(whole.Model), ctx: ctx, options: options, start: time.Now()}
	r.lower = r.l2()
	sequential[options.Method](r)
	if r.record != nil {
		r.report()
	}
	result := r.result(in)
	result.Assumptions = in.Assumptions
	return result, nil
}

// run is the state of one run of a method. Its team sizes and bounds do not count the required rows.
type run struct {
	*matrix
	ctx          context.Context
	options      Options
	start, shown time.Time

	lower, upper int     // bounds on the size of the smallest team; upper is the size of the record
	record       point   // the best feasible point, or nil
	violated     []int32 // a set J of columns that breaks Theorem 2's condition, if one was found
	hint         string
	subsets      int64
}

// offer makes a feasible point the record, if it is better.
func (r *run) offer(x point) {
	if size := len(r.team(x)); r.record == nil || size < r.upper {
		r.record, r.upper = x, size
	}
}

// goesOn reports whether the method should continue: there is time left, and the bounds are not yet within the gap. It also
// calls the progress function, at most ten times a second.
func (r *run) goesOn() bool {
	if r.record != nil && time.Since(r.shown) > 100*time.Millisecond {
		r.report()
	}
	return r.ctx.Err() == nil && !r.withinGap()
}

func (r *run) withinGap() bool {
	return r.record != nil && float64(r.upper-r.lower) <= r.options.Gap*float64(r.required+r.upper)
}

func (r *run) report() {
	p := bnb.Progress{Objective: float64(r.required + r.upper), LowerBound: float64(r.required + r.lower), Nodes: r.subsets, Elapsed: time.Since(r.start)}
	if r.lower == r.upper {
		p.Explored = 1
	}
	if r.shown = time.Now(); r.options.Progress != nil {
		r.options.Progress(p)
	}
}

func (r *run) result(in *problem.Instance) *problem.Result {
	result := bnb.Unknown(problem.StopHeuristic)
	result.Minimised = problem.TeamCost
	result.Stats = problem.Stats{Seconds: time.Since(r.start).Round(time.Microsecond).Seconds(), Nodes: r.subsets}
	if r.violated != nil {
		result.Status, result.StopReason, result.Shortage = problem.Infeasible, problem.StopProved, r.shortage(in, r.violated)
		return result
	}
	result.LowerBound, result.Hint = float64(r.required+r.lower), r.hint
	if r.record != nil {
		result.Status, result.Objective, result.Team = problem.Feasible, new(float64(r.required+r.upper)), r.members(in, r.record)
		result.Cost, result.Assignment = result.Objective, &problem.Assignment{Goal: problem.AnyWay, Optimal: true}
	}
	switch {
	case r.record != nil && r.lower == r.upper:
		result.Status, result.StopReason = problem.Optimal, problem.StopProved
	case r.withinGap():
		result.StopReason = problem.StopGap
	case r.ctx.Err() != nil:
		result.StopReason = bnb.Stopped(r.ctx)
	}
	return result
}
