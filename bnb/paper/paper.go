// Package paper holds the methods of A. V. Mukhin and G. D. Chernyshova, "A distribution problem with a
// discontinuous objective function" (2003), in the paper's terms. Numbers in brackets are its formulas.
//
// The methods are for teaching and comparison. Package bnb is far faster, and takes every field.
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

// The methods. The first four find a feasible point, and prove it optimal only if it meets the bound L2.
const (
	Augment        Method = "augment"     // the algorithm in the proof of Theorem 2
	MinElement     Method = "min-element" // the modified minimum element; it may end without a team
	NorthWest      Method = "north-west"  // the north-west corner; it may end without a team
	Potentials     Method = "potentials"  // the method of potentials for (12)-(15)
	Enumerate      Method = "enumerate"   // exact: all subsets of L rows, for rising L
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

// Check reports why Solve would refuse the instance or the options: the paper's model has no costs,
// demands, copies or unassigned tasks. Required and excluded performers are rows decided in advance.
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
	return r.result(in), nil
}

// run is a method at work. Its sizes, like the bounds, leave out the required rows.
type run struct {
	*matrix
	ctx          context.Context
	options      Options
	start, shown time.Time

	lower, upper int     // on the size of a team; upper is the record's
	record       point   // the best feasible point, or nil
	violated     []int32 // a set J that breaks Theorem 2's condition
	hint         string
	subsets      int64
}

// offer makes a feasible point the record, if it is better.
func (r *run) offer(x point) {
	if size := len(r.team(x)); r.record == nil || size < r.upper {
		r.record, r.upper = x, size
	}
}

// goesOn reports progress now and then, and whether there is reason and time to go on.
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
