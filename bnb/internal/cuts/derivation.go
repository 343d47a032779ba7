package cuts

import (
	"slices"

	"github.com/muster/muster/bnb/internal/lp"
	"github.com/muster/muster/bnb/internal/model"
)

// Derivation says how a row follows from the model. It is the Reason of the rows of a traced separator.
type Derivation struct {
	// It begins with Hall's condition for Tasks, each unit at its price if there are Prices; or with the sum of Rows; or
	// with the model's limit of the number Limit, counted from 1. A Gomory cut begins with its rounding.
	Tasks  []int32
	Prices []int64
	Rows   []*lp.Row
	Limit  int

	Rounding  *Step // a mixed-integer rounding, if there is one
	Shrinking *Step // then a division, with Rest 0

	// Last, weights are cut down to this need, and all is divided by Common.
	Need, Common int64
}

// Step takes a sum to a cut. Complemented weights go down to a multiple of the divisor, and the others up.
type Step struct {
	Terms         []Term
	Slacks        []Slack
	Need, CutNeed int64
	Divisor, Rest int64 // d and f of a rounding
}

// Term is a performer's weight in a step's sum, once that is rounded, and in the cut, which has the slacks written as rows.
type Term struct {
	Performer            int32
	Complemented         bool
	Weight, Rounded, Cut int64
}

// Slack is the weight of a row's slack in a sum of equations, and once that is rounded.
type Slack struct {
	Row             *lp.Row
	Weight, Rounded int64
}

// Trace makes the separator give each row its derivation.
func (s *Separator) Trace() { s.trace = &trace{} }

// hallRow returns the row of a set of tasks. Someone must be able to do one of them.
func (s *Separator) hallRow(tasks []int32) *lp.Row {
	s.Work += s.sum.setHall(s.model, tasks)
	s.trace.begin(tasks)
	return s.trace.explain(s.sum.row(), &s.sum)
}

// PricedRow returns the row that says that a team's members can collect the price of all the work, and by what it was
// divided. The prices must be whole, and that of all the work below 2^53. If it is 0 there is no row.
func (s *Separator) PricedRow(prices []float64, income func(i int32, prices []float64) float64) (row *lp.Row, divisor float64) {
	s.sum.reset()
	s.trace.begin(model.UpTo(s.model.N()))
	for j, price := range prices {
		s.trace.Prices, s.sum.need = append(s.trace.Prices, int64(price)), s.sum.need+int64(price)*s.model.Need[j]
	}
	if s.sum.need == 0 {
		return nil, 0
	}
	for i := range s.model.M() {
		s.sum.add(i, int64(income(i, prices)))
	}
	row = s.trace.explain(s.sum.row(), &s.sum)
	return row, float64(row.Reason.(*Derivation).Common)
}

// TracedPool is NewPool for a traced separator. It also returns the rows of the limits.
func (s *Separator) TracedPool() (pool *Pool, limits []*lp.Row) {
	var rows []*lp.Row
	for j := range s.model.N() {
		rows = append(rows, s.hallRow([]int32{j}))
	}
	for k, l := range s.model.Limits {
		if row := limitRow(l); row.IsLimit() {
			row.Reason = &Derivation{Limit: k + 1, Need: -l.Most, Common: l.Spend[row.Performers[0]] / int64(-row.Weights[0])}
			limits = append(limits, row)
		}
	}
	return PoolOf(s.model.M(), append(append(rows, limits...), s.hallRow(model.UpTo(s.model.N())))), limits
}

// trace is the derivation of a separator's sum so far. A nil trace does nothing.
type trace struct {
	Derivation
	step *Step // that is under way
}

func (t *trace) begin(tasks []int32) {
	if t != nil {
		t.Derivation = Derivation{Tasks: tasks}
	}
}

func (t *trace) add(row *lp.Row) {
	if t != nil {
		t.Rows = append(t.Rows, row)
	}
}

// before notes the sum that a rounding or a division is about to change.
func (t *trace) before(s *sum, r rounding, point *Point) {
	if t == nil {
		return
	}
	t.step = &Step{Terms: make([]Term, len(s.performers)), Need: s.need, Divisor: r.divisor}
	for k, i := range s.performers {
		t.step.Terms[k] = Term{Performer: i, Weight: s.weight[i], Complemented: point.fraction(i) > r.threshold}
	}
}

func (t *trace) rounded(s *sum, rest int64) {
	if t == nil {
		return
	}
	t.Rounding, t.step.Rest = t.step, rest
	for k, term := range t.step.Terms {
		t.step.Terms[k].Rounded = s.weight[term.Performer]
	}
	t.cut(s)
}

func (t *trace) slack(m multiple, rounded int64) {
	if t != nil {
		t.step.Slacks = append(t.step.Slacks, Slack{m.Row, -m.times, rounded})
	}
}

func (t *trace) cut(s *sum) {
	if t == nil {
		return
	}
	t.step.CutNeed = s.need
	for k, term := range t.step.Terms {
		t.step.Terms[k].Cut = s.weight[term.Performer]
	}
}

func (t *trace) shrinking(s *sum, divisor int64, point *Point) {
	if t.before(s, rounding{divisor, 0.5}, point); t != nil {
		t.Shrinking = t.step
	}
}

// explain gives a sum's row the derivation.
func (t *trace) explain(row *lp.Row, s *sum) *lp.Row {
	if t != nil {
		d := t.Derivation
		d.Tasks, d.Need, d.Common = slices.Clone(d.Tasks), s.need, min(s.weight[row.Performers[0]], s.need)/int64(row.Weights[0])
		row.Reason = &d
	}
	return row
}
