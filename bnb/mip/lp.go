package mip

import (
	"bufio"
	"fmt"
	"io"
	"math"

	"github.com/muster/muster/internal/decimal"
)

// WriteLP writes the program in the CPLEX LP format.
func (p *Program) WriteLP(w io.Writer) error {
	const termsPerLine = 4 // some solvers read only 255 characters of a line
	out := bufio.NewWriter(w)
	wrap := func(k int) {
		if k > 0 && k%termsPerLine == 0 {
			out.WriteString("\n  ")
		}
	}
	out.WriteString("\\ Written by muster. y<i> is 1 if performer i is in the team; x<i>_<j> is its units of task j.\nMinimize\n cost:")
	written := 0
	for _, c := range p.columns {
		if c.whole || c.cost != 0 {
			wrap(written)
			fmt.Fprintf(out, " + %s %s", decimal.String(c.cost), c.name)
			written++
		}
	}
	out.WriteString("\nSubject To\n")
	for _, r := range p.rows {
		fmt.Fprintf(out, " %s:", r.name)
		for k, t := range r.terms {
			sign := '+'
			if wrap(k); t.factor < 0 {
				sign = '-'
			}
			fmt.Fprintf(out, " %c %s %s", sign, decimal.String(math.Abs(t.factor)), p.columns[t.column].name)
		}
		fmt.Fprintf(out, " >= %s\n", decimal.String(r.least))
	}
	out.WriteString("Bounds\n")
	for _, c := range p.columns {
		fmt.Fprintf(out, " %s <= %s <= %s\n", decimal.String(c.lower), c.name, decimal.String(c.upper))
	}
	// Under Binary, some solvers would reset the bounds that fix the required and the excluded performers.
	out.WriteString("General\n")
	for _, c := range p.columns {
		if c.whole {
			fmt.Fprintf(out, " %s\n", c.name)
		}
	}
	out.WriteString("End\n")
	return out.Flush()
}
