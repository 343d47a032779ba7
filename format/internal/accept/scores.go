package accept

import (
	"slices"
	"strconv"

	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/sheet"
	"github.com/muster/muster/format/internal/table"
	"github.com/muster/muster/problem"
)

// FilterScores applies --accept to the scores of an instance read from JSON. It drops the pairs whose scores are not
// accepted, and scores the others as a table's values would be.
func FilterScores(in *problem.Instance, options input.Options) (notes []string, err error) {
	if slices.ContainsFunc(in.Performers, func(p problem.Performer) bool {
		return len(p.Scores) != len(p.Tasks) || p.Distances != nil && len(p.Distances) != len(p.Tasks)
	}) {
		return nil, in.Validate()
	}
	t := table.New(sheet.FromText(""), options, "")
	t.Decimal = "."
	filter, row := NewFilter(t, ""), sheet.Row{Cells: []string{""}}
	for i := range in.Performers {
		p, kept := &in.Performers[i], 0
		for k, given := range p.Scores {
			row.Cells[0] = strconv.FormatFloat(given, 'g', -1, 64)
			if can, score := filter.Rate(row, 0); can {
				if p.Tasks[kept], p.Scores[kept] = p.Tasks[k], score; p.Distances != nil {
					p.Distances[kept] = p.Distances[k]
				}
				kept++
			}
		}
		p.Tasks, p.Scores, p.Distances = p.Tasks[:kept], p.Scores[:kept], p.Distances[:min(kept, len(p.Distances))]
	}
	for i, scored := 0, filter.Finish(); !scored && i < len(in.Performers); i++ {
		in.Performers[i].Scores = nil
	}
	return t.Notes, t.Err
}
