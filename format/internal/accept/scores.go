package accept

import (
	"slices"
	"strconv"

	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/sheet"
	"github.com/muster/muster/format/internal/table"
	"github.com/muster/muster/problem"
)

// FilterScores drops the pairs whose scores --accept does not take, and scores the others as it does a table's values.
func FilterScores(in *problem.Instance, options input.Options) (notes []string, err error) {
	if slices.ContainsFunc(in.Performers, func(p problem.Performer) bool {
		return len(p.Scores) != len(p.Tasks) || p.Distances != nil && len(p.Distances) != len(p.Tasks)
	}) {
		return nil, in.Validate()
	}
	t := table.New(sheet.FromText(""), options, "")
	t.Decimal = "."
	values, row := NewFilter(t, ""), sheet.Row{Cells: []string{""}}
	for i := range in.Performers {
		p, kept := &in.Performers[i], 0
		for k, given := range p.Scores {
			row.Cells[0] = strconv.FormatFloat(given, 'g', -1, 64)
			if can, score := values.Rate(row, 0); can {
				if p.Tasks[kept], p.Scores[kept] = p.Tasks[k], score; p.Distances != nil {
					p.Distances[kept] = p.Distances[k]
				}
				kept++
			}
		}
		p.Tasks, p.Scores, p.Distances = p.Tasks[:kept], p.Scores[:kept], p.Distances[:min(kept, len(p.Distances))]
	}
	for i, scored := 0, values.Finish(); !scored && i < len(in.Performers); i++ {
		in.Performers[i].Scores = nil
	}
	return t.Notes, t.Err
}
