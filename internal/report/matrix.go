package report

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strconv"

	"github.com/muster/muster/format"
	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

// WriteMatrix writes an instance as a CSV matrix, which holds every field but places, distances and scores. It fails rather than write a
// file that would read back as another instance.
func WriteMatrix(w io.Writer, in *problem.Instance) error {
	const mostCells = 50_000_000
	if len(in.Performers)*len(in.Tasks) > mostCells {
		return errors.New("as a matrix this would have over 50 million cells; write it as .json")
	}
	if in.AllPairs {
		return errors.New("a matrix holds no distances; give a --radius other than min, or write it as .json")
	}
	out := bytes.NewBufferString("\ufeff")
	rows := matrixRows(in)
	if err := text.WriteCSV(out, rows); err != nil {
		return err
	}
	back, err := format.Read(bytes.NewReader(out.Bytes()), format.Options{Case: "keep"})
	if err != nil || !slices.EqualFunc(rows, matrixRows(back), slices.Equal) {
		return errors.New(`a matrix cannot hold this instance: it is empty, or a name has spaces around it or is a word such as "total", "cost" or "status"; write it as .json`)
	}
	_, err = out.WriteTo(w)
	return err
}

func matrixRows(in *problem.Instance) [][]string {
	header := []string{"performer", "capacity", "cost", "required", "excluded"}
	first, yes := len(header), map[bool]string{true: "yes"}
	for _, t := range in.Tasks {
		header = append(header, t.Name)
	}
	rows := [][]string{header}
	add := func(cells ...string) []string {
		rows = append(rows, append(cells, make([]string, len(header)-len(cells))...))
		return rows[len(rows)-1]
	}
	for _, p := range in.Performers {
		row := add(p.Name, "", decimal.String(p.Price()), yes[p.Required], yes[p.Excluded])
		if p.Capacity != nil {
			row[1] = strconv.Itoa(*p.Capacity)
		}
		for _, j := range p.Tasks {
			row[first+j] = "1"
		}
	}
	for k, units := range []func(problem.Task) int{func(t problem.Task) int { return t.Demand }, func(t problem.Task) int { return t.Copies }} {
		if slices.ContainsFunc(in.Tasks, func(t problem.Task) bool { return units(t) > 1 }) {
			row := add([]string{"demand", "copies"}[k])
			for j, t := range in.Tasks {
				row[first+j] = strconv.Itoa(max(units(t), 1))
			}
		}
	}
	if slices.ContainsFunc(in.Tasks, func(t problem.Task) bool { return t.Worth() != 1 }) {
		row := add("weight")
		for j, t := range in.Tasks {
			row[first+j] = decimal.String(t.Worth())
		}
	}
	return rows
}
