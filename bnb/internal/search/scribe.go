package search

import (
	"errors"
	"iter"
	"math"
	"slices"

	"github.com/muster/muster/bnb/internal/flow"
	"github.com/muster/muster/bnb/internal/lagrange"
	"github.com/muster/muster/bnb/internal/lp"
	"github.com/muster/muster/internal/tree"
)

// Log takes the steps of a search that refutes a target. Assumptions nest, and a sum counts until the assumption
// under which it came is refuted.
type Log interface {
	// Assume takes one side of a decision.
	Assume(step tree.Step)
	// Infer adds a sum that fixes performers, or is violated.
	Infer(sum Sum)
	// Refute says that the sums contradict the assumptions, by propagation alone. The last assumption gives way to its opposite.
	Refute()
}

// Sum is a sum of rows, and of so many times the demand that a team be below the target. Its factors are whole.
type Sum struct {
	Rows   []Multiple
	Target float64
}

// Multiple is a row with a factor.
type Multiple struct {
	*lp.Row
	Times float64
}

// scribe tells a log why nodes close. The search decides as it does without one, and the scribe then finds
// short whole multipliers under which lp's certified bound says the same. A nil scribe does nothing.
type scribe struct {
	*relaxation
	log     Log
	limits  []*lp.Row
	ray     *Sum // that has just refuted an LP
	scales  *flow.Scales
	rounded []float64 // reduced costs
	fixings []int32
	err     error
}

var errUnexplained = errors.New("the search closed a node for a reason that it cannot write down; please report this instance")

// priced is an LP with other multipliers.
type priced struct {
	lp.LP
	Sum
}

func (p priced) Ray() iter.Seq2[*lp.Row, float64] { return p.Duals() }

func (p priced) Duals() iter.Seq2[*lp.Row, float64] {
	return func(yield func(*lp.Row, float64) bool) {
		for _, m := range p.Rows {
			if !yield(m.Row, m.Times/max(p.Target, 1)) {
				return
			}
		}
	}
}

// shortest scales the multipliers by ever higher powers of 2, and rounds them, until they suffice or are exact.
func shortest(multipliers iter.Seq2[*lp.Row, float64], suffices func(Sum) bool) (sum Sum, found bool) {
	for scale := 0x1p6; scale < 0x1p400; scale *= 0x1p7 {
		exact := true
		sum = Sum{sum.Rows[:0], scale}
		for row, u := range multipliers {
			if times := math.Round(u * scale); u > 0 {
				if exact = exact && times == u*scale; times > 0 {
					sum.Rows = append(sum.Rows, Multiple{row, times})
				}
			}
		}
		if found = suffices(sum); found || exact {
			break
		}
	}
	return sum, found
}

// above returns a sum that puts all of an LP's teams above the cutoff.
func (s *scribe) above(p lp.LP, cutoff float64) (Sum, bool) {
	return shortest(p.Duals(), func(sum Sum) bool { return s.workspace.Certify(priced{p, sum}, s.rounded) > cutoff })
}

// takesRay keeps the ray that refutes an LP, and reports whether it could.
func (s *scribe) takesRay(p lp.LP) bool {
	if s == nil {
		return true
	}
	sum, found := shortest(p.Ray(), func(sum Sum) bool { return s.workspace.Refutes(priced{p, sum}) })
	if found {
		s.ray = &Sum{Rows: sum.Rows}
	}
	return found
}

// fix is fixByReducedCost for what propagation can see: a kind is fixed altogether, or not at all.
func (s *scribe) fix(n *node, room float64) outcome {
	s.fixings = s.fixings[:0]
	for i, r := range n.Ranges()[:s.Real()] {
		if !r.Fixed() && math.Abs(s.reduced[i]) > room {
			s.fixings = append(s.fixings, int32(i))
		}
	}
	if len(s.fixings) == 0 {
		return solved
	}
	sum, found := shortest(n.Duals(), func(sum Sum) bool {
		room := s.cutoff() - s.workspace.Certify(priced{n.LP, sum}, s.rounded)
		return !slices.ContainsFunc(s.fixings, func(i int32) bool { return !(s.rounded[i]*math.Copysign(1, s.reduced[i]) > room) })
	})
	if !found {
		return solved
	}
	s.log.Infer(sum)
	result := solved
	for _, i := range s.fixings {
		only := affordable(n.Ranges()[i], s.reduced[i], 0)
		if s.narrow(n, i, only); s.point.Y[i] != float64(only.Lower) {
			result = paused
		}
	}
	return result
}

func (s *scribe) assumes(c choice, include bool) {
	if s != nil {
		s.log.Assume(tree.Step{Performer: s.Members.Of(c.kind)[c.count], Include: include})
	}
}

// closes refutes the node at the end of a path. One that goes against what is fixed needs no sum.
func (s *scribe) closes(p lp.LP, path []tree.Step) {
	if s == nil {
		return
	}
	against := func(step tree.Step) bool {
		kind, rank := s.Place(step.Performer)
		return step.Include && rank >= p.Ranges()[kind].Upper || !step.Include && rank < p.Ranges()[kind].Lower
	}
	if !slices.ContainsFunc(path, against) {
		s.explain(p)
	}
	s.log.Refute()
}

// explain logs a sum that a closed node violates.
func (s *scribe) explain(p lp.LP) {
	if ray := s.ray; ray != nil {
		s.ray = nil
		s.log.Infer(*ray)
		return
	}
	if sum, found := s.above(p, s.cutoff()); found {
		s.log.Infer(sum)
		return
	}
	for sum := range s.plainSums(p.Ranges()) {
		if sum.violated(s.relaxation, p.Ranges()) {
			s.log.Infer(sum)
			return
		}
	}
	s.err = errUnexplained
}

// plainSums yields the reasons that need no LP: those included cost or spend too much, or those left do too little.
func (s *scribe) plainSums(ranges []lp.Range) iter.Seq[Sum] {
	return func(yield func(Sum) bool) {
		if !yield(Sum{Target: 1}) || slices.ContainsFunc(s.limits, func(row *lp.Row) bool { return !yield(Sum{Rows: []Multiple{{row, 1}}}) }) {
			return
		}
		if s.scales == nil {
			s.scales = flow.NewScales(s.part.Model)
		}
		s.scales.Undone(func(i int32) bool {
			kind, rank := s.Place(i)
			return rank < ranges[kind].Upper
		})
		// The target and the limit on undone work count in the weights' common divisor.
		sum, unit := Sum{}, 1.0
		if s.part.MinimisesUndone {
			sum.Target, unit = 1, float64(s.part.unit)
		} else if s.part.Partial() {
			undone := s.limits[len(s.limits)-1]
			sum.Rows, unit = []Multiple{{undone, 1}}, float64(s.part.Weight[0])/-undone.Weights[0]
		}
		prices := slices.Clone(s.scales.Price)
		for j := range prices {
			prices[j] /= unit
		}
		if row, divisor := s.separator.PricedRow(prices, lagrange.Incomes(s.Model)); row != nil {
			sum.Rows = append(sum.Rows, Multiple{row, divisor})
		}
		yield(sum)
	}
}

// violated reports whether nothing within the ranges meets a plain sum. Its terms are at most the whole cost or weight,
// so they are added exactly.
func (sum Sum) violated(x *relaxation, ranges []lp.Range) bool {
	weight, lack := make([]int64, len(ranges)), -int64(sum.Target*x.cutoff())
	for _, m := range sum.Rows {
		lack += int64(m.Times) * int64(m.Need)
		for k, i := range m.Performers {
			weight[i] += int64(m.Times) * int64(m.Weights[k])
		}
	}
	for i, r := range ranges {
		net := weight[i] - int64(sum.Target)*x.Cost[i]/x.part.unit
		lack -= max(net*int64(r.Lower), net*int64(r.Upper))
	}
	return lack > 0
}
