package prooflog

import (
	"errors"
	"iter"
	"math"
	"slices"

	"github.com/muster/muster/bnb/internal/cuts"
	"github.com/muster/muster/bnb/internal/flow"
	"github.com/muster/muster/bnb/internal/lagrange"
	"github.com/muster/muster/bnb/internal/lp"
	"github.com/muster/muster/bnb/internal/part"
	"github.com/muster/muster/internal/tree"
)

// recorder is the lptree.Recorder that writes to a Log. The search closes nodes on the LP's floating-point multipliers, as
// it does without a certificate. The recorder then finds whole factors that prove the same, and logs those.
type recorder struct {
	*part.Shape
	part      *part.Shared
	workspace *lp.Workspace
	separator *cuts.Separator
	limits    []*lp.Row // the model's limits as rows; the last is the limit on undone work, if there is one

	log       Log
	noFixings bool // refuse to fix performers, so that one sum alone proves the root's bound
	ray       *Sum // that has just refuted an LP, until its node is closed
	weighted  *flow.Weighted
	reduced   []float64 // the reduced costs under the last sum that was tried
	err       error
}

var errUnexplained = errors.New("the search closed a node for a reason that it cannot write down; please report this instance")

// cutoff returns the most that a team below the target may cost, in multiples of the part's Unit.
func (r *recorder) cutoff() float64 { return float64(r.part.Best().Cost/r.part.Unit - 1) }

// boundUnder returns the bound that a sum proves for a node, and leaves the reduced costs in r.reduced.
func (r *recorder) boundUnder(sum Sum, node lp.LP) float64 {
	return r.workspace.Certify(withMultipliers{node, sum}, r.reduced)
}

// sumAbove returns a sum which proves that every team of a node costs more than the cutoff, if the node's multipliers give one.
func (r *recorder) sumAbove(node lp.LP, cutoff float64) (Sum, bool) {
	return smallestSum(node.Duals(), func(sum Sum) bool { return r.boundUnder(sum, node) > cutoff })
}

// Assumed is part of lptree.Recorder.
func (r *recorder) Assumed(step tree.Step) { r.log.Assume(step) }

// AcceptsRay is part of lptree.Recorder.
func (r *recorder) AcceptsRay(node lp.LP) bool {
	sum, found := smallestSum(node.Ray(), func(sum Sum) bool { return r.workspace.Refutes(withMultipliers{node, sum}) })
	if found {
		r.ray = &Sum{Rows: sum.Rows}
	}
	return found
}

// AcceptsFixings is part of lptree.Recorder.
func (r *recorder) AcceptsFixings(node lp.LP, kinds []int32, reduced []float64) bool {
	if r.noFixings {
		return false
	}
	sum, found := smallestSum(node.Duals(), func(sum Sum) bool {
		room := r.cutoff() - r.boundUnder(sum, node)
		return !slices.ContainsFunc(kinds, func(i int32) bool { return !(r.reduced[i]*math.Copysign(1, reduced[i]) > room) })
	})
	if found {
		r.log.Infer(sum)
	}
	return found
}

// Closed is part of lptree.Recorder. If a step of the path contradicts a performer that is already fixed, the checker sees
// that by propagation, and needs no sum.
func (r *recorder) Closed(node lp.LP, path []tree.Step) {
	contradicts := func(step tree.Step) bool {
		kind, rank := r.Place(step.Performer)
		return step.Include && rank >= node.Ranges()[kind].Upper || !step.Include && rank < node.Ranges()[kind].Lower
	}
	if !slices.ContainsFunc(path, contradicts) {
		r.explain(node)
	}
	r.log.Refute()
}

// explain logs a sum that no team of a closed node can meet.
func (r *recorder) explain(node lp.LP) {
	if ray := r.ray; ray != nil {
		r.ray = nil
		r.log.Infer(*ray)
		return
	}
	if sum, found := r.sumAbove(node, r.cutoff()); found {
		r.log.Infer(sum)
		return
	}
	for sum := range r.sumsWithoutLP(node.Ranges()) {
		if r.violates(node.Ranges(), sum) {
			r.log.Infer(sum)
			return
		}
	}
	r.err = errUnexplained
}

// sumsWithoutLP yields the reasons for closing a node that need no LP: the included performers cost too much, or break a
// limit, or the performers that are not excluded leave too much work undone.
func (r *recorder) sumsWithoutLP(ranges []lp.Range) iter.Seq[Sum] {
	return func(yield func(Sum) bool) {
		if !yield(Sum{Target: 1}) {
			return
		}
		for _, limit := range r.limits {
			if !yield(Sum{Rows: []Multiple{{limit, 1}}}) {
				return
			}
		}
		yield(r.shortageSum(ranges))
	}
}

// shortageSum returns the Hall row of the tasks that the performers who are not excluded leave short. Where work may stay
// undone, it adds the target or the limit that bounds the undone weight.
func (r *recorder) shortageSum(ranges []lp.Range) (sum Sum) {
	if r.weighted == nil {
		r.weighted = flow.NewWeighted(r.part.Model)
	}
	r.weighted.Undone(func(i int32) bool {
		kind, rank := r.Place(i)
		return rank < ranges[kind].Upper
	})
	// The target and the limit on undone work both count in the greatest common divisor of the weights.
	unit := 1.0
	if r.part.MinimisesUndone {
		sum.Target, unit = 1, float64(r.part.Unit)
	} else if r.part.Partial() {
		undone := r.limits[len(r.limits)-1]
		sum.Rows, unit = []Multiple{{undone, 1}}, float64(r.part.Weight[0])/-undone.Weights[0]
	}
	prices := slices.Clone(r.weighted.Price)
	for j := range prices {
		prices[j] /= unit
	}
	if row, divisor := r.separator.PricedRow(prices, lagrange.Incomes(r.Model)); row != nil {
		sum.Rows = append(sum.Rows, Multiple{row, divisor})
	}
	return sum
}

// violates reports whether nothing within the ranges meets a sum from sumsWithoutLP. The terms of such a sum are at most the
// whole cost or the whole weight, so they add up exactly in an int64.
func (r *recorder) violates(ranges []lp.Range, sum Sum) bool {
	weight, lack := make([]int64, len(ranges)), -int64(sum.Target*r.cutoff())
	for _, m := range sum.Rows {
		lack += int64(m.Times) * int64(m.Need)
		for k, i := range m.Performers {
			weight[i] += int64(m.Times) * int64(m.Weights[k])
		}
	}
	for i, within := range ranges {
		net := weight[i] - int64(sum.Target)*r.Cost[i]/r.part.Unit
		lack -= max(net*int64(within.Lower), net*int64(within.Upper))
	}
	return lack > 0
}
