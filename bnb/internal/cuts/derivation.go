package cuts

import (
	"slices"

	"github.com/muster/muster/bnb/internal/lp"
	"github.com/muster/muster/bnb/internal/model"
)

// Derivation says how a row follows from the model: a sum is rounded, its weights are cut down to its need, and it is
// divided. It is the Reason of the rows of a traced pool or separator. Gomory cuts have none.
type Derivation struct {
	// The sum is Hall's condition for Tasks, or the sum of Rows, or without either the model's limit of that number.
	Tasks []int32
	Rows  []*lp.Row
	Limit int

	Terms             []Term // if it is rounded
	Need, RoundedNeed int64
	Divisor, Rest     int64 // d and f of the rounding; 0 if there is none
	Common            int64 // the last divisor
}

// Term is a performer's weight in a sum, before and after rounding.
type Term struct {
	Performer       int32
	Complemented    bool
	Weight, Rounded int64
}

// Trace makes the separator give each Hall and zero-half cut its derivation.
func (s *Separator) Trace() { s.derivation = &Derivation{} }

// HallRow returns the row of a set of tasks, with its derivation. Someone must be able to do one of them.
func (s *Separator) HallRow(tasks []int32) *lp.Row {
	s.Work += s.sum.setHall(s.model, tasks)
	return (&Derivation{Tasks: tasks}).beforeRounding(&s.sum, rounding{}, nil).explain(s.sum.row(), &s.sum, 0)
}

// TracedPool is NewPool with derivations. It also returns the rows of the limits.
func (s *Separator) TracedPool() (pool *Pool, limits []*lp.Row) {
	var rows []*lp.Row
	for j := range s.model.N() {
		rows = append(rows, s.HallRow([]int32{j}))
	}
	for k, l := range s.model.Limits {
		if row := limitRow(l); row.IsLimit() {
			row.Reason = &Derivation{Limit: k, RoundedNeed: -l.Most, Common: l.Spend[row.Performers[0]] / int64(-row.Weights[0])}
			limits = append(limits, row)
		}
	}
	return PoolOf(s.model.M(), append(append(rows, limits...), s.HallRow(model.UpTo(s.model.N())))), limits
}

// The methods below do nothing to nil, which is what a separator has unless it is traced.

func (d *Derivation) ofTasks(tasks []int32) {
	if d != nil {
		d.Tasks, d.Rows = tasks, d.Rows[:0]
	}
}

func (d *Derivation) add(row *lp.Row) {
	if d != nil {
		d.Rows = append(d.Rows, row)
	}
}

// beforeRounding returns a copy that holds the sum.
func (d *Derivation) beforeRounding(s *sum, r rounding, point *Point) *Derivation {
	if d == nil {
		return nil
	}
	own := &Derivation{Tasks: slices.Clone(d.Tasks), Rows: slices.Clone(d.Rows), Need: s.need, Divisor: r.divisor}
	if r.divisor == 0 {
		return own
	}
	own.Terms = make([]Term, len(s.performers))
	for k, i := range s.performers {
		own.Terms[k] = Term{Performer: i, Weight: s.weight[i], Complemented: point.fill(i) > r.threshold}
	}
	return own
}

// explain completes the derivation from the rounded sum, and gives it to that sum's row.
func (d *Derivation) explain(row *lp.Row, rounded *sum, rest int64) *lp.Row {
	if d == nil {
		return row
	}
	for k, t := range d.Terms {
		d.Terms[k].Rounded = rounded.weight[t.Performer]
	}
	d.RoundedNeed, d.Rest, d.Common = rounded.need, rest, min(rounded.weight[row.Performers[0]], rounded.need)/int64(row.Weights[0])
	row.Reason = d
	return row
}
