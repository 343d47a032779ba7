package cuts

import (
	"slices"

	"github.com/muster/muster/bnb/internal/lp"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/bnb/internal/technique"
)

// Separator finds rows that a point violates. Call Hall and ZeroHalf, then Take.
type Separator struct {
	Work int64

	model  *model.Model
	round  bool
	sum    sum
	found  []ranked
	hashes []uint64 // of those found

	flow     fractionalFlow
	parity   paritySystem
	terms    []weighted
	divisors []int64
}

// NewSeparator returns a separator for the model.
func NewSeparator(m *model.Model, off technique.Set) *Separator {
	return &Separator{model: m, round: !off.Has(technique.Rounding), sum: newSum(m.M()), flow: newFractionalFlow(m)}
}

// Take appends to rows at most the given number of the best cuts found, and forgets all.
func (s *Separator) Take(rows []*lp.Row, most int) []*lp.Row {
	rows = appendBest(rows, s.found, most)
	s.found, s.hashes = s.found[:0], s.hashes[:0]
	return rows
}

// keep rounds the sum and keeps it, if it cuts deep enough and is new.
func (s *Separator) keep(r rounding, efficacy, depth float64, point *Point) {
	if efficacy < depth {
		return
	}
	r.apply(&s.sum, point)
	if hash := s.sum.hash(); !slices.Contains(s.hashes, hash) {
		s.found, s.hashes = append(s.found, ranked{s.sum.row(), efficacy}), append(s.hashes, hash)
	}
	s.Work += 200 + 15*int64(len(s.sum.performers))
}
