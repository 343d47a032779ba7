package cuts

import (
	"math"
	"slices"
)

// rounding is a mixed-integer rounding of a sum. Each performer with y / count above the threshold is first complemented: y is
// replaced by count - z. With d the divisor, f = need mod d and F(a) = f*floor(a/d) + min(f, a mod d),
//
//	sum of a[i] * x[i] >= need   implies   sum of F(a[i]) * x[i] >= f * ceil(need/d)
//
// for integers x >= 0, because F is subadditive and nondecreasing. A divisor of 0 leaves the sum unchanged.
type rounding struct {
	divisor   int64
	threshold float64
}

// pointTerm is a term of the sum, with its performer's value at the current point.
type pointTerm struct {
	weight, count int64
	y, fraction   float64
}

// thresholds are the three ways to complement that are tried: the performers at their upper bound, those above half of it, and
// none.
var thresholds = [...]float64{1 - 1e-6, 0.5, 2}

// bestRounding returns the rounding of the separator's sum that cuts off the point most deeply, and its efficacy. The divisors
// that it tries are the largest weights of the performers who are strictly between their bounds.
func (s *Separator) bestRounding(point *Point) (best rounding, efficacy float64) {
	const mostDivisors = 8
	s.collectTerms(point)
	efficacy = s.efficacy(best)
	if !s.round {
		return best, efficacy
	}
	s.divisors = s.divisors[:0]
	for _, t := range s.terms {
		if t.fraction < thresholds[0] && t.weight > 1 && !slices.Contains(s.divisors, t.weight) {
			s.divisors = append(s.divisors, t.weight)
		}
	}
	slices.Sort(s.divisors)
	for _, divisor := range s.divisors[max(0, len(s.divisors)-mostDivisors):] {
		for _, threshold := range thresholds {
			if e := s.efficacy(rounding{divisor, threshold}); e > efficacy+1e-9 {
				best, efficacy = rounding{divisor, threshold}, e
			}
		}
	}
	return best, efficacy
}

func (s *Separator) collectTerms(point *Point) {
	s.terms = s.terms[:0]
	for _, i := range s.sum.performers {
		if y := point.Y[i]; y > 0 {
			s.terms = append(s.terms, pointTerm{s.sum.weight[i], int64(point.Count[i]), y, point.fraction(i)})
		}
	}
}

// efficacy returns the distance by which the sum, rounded by r, cuts off the point. It looks only at the performers with y > 0,
// which collectTerms must have listed.
func (s *Separator) efficacy(r rounding) float64 {
	f := s.sum.need
	need := f
	if r.divisor > 0 {
		for _, t := range s.terms {
			if t.fraction > r.threshold {
				f -= t.weight * t.count
			}
		}
		need, f = r.roundNeed(f)
	}
	if f == 0 {
		return 0
	}
	var activity, squares float64
	for _, t := range s.terms {
		weight := r.roundWeight(t.weight, f, t.fraction > r.threshold)
		if r.divisor > 0 && t.fraction > r.threshold {
			need += weight * t.count
		}
		activity += float64(weight) * t.y
		squares += float64(weight) * float64(weight)
	}
	s.Work += 6 * int64(len(s.terms))
	return (float64(need) - activity) / math.Sqrt(max(squares, 1))
}

// roundNeed returns f * ceil(need/d) and f, for the need that is left after complementing.
func (r rounding) roundNeed(need int64) (rounded, f int64) {
	f = (need%r.divisor + r.divisor) % r.divisor
	return f * ((need-f)/r.divisor + 1), f
}

// roundWeight returns the weight of y: F(a), or -F(-a) if it was complemented.
func (r rounding) roundWeight(a, f int64, complemented bool) int64 {
	if r.divisor == 0 {
		return a
	}
	whole := floorDiv(a, r.divisor)
	if rest := a - whole*r.divisor; !complemented {
		return f*whole + min(f, rest)
	}
	return f*whole + max(0, a-whole*r.divisor-(r.divisor-f))
}

func floorDiv(a, b int64) int64 {
	if a < 0 {
		a -= b - 1
	}
	return a / b
}

// apply rounds the sum in place. It returns f, the need's remainder modulo the divisor after complementing.
func (r rounding) apply(s *sum, point *Point) (f int64) {
	if r.divisor == 0 {
		return 0
	}
	for _, i := range s.performers {
		if point.fraction(i) > r.threshold {
			s.need -= s.weight[i] * int64(point.Count[i])
		}
	}
	s.need, f = r.roundNeed(s.need)
	for _, i := range s.performers {
		complemented := point.fraction(i) > r.threshold
		if s.weight[i] = r.roundWeight(s.weight[i], f, complemented); complemented {
			s.need += s.weight[i] * int64(point.Count[i])
		}
	}
	return f
}
