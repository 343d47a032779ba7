// Package accept decides which values in a table mean that a performer can do a task. By default a value must be a mark for
// yes or no. With --accept it must be listed or pass a comparison, and with --radius it is a distance.
package accept

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/muster/muster/format/internal/celltext"
	"github.com/muster/muster/format/internal/heading"
	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/measure"
	"github.com/muster/muster/format/internal/sheet"
	"github.com/muster/muster/format/internal/table"
)

// Filter decides which of one table's values mean "can do". Call Rate for each value, and then Finish.
type Filter struct {
	Radius   measure.Radius // --radius in the values' unit, if they are distances
	SawBlank bool           // some cell was empty, so the table has a way to say no

	t          *table.Table
	header     string
	ruledOut   bool               // some distance is beyond the radius
	thresholds []comparison       // the comparisons of --accept
	accepted   map[string]bool    // the values of --accept, and whether the table has each
	verdict    map[string]bool    // whether each of the first distinct values means "can do"; a cache, and what Finish reports
	scores     map[string]float64 // a cache of the scores of the first distinct values that are accepted
	unranked   bool               // an accepted value is no number, so comparisons cannot give scores
}

// NewFilter returns the filter for the values under the given headers, from which it takes the unit of distances. The first
// header is that of the column of values, or a matrix's corner.
func NewFilter(t *table.Table, headers ...string) *Filter {
	f := &Filter{t: t, header: headers[0], verdict: map[string]bool{}, scores: map[string]float64{}, accepted: map[string]bool{}, thresholds: comparisons(t)}
	for _, value := range t.Accept {
		if f.accepted[celltext.Key(value)] = false; celltext.IsConflict(value) {
			t.Fail(fmt.Errorf("a conflict never means \"can do\"; take %q out of --accept", value))
		}
	}
	if t.Radius != "" {
		f.Radius = measure.ConvertRadius(t.Options, &t.Log, measure.UnitOfValues(headers, t.Titles), headers[0])
	}
	return f
}

// Rate reports whether a cell means "can do", and if so returns its distance or its score.
func (f *Filter) Rate(row sheet.Row, column int) (can bool, value float64) {
	switch cell := row.Cell(column); {
	case cell == "":
		f.SawBlank = true
	case f.t.Radius != "" && !celltext.IsNoRoute(cell):
		value = f.t.Amount(row, column, "distance")
		can = value <= f.Radius.Farthest()
		f.ruledOut = f.ruledOut || !can
		return can, value
	case f.t.Radius == "" && f.can(row, column):
		return true, f.score(row, column)
	}
	return false, 0
}

// score returns the score of an accepted value, where higher is better. With --accept a,b,c the scores are 3, 2 and 1. With
// a comparison such as ">5" the score is the number itself, and with one such as "<5" it is minus the number.
func (f *Filter) score(row sheet.Row, column int) float64 {
	cell, exact := row.Cell(column), row.ExactCell(column)
	score, seen := f.scores[cell]
	switch {
	case !f.ranks() || seen && exact == "":
		return score
	case len(f.thresholds) == 0:
		score = float64(len(f.t.Accept) - slices.IndexFunc(f.t.Accept, func(value string) bool {
			return celltext.Key(value) == celltext.Key(cell) || exact != "" && celltext.Key(value) == exact
		}))
	case !celltext.LooksNumeric(cell) && exact == "":
		f.unranked = true
	case f.thresholds[0].sign[0] == '<':
		score = 0 - f.t.Number(row, column, "value")
	default:
		score = f.t.Number(row, column, "value")
	}
	if len(f.scores) < 1000 {
		f.scores[cell] = score
	}
	return score
}

// ranks reports whether --accept puts the values in an order: it lists several, or its comparisons point the same way and
// every accepted value is a number.
func (f *Filter) ranks() bool {
	if len(f.thresholds) == 0 {
		return len(f.t.Accept) > 1
	}
	return !f.unranked && f.thresholds[0].sign[0] == f.thresholds[len(f.thresholds)-1].sign[0]
}

// can reports whether a cell that is not a distance means "can do".
func (f *Filter) can(row sheet.Row, column int) bool {
	cell := row.Cell(column)
	can, seen := f.verdict[cell]
	if exact := row.ExactCell(column); seen && exact == "" {
		return can
	} else if len(f.t.Accept) > 0 {
		can = f.accepts(celltext.Key(cell)) || exact != "" && f.accepts(exact) || f.passes(row, column)
	} else if can, seen = celltext.Marks[celltext.Key(cmp.Or(exact, cell))]; !seen && !celltext.IsConflict(cell) {
		f.refuse(row, column)
	}
	if len(f.verdict) < 1000 || !seen && len(f.verdict) < 2000 && !celltext.LooksNumeric(cell) {
		f.verdict[cell] = can
	}
	return can
}

// accepts reports whether --accept lists a value, and records that the table has it.
func (f *Filter) accepts(key string) bool {
	_, listed := f.accepted[key]
	if listed {
		f.accepted[key] = true
	}
	return listed
}

// passes reports whether a cell passes any comparison of --accept.
func (f *Filter) passes(row sheet.Row, column int) bool {
	cell := row.Cell(column)
	switch isNumber := celltext.LooksNumeric(cell) || row.ExactCell(column) != ""; {
	case len(f.thresholds) == 0 || !isNumber && (celltext.IsNoRoute(cell) || celltext.IsRefusal(cell) || len(f.thresholds) < len(f.t.Accept)):
		return false
	case !isNumber:
		f.t.FailAt(row, column, "%q under %q is not a number, so it cannot be compared; correct it, or list it in --accept if it means \"can do\"", cell, f.t.Header.Cell(column))
		return false
	}
	number := f.t.Number(row, column, "value")
	return slices.ContainsFunc(f.thresholds, func(c comparison) bool { return c.passes(number) })
}

// refuse fails at a value that is neither yes nor no, and names the flags that would settle it. The advice proposes no value
// for --accept, since only the user knows what each means.
func (f *Filter) refuse(row sheet.Row, column int) {
	cell, header := row.Cell(column), f.t.Header.Cell(column)
	advice := `List all the values that mean "can do", with --accept VALUE,VALUE`
	if celltext.LooksNumeric(cell) {
		advice += ` or a comparison such as --accept '>=N'; or give --radius if they are distances`
		if heading.Amount.Fits(header) {
			advice = `muster cannot add up amounts such as stock levels. If any amount above 0 is enough for the task, give --accept '>0'`
		}
	}
	if f.t.Transpose && !f.t.NoNames {
		header = row.Cell(f.t.Assigned("name"))
		advice += "; or leave the column out with --ignore " + input.Argument(header)
	} else if _, isPairs := f.t.Roles["task"]; !isPairs {
		if heading.SuggestsNames(header) && !celltext.LooksNumeric(cell) {
			advice += "; or if these are the performers' names, give --columns name=" + input.Argument(header)
		}
		advice += "; or leave the column out with --ignore " + input.Argument(header)
		if !celltext.LooksNumeric(cell) || len(table.NumberedColumns(f.t)) > 0 {
			advice += ". If the cells name tasks, give --format lists; if the rows are pairs, --columns performer=HEADER,task=HEADER"
		}
	}
	f.t.FailAt(row, column, "%q under %q is neither yes (1, x, yes, true, a tick) nor no (0, no, false, empty). %s", input.Excerpt(cell), input.Excerpt(header), advice)
}

// Finish refuses values that are in doubt when seen together, and notes how the values were read. It reports whether the
// values that Rate returned are scores.
func (f *Filter) Finish() (scored bool) {
	values := map[bool][]string{}
	for _, value := range slices.Sorted(maps.Keys(f.verdict)) {
		values[f.verdict[value]] = append(values[f.verdict[value]], value)
	}
	if f.Radius.CheckGuess(f.t.Options, &f.t.Log, f.header, f.ruledOut); len(f.t.Accept) == 0 {
		f.checkCrosses(values[true], values[false])
		return false
	}
	for _, wanted := range f.t.Accept {
		k := slices.IndexFunc(values[false], func(value string) bool { return isTypo(celltext.Key(wanted), celltext.Key(value)) })
		if _, compares := parseComparison(wanted); k >= 0 && !f.accepted[celltext.Key(wanted)] && !compares {
			f.t.Fail(fmt.Errorf("--accept has %q, which is not in the table, but %q is; correct it, or take it out", wanted, values[false][k]))
		}
	}
	if len(values[true]) == 0 && len(values[false]) > 0 && len(f.thresholds) == 0 {
		f.t.Fail(fmt.Errorf("no value is among those of --accept; the values are %s", input.Quoted(values[false], 10)))
	}
	if len(f.thresholds) > 0 {
		f.t.Note("can do: %s", input.Quoted(f.t.Accept, 6))
		return f.ranks()
	}
	if f.t.Note("can do: %s", input.Quoted(values[true], 6)); len(values[false]) > 0 {
		f.t.Note("cannot: %s", input.Quoted(values[false], 6))
	}
	return f.ranks()
}

// checkCrosses refuses two doubtful tables. In one, an x stands beside other marks for yes, and may mean no: the others are
// ticks, or no cell says no. In the other, a cross may mean yes, because no cell says yes.
func (f *Filter) checkCrosses(yes, no []string) {
	among := func(values []string, v heading.Vocabulary) int {
		return slices.IndexFunc(values, func(value string) bool { return v.Has(celltext.Key(value)) })
	}
	others := slices.DeleteFunc(slices.Clone(yes), func(value string) bool { return celltext.Exes.Has(celltext.Key(value)) })
	if x := among(yes, celltext.Exes); x >= 0 && len(others) > 0 && (among(yes, celltext.Ticks) >= 0 || len(no) == 0 && !f.SawBlank) {
		list := strings.Join(others, ",")
		f.t.Fail(fmt.Errorf("the table has both %s and %q. If that means \"cannot\", give --accept %s; if both mean \"can do\", add it to the list", input.Quoted(others, 3), yes[x], list))
	} else if cross := among(no, celltext.Crosses); cross >= 0 && len(yes) == 0 {
		f.t.Fail(fmt.Errorf("the only mark is %q, which may mean yes or no; write yes or 1 wherever a performer can do a task", no[cross]))
	}
}
