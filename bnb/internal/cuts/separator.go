package cuts

import (
	"slices"

	"github.com/muster/muster/bnb/internal/lp"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/bnb/internal/technique"
)

// Separator finds rows that a point violates. Call Hall, ZeroHalf and Gomory, then Take.
type Separator struct {
	Work int64

	model        *model.Model
	round        bool
	trace        *trace // nil unless rows are to have derivations
	sum          sum
	found        []ranked
	hashes       map[uint64]bool // the hash of each cut in found, to detect duplicates
	largestCount float64

	flow      *fractionalFlow // made when it is first needed
	multiples []multiple
	parity    paritySystem
	terms     []pointTerm
	divisors  []int64
}

// NewSeparator returns a separator for the model.
func NewSeparator(m *model.Kinds, off technique.Set) *Separator {
	return &Separator{model: m.Model, round: !off.Has(technique.Rounding), sum: newSum(m.M()), hashes: map[uint64]bool{}, largestCount: float64(slices.Max(append([]int32{1}, m.Count...)))}
}

// Take appends to rows the cuts found since the last Take, or the deepest of them if there are more than most. It discards the
// others.
func (s *Separator) Take(rows []*lp.Row, most int) []*lp.Row {
	rows = appendBest(rows, s.found, most)
	s.found = s.found[:0]
	clear(s.hashes)
	return rows
}

// ByKind converts a row over performers into a row over their kinds. A kind gets the largest of its members' weights, which keeps
// the row valid.
func (s *Separator) ByKind(row *lp.Row, kindOf []int32) *lp.Row {
	s.sum.reset()
	s.sum.need = int64(row.Need)
	for k, i := range row.Performers {
		s.sum.add(kindOf[i], max(0, int64(row.Weights[k])-s.sum.weight[kindOf[i]]))
	}
	return s.sum.row()
}

// Found returns the number of cuts that wait to be taken.
func (s *Separator) Found() int { return len(s.found) }

// keep applies the rounding to the sum and adds the result to the cuts found, unless its efficacy is below depth or it is a
// duplicate.
func (s *Separator) keep(r rounding, efficacy, depth float64, point *Point) {
	if efficacy < depth {
		return
	}
	if r.divisor > 0 {
		s.trace.before(&s.sum, r, point)
		s.trace.rounded(&s.sum, r.apply(&s.sum, point))
	}
	if hash := s.sum.hash(); !s.hashes[hash] {
		s.found, s.hashes[hash] = append(s.found, ranked{s.trace.explain(s.sum.row(), &s.sum), efficacy}), true
	}
	s.Work += 200 + 15*int64(len(s.sum.performers))
}
