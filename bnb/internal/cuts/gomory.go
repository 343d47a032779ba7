package cuts

import (
	"iter"
	"math"

	"github.com/muster/muster/bnb/internal/lp"
	"github.com/muster/muster/bnb/internal/model"
)

// denominator turns multipliers into integers. Those of a covering LP's basis are mostly fractions with small denominators, and
// 720720 is the least common multiple of 1 to 16, so they are represented exactly.
const denominator = 720720 * 64

// multiple is a row with the multiplier times / denominator.
type multiple struct {
	*lp.Row
	times int64
}

// Gomory derives the Gomory mixed-integer cut of one row of the simplex tableau, given as multipliers of the LP's rows. It keeps
// the cut if that has at most mostTerms terms and cuts off the point by at least the distance depth.
//
// An error in the multipliers cannot make the cut invalid. They are rounded to integers, the rows are summed as equations with
// integer slacks, and the sum is rounded with the denominator as divisor, all in exact arithmetic.
func (s *Separator) Gomory(multipliers iter.Seq2[*lp.Row, float64], point *Point, depth float64, mostTerms int) {
	s.multiples = s.multiples[:0]
	size, terms := 0.0, 0
	for row, x := range multipliers {
		if !(math.Abs(x) < 1e6) {
			return
		}
		// Whole multiples of a row change nothing modulo the denominator.
		if times := int64(math.Round((x - math.Round(x)) * denominator)); times != 0 && !row.IsLimit() {
			s.multiples, terms = append(s.multiples, multiple{row, times}), terms+len(row.Performers)
			size += denominator * row.Need * s.largestCount // no weight is above its row's need
		}
		s.Work += 20
	}
	if !(size*float64(terms) < 1<<61) || terms > 8*mostTerms {
		return
	}
	s.sum.reset()
	for _, m := range s.multiples {
		s.sum.addRow(m.Row, m.times)
	}
	s.Work += 12 * int64(terms)
	if len(s.sum.performers) <= mostTerms && s.roundWithSlacks(point) {
		s.sum.shrink(point, s.trace)
		s.collectTerms(point)
		s.keep(rounding{}, s.efficacy(rounding{}), depth, point)
	}
}

// roundWithSlacks applies a mixed-integer rounding to the summed equation, slack variables included, and then replaces each slack
// by its row, so that the cut is in y alone. It reports whether the result is a usable cut.
func (s *Separator) roundWithSlacks(point *Point) bool {
	const leastFraction = denominator / 50
	r := rounding{divisor: denominator, threshold: 0.5}
	s.trace.begin(nil)
	s.trace.before(&s.sum, r, point)
	f := r.apply(&s.sum, point)
	if f < leastFraction || f > denominator-leastFraction {
		return false
	}
	s.trace.rounded(&s.sum, f)
	for _, m := range s.multiples {
		times := r.roundWeight(-m.times, f, false)
		if s.trace.slack(m, times); times != 0 {
			s.sum.addRow(m.Row, times)
		}
	}
	s.trace.cut(&s.sum)
	// A row may not have a negative weight. A valid team stays valid when y[i] is raised to its upper bound, so the cut also
	// holds with y[i] fixed there, which moves the term into the need.
	for _, i := range s.sum.performers {
		if weight := s.sum.weight[i]; weight < 0 {
			s.sum.need, s.sum.weight[i] = s.sum.need-weight*int64(point.Count[i]), 0
		}
	}
	return s.sum.need > 0
}

// shrink divides the sum so that no weight is above mostWeight. Otherwise cuts derived from cuts would soon have more digits than
// the LP's floating point. Dividing the weights and the need and rounding them all up is valid for integer variables. A performer
// nearer its upper bound is complemented first, so its weight is rounded down.
func (s *sum) shrink(point *Point, t *trace) {
	const mostWeight = 1000
	var divisor, largest int64
	for _, i := range s.performers {
		s.weight[i] = min(s.weight[i], s.need)
		if largest = max(largest, s.weight[i]); divisor != 1 && s.weight[i] != divisor {
			divisor = model.GCD(divisor, s.weight[i])
		}
	}
	divisor = max(divisor, (largest+mostWeight-1)/mostWeight, 1)
	t.shrinking(s, divisor, point)
	var complemented int64
	for _, i := range s.performers {
		if count := int64(point.Count[i]); point.fraction(i) > 0.5 {
			s.need -= s.weight[i] * count
			s.weight[i] /= divisor
			complemented += s.weight[i] * count
		} else {
			s.weight[i] = (s.weight[i] + divisor - 1) / divisor
		}
	}
	s.need = complemented - floorDiv(-s.need, divisor)
}
