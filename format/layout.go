package format

import (
	"fmt"
	"strings"

	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

// Layout says how an input was understood.
type Layout struct {
	Format  Format   `json:"format"`
	Summary string   `json:"summary"`           // the line that Options.Describe is told
	Columns []Column `json:"columns,omitempty"` // of the tables
	Units   string   `json:"units,omitempty"`   // how distances are measured against the radius

	Assumptions []problem.Assumption `json:"assumptions,omitempty"` // those of the instance
}

// Column is a column of a table, and what it was taken for.
type Column struct {
	Table  string `json:"table,omitempty"` // "performers", "tasks" or "sites" for a side table
	Header string `json:"header"`
	Role   string `json:"role"` // one that Options.Columns takes, or "numbering", "not used" or "ignored"
}

// describe returns the public layout of an instance that has been read. Its summary is the format, the counts and then the
// reader's notes, as in "matrix: 3 performers, 5 tasks, cost from 'Price'".
func describe(in *problem.Instance, how input.Layout) Layout {
	counts := fmt.Sprintf("%s: %s, %s", how.Format, text.Count(len(in.Performers), "performer"), text.Count(len(in.Tasks), "task"))
	layout := Layout{Format: Format(how.Format), Summary: strings.Join(append([]string{counts}, how.Notes...), ", "), Units: how.Units, Assumptions: in.Assumptions}
	for _, column := range how.Columns {
		layout.Columns = append(layout.Columns, Column(column))
	}
	return layout
}
