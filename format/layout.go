package format

import "cmp"

// Layout says how an input was understood.
type Layout struct {
	Format  Format   `json:"format"`
	Summary string   `json:"summary"`           // the line that Options.Describe is told
	Columns []Column `json:"columns,omitempty"` // of the tables
	Units   string   `json:"units,omitempty"`   // how distances are measured against the radius
}

// Column is a column of a table, and what it was taken for.
type Column struct {
	Table  string `json:"table,omitempty"` // "performers", "tasks" or "sites" for a side table
	Header string `json:"header"`
	Role   string `json:"role"` // one that Options.Columns takes, or "numbering", "not used" or "ignored"
}

// reading is a layout, and the notes that go into its summary.
type reading struct {
	Layout
	notes []string
}

func (t *table) layout() (columns []Column) {
	roles := map[int]string{}
	for role, column := range t.roles {
		roles[column] = max(roles[column], role)
	}
	for column, header := range t.header.Cells {
		if role := cmp.Or(roles[column], t.fates[column]); role != "" {
			columns = append(columns, Column{t.side, header, role})
		}
	}
	return columns
}
