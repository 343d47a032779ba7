package input

import "github.com/muster/muster/problem"

// Layout says how a reader understood an input. Package format turns it into its public Layout.
type Layout struct {
	Format  Format
	Columns []Column // the columns of the main table, and then those of the side tables
	Units   string   // how distances were measured against the radius
	Notes   []string // the choices that the reader made, for the summary line

	Assumptions []problem.Assumption
}

// Column is a column of a table, and what it was taken for. It converts to format.Column, which documents each field.
type Column struct{ Table, Header, Role string }
