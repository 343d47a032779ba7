package mip

import (
	"bufio"
	"fmt"
	"io"

	"github.com/muster/muster/internal/decimal"
)

// WriteMPS writes the program in the free MPS format.
func (p *Program) WriteMPS(w io.Writer) error {
	type entry struct {
		row    int
		factor float64
	}
	out, entries := bufio.NewWriter(w), make([][]entry, len(p.columns))
	out.WriteString("NAME muster\nROWS\n N  cost\n")
	for k, r := range p.rows {
		fmt.Fprintf(out, " G  %s\n", r.name)
		for _, t := range r.terms {
			entries[t.column] = append(entries[t.column], entry{k, t.factor})
		}
	}
	writeColumns := func(whole bool) {
		for k, c := range p.columns {
			if c.whole == whole {
				fmt.Fprintf(out, "    %-8s  %-8s  %s\n", c.name, "cost", decimal.String(c.cost))
				for _, e := range entries[k] {
					fmt.Fprintf(out, "    %-8s  %-8s  %s\n", c.name, p.rows[e.row].name, decimal.String(e.factor))
				}
			}
		}
	}
	out.WriteString("COLUMNS\n    MARKER    'MARKER'                 'INTORG'\n")
	writeColumns(true)
	out.WriteString("    MARKER    'MARKER'                 'INTEND'\n")
	writeColumns(false)
	out.WriteString("RHS\n")
	for _, r := range p.rows {
		if r.least != 0 {
			fmt.Fprintf(out, "    rhs       %-8s  %s\n", r.name, decimal.String(r.least))
		}
	}
	out.WriteString("BOUNDS\n")
	for _, c := range p.columns {
		kind := "UP"
		if c.lower == c.upper {
			kind = "FX"
		}
		fmt.Fprintf(out, " %s bound     %-8s  %s\n", kind, c.name, decimal.String(c.upper))
	}
	out.WriteString("ENDATA\n")
	return out.Flush()
}
