package format

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/muster/muster/format/internal/accept"
	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/measure"
	"github.com/muster/muster/format/internal/table"
	"github.com/muster/muster/problem"
)

// measureColumn returns the column that suits the radius, where the usual header for a value is missing or of the other kind.
func measureColumn(t *table.Table) int {
	_, given := measure.ParseRadius(t.Options, &t.Log)
	fits := func(column int) bool {
		u := measure.UnitIn(t.Header.Cell(column))
		return given.Size == 0 || u.Name == "" || u.IsTime == given.IsTime
	}
	if column := t.Find("value"); column != table.NoColumn && fits(column) {
		return column
	}
	if measures := slices.DeleteFunc(t.FreeColumns(), func(column int) bool { return measure.UnitIn(t.Header.Cell(column)).Name == "" || !fits(column) }); len(measures) == 1 {
		return measures[0]
	}
	return table.NoColumn
}

// parseJSONWithin reads JSON, and drops the pairs beyond any radius, or whose scores are not accepted.
func parseJSONWithin(data []byte, options input.Options) (*problem.Instance, []string, error) {
	in, err := parseJSON(data, options)
	if err == nil && len(options.Accept) > 0 && in.HasScores() {
		notes, err := accept.FilterScores(in, options)
		return in, notes, err
	}
	if err != nil || options.Radius == "" {
		return in, nil, err
	}
	if !in.HasDistances() {
		return nil, nil, errors.New(`--radius needs distances, and this JSON has none; give each performer "distances", or leave the flag out`)
	}
	log, theirs := &input.Log{}, measure.ByName[strings.ToLower(in.Unit)]
	if _, given := measure.ParseRadius(options, log); given.Size > 0 && theirs.Size == 0 && (given.IsTime || in.Unit != "") {
		return nil, nil, errors.New(`the JSON does not give its distances a "unit" such as "m" or "min"; add one, or give --radius as a bare number`)
	}
	radius := measure.ConvertRadius(options, log, theirs, "")
	for i := range in.Performers {
		p, kept := &in.Performers[i], 0
		if len(p.Distances) != len(p.Tasks) || p.Scores != nil && len(p.Scores) != len(p.Tasks) {
			return nil, nil, in.Validate()
		}
		for k, distance := range p.Distances {
			if distance > radius.Farthest() {
				continue
			}
			if p.Tasks[kept], p.Distances[kept] = p.Tasks[k], distance; p.Scores != nil {
				p.Scores[kept] = p.Scores[k]
			}
			kept++
		}
		p.Tasks, p.Distances, p.Scores = p.Tasks[:kept], p.Distances[:kept], p.Scores[:min(kept, len(p.Scores))]
	}
	in.Unit = cmp.Or(in.Unit, radius.Symbol)
	return in, log.Notes, log.Err
}
