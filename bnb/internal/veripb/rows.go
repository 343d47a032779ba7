package veripb

import (
	"github.com/muster/muster/bnb/internal/cuts"
	"github.com/muster/muster/bnb/internal/lp"
)

// derive writes a row's derivation, unless the fragment has it. The row itself is claimed last, so a wrong one fails there.
func (l *Fragment) derive(row *lp.Row) {
	if l.rows[row] > 0 {
		return
	}
	d := row.Reason.(*cuts.Derivation)
	for _, part := range d.Rows {
		l.derive(part)
	}
	steps := "@a"
	l.word(steps)
	if l.writeSource(d); d.Divisor > 0 {
		l.writeRounding(d)
		steps += " @b @c"
	}
	if d.Common > 1 {
		l.word("@d ia")
		for k, i := range row.Performers {
			l.terms(d.Common*int64(row.Weights[k]), l.columns[i])
		}
		l.atLeast(d.RoundedNeed).word(": -1").end()
		l.word("@e pol -1").number(d.Common).word("d").end()
		steps += " @d @e"
	}
	l.rows[row] = len(l.rows) + 1
	l.name("@w", l.rows[row]).word("ia")
	for k, i := range row.Performers {
		l.terms(int64(row.Weights[k]), l.columns[i])
	}
	l.atLeast(int64(row.Need)).word(": -1").end()
	l.word("del id").word(steps).end()
}

// writeSource writes a constraint that implies a derivation's sum.
func (l *Fragment) writeSource(d *cuts.Derivation) {
	if len(d.Tasks) > 0 {
		var tasks []int32
		for _, j := range d.Tasks {
			tasks = append(tasks, l.part.Sources[j]...)
		}
		l.frame.hall(&l.text, tasks)
		return
	}
	s := l.pol()
	for _, row := range d.Rows {
		s.name("@w", l.rows[row])
		s.add()
	}
	if len(d.Rows) == 0 {
		s.number(l.frame.limitNumber(d.Limit))
		s.add()
		for i, spend := range l.frame.limits[d.Limit].spend {
			if spend > 0 && l.frame.Required[i] {
				s.name("@r", i+1).times(spend)
				s.add()
			}
		}
	}
	s.total().end()
}

// writeRounding proves a mixed-integer rounding by contradiction. Write the sum as d*X + S >= d*(B-1) + f, with X whole
// and S not below 0. The cut is f*X + S >= f*B. Its negation and the sum give (d-f)*X > (d-f)*(B-1), and so X >= B,
// which meets the cut after all.
func (l *Fragment) writeRounding(d *cuts.Derivation) {
	l.word("@b ia")
	for _, t := range d.Terms {
		l.terms(t.Weight, l.columns[t.Performer])
	}
	l.atLeast(d.Need).word(": -1").end()
	l.word("@c pbc")
	for _, t := range d.Terms {
		l.terms(t.Rounded, l.columns[t.Performer])
	}
	l.atLeast(d.RoundedNeed).line(": subproof")

	// Each weight goes to a multiple of d-f: down if its number is complemented, and else up, as division does to a lone bit.
	divisor := d.Divisor - d.Rest
	l.word("pol @b -1 +")
	for _, t := range d.Terms {
		over := (t.Weight - t.Rounded) % divisor
		for _, b := range l.columns[t.Performer] {
			if over > 0 && t.Complemented {
				l.word("~" + b.name).times(over * b.weight).word("+")
			} else if over > 0 && b.weight > 1 {
				l.word(b.name).times((divisor - over) * b.weight).word("+")
			}
		}
	}
	l.number(divisor).word("d").times(d.Rest).word("-1 +").end()
	l.word("qed : -1").end()
}
