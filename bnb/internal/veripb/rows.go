package veripb

import (
	"github.com/muster/muster/bnb/internal/cuts"
	"github.com/muster/muster/bnb/internal/lp"
)

// derive writes the proof of an LP row from its cuts.Derivation, unless the fragment has done so already, and labels the row
// @wN. The rows that it depends on are derived first. Each step is claimed by the rule ia from the one before, and the last
// claim is the row exactly as the LP has it, so the checker rejects a wrong row there.
func (l *Fragment) derive(row *lp.Row) {
	if l.rows[row] > 0 {
		return
	}
	d := row.Reason.(*cuts.Derivation)
	for _, summand := range d.Rows {
		l.derive(summand)
	}
	if d.Rounding != nil {
		for _, slack := range d.Rounding.Slacks {
			l.derive(slack.Row)
		}
	}
	if l.writeSource(d); d.Rounding != nil {
		l.writeRounding(d.Rounding)
	}
	if d.Shrinking != nil {
		l.writeSumOf(d.Shrinking)
		l.step().word("pol -1")
		for _, t := range d.Shrinking.Terms {
			l.align(t, t.Weight, d.Shrinking.Divisor)
		}
		l.number(d.Shrinking.Divisor).word("d").end()
	}
	if d.Common > 1 {
		l.step()
		l.claim(row, d.Common, d.Need)
		l.step().word("pol -1").number(d.Common).word("d").end()
	}
	l.rows[row] = len(l.rows) + 1
	l.name("@w", l.rows[row])
	l.claim(row, 1, int64(row.Need))
	for l.word("del id"); l.steps > 0; l.steps-- {
		l.name("@s", l.steps)
	}
	l.end()
}

// step writes the label @sN for an intermediate constraint, which derive deletes once the row is proved.
func (l *Fragment) step() *text {
	l.steps++
	return l.name("@s", l.steps)
}

// claim writes that the latest constraint implies factor * (the row's left side) >= need.
func (l *Fragment) claim(row *lp.Row, factor, need int64) {
	l.word("ia")
	for k, i := range row.Performers {
		l.terms(factor*int64(row.Weights[k]), l.columns[i])
	}
	l.atLeast(need).word(": -1").end()
}

// writeSumOf writes that the latest constraint implies the inequality from which a rounding or a division starts.
func (l *Fragment) writeSumOf(step *cuts.Step) {
	l.step().word("ia")
	for _, t := range step.Terms {
		l.terms(t.Weight, l.columns[t.Performer])
	}
	l.atLeast(step.Need).word(": -1").end()
}

// writeSource writes the inequality from which a derivation starts: Hall's condition for some tasks, a sum of other rows, or
// a limit less what the required performers spend. For a Gomory cut it writes nothing.
func (l *Fragment) writeSource(d *cuts.Derivation) {
	switch {
	case len(d.Tasks) > 0:
		var tasks []priced
		for k, j := range d.Tasks {
			price := int64(1)
			if d.Prices != nil {
				price = d.Prices[k]
			}
			tasks = append(tasks, pricedAt(price, l.part.Sources[j])...)
		}
		l.frame.hall(l.step(), tasks)
	case len(d.Rows) > 0:
		s := l.step().pol()
		for _, row := range d.Rows {
			s.name("@w", l.rows[row])
			s.add()
		}
		s.total().end()
	case d.Limit > 0:
		s := l.step().pol()
		s.number(l.frame.limitNumber(d.Limit - 1))
		s.add()
		for i, spend := range l.frame.limits[d.Limit-1].spend {
			if spend > 0 && l.frame.Required[i] {
				s.name("@r", i+1).times(spend)
				s.add()
			}
		}
		s.total().end()
	}
}

// writeRounding proves a mixed-integer rounding cut by contradiction. Let d be step.Divisor and f be step.Rest, and write
// the inequality that is rounded as d*X + S >= d*(B-1) + f, with X whole and S >= 0. The cut is f*X + S >= f*B. Adding the
// cut's negation to the inequality gives (d-f)*X > (d-f)*(B-1). So X >= B, and then the cut holds after all.
//
// A Gomory cut rounds a sum of equations, each a row with its slack. With each slack replaced by its row's left side less
// its need, that sum is 0 >= 0, and so needs no proof. Where the argument uses that a slack is not negative, it adds the
// slack's row.
func (l *Fragment) writeRounding(step *cuts.Step) {
	source := ""
	if step.Slacks == nil {
		l.writeSumOf(step)
		source = "-2 +"
	}
	l.step().word("pbc")
	for _, t := range step.Terms {
		l.terms(t.Cut, l.columns[t.Performer])
	}
	l.atLeast(step.CutNeed).line(": subproof")
	addRow := func(row *lp.Row, times int64) {
		if times > 0 {
			l.name("@w", l.rows[row]).times(times).word("+")
		}
	}
	divisor := step.Divisor - step.Rest
	l.word("pol -1").word(source)
	for _, t := range step.Terms {
		l.align(t, t.Weight-t.Rounded, divisor)
	}
	for _, s := range step.Slacks {
		addRow(s.Row, modulo(s.Rounded-s.Weight, divisor))
	}
	l.number(divisor).word("d").times(step.Rest).word("-1 +")
	for _, s := range step.Slacks {
		if rest := modulo(s.Weight, step.Divisor); rest <= step.Rest {
			addRow(s.Row, rest)
		}
	}
	l.end()
	l.word("qed : -1").end()
}

// align makes a term's weight a multiple of the divisor. It appends to the "pol" rule being written, which is VeriPB's rule for
// adding up constraints. A complemented term, which is one written in 1-y instead of y, gets a lower weight by adding a multiple
// of ~y >= 0. Any other term gets a higher weight by adding a multiple of y >= 0.
func (l *Fragment) align(t cuts.Term, weight, divisor int64) {
	over := modulo(weight, divisor)
	for _, b := range l.columns[t.Performer] {
		if over > 0 && t.Complemented {
			l.word("~" + b.name).times(over * b.weight).word("+")
		} else if over > 0 {
			l.word(b.name).times((divisor - over) * b.weight).word("+")
		}
	}
}

func modulo(a, b int64) int64 { return (a%b + b) % b }
