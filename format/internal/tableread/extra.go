package tableread

import (
	"strings"

	"github.com/muster/muster/format/internal/table"
	"github.com/muster/muster/problem"
)

// keepExtraColumns copies each table's unused columns about performers or tasks into the instance, for the workbook of its result.
// A column that --ignore lists is left out of that too. So are those of a table too long for anyone to read.
func (r *reader) keepExtraColumns() {
	const mostCells = 500_000
	for _, s := range r.subjects {
		t := s.table
		var kept []problem.ExtraColumn
		var columns, names []int
		for _, column := range t.FreeColumns() {
			if header, of := t.Header.Cell(column), s.of(column); t.Uses[column] == "not used" && header != "" {
				for _, side := range []struct {
					role string
					is   bool
				}{{"performer", of.Performers}, {"task", of.Tasks}} {
					if name := max(t.Assigned(side.role), t.Assigned("name")); side.is && name != table.NoColumn {
						kept = append(kept, problem.ExtraColumn{Header: strings.Clone(header), OfTasks: side.role == "task", Cells: map[string]string{}})
						columns, names = append(columns, column), append(names, name)
					}
				}
			}
		}
		if kept == nil {
			continue
		}
		cells := 0
		for row := range t.Body {
			if cells += len(kept); cells > mostCells {
				kept = nil
				break
			}
			for k, c := range kept {
				if name, cell := row.Cell(names[k]), row.Cell(columns[k]); cell != "" && c.Cells[name] == "" {
					c.Cells[strings.Clone(name)] = strings.Clone(cell)
				}
			}
		}
		r.ExtraColumns = append(r.ExtraColumns, kept...)
	}
}
