package cuts

import (
	"slices"

	"github.com/muster/muster/bnb/internal/lp"
	"github.com/muster/muster/bnb/internal/model"
)

// Derivation records how a row follows from the model, so that a certificate can repeat the steps. After Separator.Trace, it is
// the Reason of each row that the separator makes. The steps are in the order of the fields.
type Derivation struct {
	// The derivation starts from one of these: Hall's condition for Tasks, with each unit weighted by its price if Prices is set;
	// the sum of Rows; or the model's limit Limits[Limit-1]. A Gomory cut sets none of them, since the Slacks of its Rounding
	// name its rows.
	Tasks  []int32
	Prices []int64
	Rows   []*lp.Row
	Limit  int

	Rounding  *Step // a mixed-integer rounding, if there is one
	Shrinking *Step // for a Gomory cut, the division that keeps its weights small; its Rest is 0

	// In the last step, each weight above Need is lowered to Need, and the row is divided by Common.
	Need, Common int64
}

// Step is one rounding or division, which turns a sum with the right-hand side Need into a cut with the right-hand side CutNeed.
// The weight of a complemented performer is rounded down, and any other weight up.
type Step struct {
	Terms         []Term
	Slacks        []Slack
	Need, CutNeed int64
	Divisor, Rest int64 // d and f in the formula of the type rounding
}

// Term is one performer's coefficient in a Step: Weight in the sum, Rounded after the rounding, and Cut in the final cut, in
// which each slack has been replaced by its row.
type Term struct {
	Performer            int32
	Complemented         bool
	Weight, Rounded, Cut int64
}

// Slack is the coefficient of a row's slack variable in a Gomory cut's sum of equations: Weight before the rounding, and Rounded
// after it.
type Slack struct {
	Row             *lp.Row
	Weight, Rounded int64
}

// Trace makes the separator give each row its derivation.
func (s *Separator) Trace() { s.trace = &trace{} }

// hallRow returns Hall's condition for a set of tasks, as a row. At least one of the tasks must have a performer.
func (s *Separator) hallRow(tasks []int32) *lp.Row {
	s.Work += s.sum.setHall(s.model, tasks)
	s.trace.begin(tasks)
	return s.trace.explain(s.sum.row(), &s.sum)
}

// PricedRow returns the row sum of income(i) * y[i] >= sum of Need[j] * prices[j], and the divisor by which it has been reduced.
// The row holds because a team does all the work, and member i does work of a total price of at most income(i).
//
// The separator must be traced, the prices must be integers, and the right-hand side must be below 2^53. If the right-hand side
// is 0, the row is nil.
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
	step *Step // the rounding or division being recorded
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

// explain attaches a copy of the derivation to a row that was made from the sum s, and returns the row.
func (t *trace) explain(row *lp.Row, s *sum) *lp.Row {
	if t != nil {
		d := t.Derivation
		d.Tasks, d.Need, d.Common = slices.Clone(d.Tasks), s.need, min(s.weight[row.Performers[0]], s.need)/int64(row.Weights[0])
		row.Reason = &d
	}
	return row
}
