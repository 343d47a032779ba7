package suspect

import (
	"math"
	"slices"
	"strings"

	"github.com/muster/muster/format/internal/celltext"
	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/sheet"
	"github.com/muster/muster/format/internal/table"
)

// A Summary is a row or a column of a matrix that sums up the others.
type Summary struct {
	Kind string // "sum", "count", "mean", "least" or "greatest"
	// Certain says that it agrees with the others in too many ways to be chance, and cannot be a performer or a task.
	Certain bool
}

// grid holds a matrix's rows, and the numbers in the columns of its tasks. A mark for yes counts as 1, and other text as NaN.
type grid struct {
	rows   []sheet.Row
	values [][]cell // by row, then by task
}

type cell struct {
	value     float64
	isNumber  bool
	tolerance float64 // half of the last decimal place that is shown
}

// smallGrid returns a matrix's body, or nothing if that is larger than any that a person adds a row of sums to. A second pass over
// a huge matrix would slow its reading.
func smallGrid(t *table.Table, columns []int) (g grid) {
	const mostCells = 250_000
	for row := range t.Body {
		if g.rows = append(g.rows, row.Clone()); len(g.rows)*len(columns) > mostCells {
			return grid{}
		}
	}
	for _, row := range g.rows {
		values := make([]cell, len(columns))
		for k, column := range columns {
			values[k] = parseCell(row.Cell(column))
		}
		g.values = append(g.values, values)
	}
	return g
}

func parseCell(shown string) cell {
	if share, isPercentage := strings.CutSuffix(shown, "%"); isPercentage {
		c := parseCell(strings.TrimRight(share, "% "))
		return cell{c.value / 100, c.isNumber, c.tolerance / 100}
	}
	number, isNumber := celltext.AsNumber(shown)
	switch point := strings.LastIndexAny(shown, ".,"); {
	case isNumber && point >= 0:
		return cell{number, true, 0.5 * math.Pow(10, float64(point+1-len(shown)))}
	case isNumber:
		return cell{number, true, 0.5}
	case celltext.IsRefusal(shown) || celltext.IsNoRoute(shown):
		return cell{value: math.NaN()}
	}
	return cell{value: 1}
}

// Summaries returns the rows at the top and the bottom of a matrix that sum up the others, by their numbers, and likewise its first
// and last task, by their columns.
func Summaries(t *table.Table, columns []int) (rows, tasks map[int]Summary) {
	g, rows, tasks := smallGrid(t, columns), map[int]Summary{}, map[int]Summary{}
	var names, headers []string
	for _, row := range g.rows {
		names = append(names, row.Cell(t.Assigned("name")))
	}
	for _, column := range columns {
		headers = append(headers, t.Header.Cell(column))
	}
	for k, s := range summariesOf(g.values, t.Radius != "") {
		if !hasSibling(names[k], slices.Values(names)) && !t.NoNames {
			rows[g.rows[k].Number] = s
		}
	}
	byTask := make([][]cell, len(columns))
	for r, values := range g.values {
		for k := 0; k < len(values) && !rows[g.rows[r].Number].Certain; k++ {
			byTask[k] = append(byTask[k], values[k])
		}
	}
	for k, s := range summariesOf(byTask, t.Radius != "") {
		if !hasSibling(headers[k], slices.Values(headers)) {
			tasks[columns[k]] = s
		}
	}
	return rows, tasks
}

// summariesOf finds the longest run of lines at the end, or else at the start, of which each sums up the lines outside the run.
func summariesOf(lines [][]cell, areDistances bool) map[int]Summary {
	const longestRun, leastOthers = 4, 2
	for run := min(longestRun, len(lines)-leastOthers); run > 0; run-- {
		for _, from := range []int{len(lines) - run, 0} {
			found, others := map[int]Summary{}, slices.Concat(lines[:from], lines[from+run:])
			for k := from; k < from+run; k++ {
				if s := summaryOf(lines[k], others, areDistances); s.Kind != "" && (run == 1 || len(others) > leastOthers) {
					found[k] = s
				}
			}
			if len(found) == run {
				return found
			}
		}
	}
	return nil
}

// summaryOf says how a line sums up the others, if it does. A line of nothing but 0 and 1 never counts, since such lines agree by chance.
func summaryOf(line []cell, others [][]cell, areDistances bool) Summary {
	const leastCells, plenty = 3, 4
	if len(line) < leastCells || slices.ContainsFunc(line, func(c cell) bool { return !c.isNumber && c.value == 1 }) ||
		!slices.ContainsFunc(line, func(c cell) bool { return c.isNumber && c.value != 0 && c.value != 1 }) {
		return Summary{}
	}
	agrees := map[string]bool{"sum": true, "count": !areDistances, "mean": true, "least": areDistances, "greatest": true}
	hasFraction, areMarks := false, true
	for k, c := range line {
		sum, count, given, least, greatest := 0.0, 0.0, 0.0, math.Inf(1), 0.0
		for _, other := range others {
			if x := other[k].value; !math.IsNaN(x) {
				sum, given, least, greatest, areMarks = sum+x, given+1, min(least, x), max(greatest, x), areMarks && (x == 0 || x == 1)
				count += math.Min(1, math.Ceil(x))
			}
		}
		if !c.isNumber {
			c = cell{tolerance: 0.5}
		}
		is := func(x float64) bool { return math.Abs(c.value-x) <= 1e-9*c.value }
		isAbout := func(x float64) bool {
			return math.Abs(c.value-x) <= c.tolerance+1e-9 && (c.tolerance < 0.5 || areDistances || is(x))
		}
		hasFraction = hasFraction || c.value != math.Trunc(c.value)
		for kind, holds := range map[string]bool{
			"sum": is(sum) || c.tolerance < 0.5 && isAbout(sum), "count": is(count), "mean": isAbout(sum/given) || isAbout(sum/float64(len(others))), "least": is(least), "greatest": is(greatest),
		} {
			agrees[kind] = agrees[kind] && holds
		}
	}
	if slices.ContainsFunc(others, func(other []cell) bool { return slices.Equal(other, line) }) {
		return Summary{}
	}
	distinct := map[float64]bool{}
	for _, c := range line {
		distinct[c.value] = true
	}
	isPlenty := len(line) >= plenty && len(others) >= leastCells && len(distinct) >= leastCells
	for _, s := range []Summary{{"sum", isPlenty || areMarks}, {"count", isPlenty && len(others) > plenty}, {"least", isPlenty}, {"mean", isPlenty && (hasFraction || areDistances)}, {"greatest", isPlenty && areDistances}} {
		if agrees[s.Kind] && (s.Kind != "greatest" || areDistances) { // an expert may well have the greatest skill at everything
			return s
		}
	}
	return Summary{}
}

// State records the assumption about a summary with the given label, and reports whether it is to be left out. line is "row" or
// "column", and otherwise is what the summary would be taken for.
func (s Summary) State(t *table.Table, line, label, otherwise string) (leftOut bool) {
	switch {
	case s.Kind == "" || t.Denied["total"]:
		return false
	case s.Certain:
		t.Assume("--columns total=", "The %s %q is the %s of the others, so it is left out and is not %s. If that is right, --ignore %s says so.",
			line, input.Header(label), s.Kind, otherwise, input.ListArgument(label))
	default:
		t.Assume("--ignore "+input.ListArgument(label), "The %s %q is taken for %s, though it is the %s of the others. If that is right, --columns total= says so.",
			line, input.Header(label), otherwise, s.Kind)
	}
	return s.Certain
}
