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

// Filter says which values mean "can do".
type Filter struct {
	t          *table.Table
	Reach      measure.Radius // --radius in the values' unit, if they are distances
	thresholds []comparison
	accepted   map[string]bool // the values of --accept, and whether each was met
	verdict    map[string]bool // of the first values seen
	SawBlank   bool
	scores     map[string]float64 // of the first values that count
	unranked   bool               // a value has no score
}

// NewFilter returns the judge of the values under some headers, the first of which speaks for all.
func NewFilter(t *table.Table, headers ...string) *Filter {
	j := &Filter{t: t, verdict: map[string]bool{}, scores: map[string]float64{}, accepted: map[string]bool{}, thresholds: comparisons(t)}
	for _, value := range t.Accept {
		if j.accepted[celltext.Key(value)] = false; celltext.IsConflict(value) {
			t.Fail(fmt.Errorf("a conflict never means \"can do\"; take %q out of --accept", value))
		}
	}
	if t.Radius != "" {
		j.Reach = measure.ConvertRadius(t.Options, &t.Log, measure.UnitOfValues(headers, t.Titles), headers[0])
	}
	return j
}

// Rate reports whether a cell means "can do", and if so its distance or its score.
func (j *Filter) Rate(row sheet.Row, column int) (can bool, value float64) {
	switch cell := row.Cell(column); {
	case cell == "":
		j.SawBlank = true
	case j.t.Radius != "" && !celltext.IsNoRoute(cell):
		value = j.t.Amount(row, column, "distance")
		return value <= j.Reach.Farthest(), value
	case j.t.Radius == "" && j.can(row, column):
		return true, j.score(row, column)
	}
	return false, 0
}

// score is a value's place in --accept, from the end, or else the number that passed a comparison. Where lower numbers
// pass, those are the better ones.
func (j *Filter) score(row sheet.Row, column int) float64 {
	cell, exact := row.Cell(column), row.ExactCell(column)
	score, seen := j.scores[cell]
	switch {
	case !j.ranks() || seen && exact == "":
		return score
	case len(j.thresholds) == 0:
		score = float64(len(j.t.Accept) - slices.IndexFunc(j.t.Accept, func(value string) bool {
			return celltext.Key(value) == celltext.Key(cell) || exact != "" && celltext.Key(value) == exact
		}))
	case !celltext.LooksNumeric(cell) && exact == "":
		j.unranked = true
	case j.thresholds[0].sign[0] == '<':
		score = 0 - j.t.Number(row, column, "value")
	default:
		score = j.t.Number(row, column, "value")
	}
	if len(j.scores) < 1000 {
		j.scores[cell] = score
	}
	return score
}

// ranks reports whether --accept puts the values in an order.
func (j *Filter) ranks() bool {
	if len(j.thresholds) == 0 {
		return len(j.t.Accept) > 1
	}
	return !j.unranked && j.thresholds[0].sign[0] == j.thresholds[len(j.thresholds)-1].sign[0]
}

func (j *Filter) can(row sheet.Row, column int) bool {
	cell := row.Cell(column)
	can, seen := j.verdict[cell]
	if exact := row.ExactCell(column); seen && exact == "" {
		return can
	} else if len(j.t.Accept) > 0 {
		can = j.accepts(celltext.Key(cell)) || exact != "" && j.accepts(exact) || j.passes(row, column)
	} else if can, seen = celltext.Marks[celltext.Key(cmp.Or(exact, cell))]; !seen && !celltext.IsConflict(cell) {
		j.refuse(row, column)
	}
	if len(j.verdict) < 1000 || !seen && len(j.verdict) < 2000 && !celltext.LooksNumeric(cell) {
		j.verdict[cell] = can
	}
	return can
}

func (j *Filter) accepts(key string) bool {
	_, listed := j.accepted[key]
	if listed {
		j.accepted[key] = true
	}
	return listed
}

func (j *Filter) passes(row sheet.Row, column int) bool {
	cell := row.Cell(column)
	switch isNumber := celltext.LooksNumeric(cell) || row.ExactCell(column) != ""; {
	case len(j.thresholds) == 0 || !isNumber && (celltext.IsNoRoute(cell) || celltext.IsRefusal(cell) || len(j.thresholds) < len(j.t.Accept)):
		return false
	case !isNumber:
		j.t.FailAt(row, column, "%q under %q is not a number, so it cannot be compared; correct it, or list it in --accept if it means \"can do\"", cell, j.t.Header.Cell(column))
		return false
	}
	number := j.t.Number(row, column, "value")
	return slices.ContainsFunc(j.thresholds, func(c comparison) bool { return c.passes(number) })
}

// refuse names the flags that settle an unknown value. It proposes no value, since only the user knows what each means.
func (j *Filter) refuse(row sheet.Row, column int) {
	cell, header := row.Cell(column), j.t.Header.Cell(column)
	advice := `List all the values that mean "can do", with --accept VALUE,VALUE`
	if celltext.LooksNumeric(cell) {
		advice += ` or a comparison such as --accept '>=N'; or give --radius if they are distances`
	}
	if j.t.Transpose && !j.t.NoNames {
		header = row.Cell(j.t.Assigned("name"))
		advice += "; or leave the column out with --ignore " + input.Argument(header)
	} else if _, isPairs := j.t.Roles["task"]; !isPairs {
		if heading.SuggestsNames(header) && !celltext.LooksNumeric(cell) {
			advice += "; or if these are the performers' names, give --columns name=" + input.Argument(header)
		}
		advice += "; or leave the column out with --ignore " + input.Argument(header)
		if !celltext.LooksNumeric(cell) || len(table.NumberedColumns(j.t)) > 0 {
			advice += ". If the cells name tasks, give --format lists; if the rows are pairs, --columns performer=HEADER,task=HEADER"
		}
	}
	j.t.FailAt(row, column, "%q under %q is neither yes (1, x, yes, true, a tick) nor no (0, no, false, empty). %s", input.Excerpt(cell), input.Excerpt(header), advice)
}

// Finish refuses values that are in doubt when seen together, and says how they were read. It reports whether they are scores.
func (j *Filter) Finish() (scored bool) {
	values := map[bool][]string{}
	for _, value := range slices.Sorted(maps.Keys(j.verdict)) {
		values[j.verdict[value]] = append(values[j.verdict[value]], value)
	}
	if len(j.t.Accept) == 0 {
		j.checkCrosses(values[true], values[false])
		return false
	}
	for _, wanted := range j.t.Accept {
		k := slices.IndexFunc(values[false], func(value string) bool { return isTypo(celltext.Key(wanted), celltext.Key(value)) })
		if _, compares := parseComparison(wanted); k >= 0 && !j.accepted[celltext.Key(wanted)] && !compares {
			j.t.Fail(fmt.Errorf("--accept has %q, which is not in the table, but %q is; correct it, or take it out", wanted, values[false][k]))
		}
	}
	if len(values[true]) == 0 && len(values[false]) > 0 && len(j.thresholds) == 0 {
		j.t.Fail(fmt.Errorf("no value is among those of --accept; the values are %s", input.Quoted(values[false], 10)))
	}
	if len(j.thresholds) > 0 {
		j.t.Note("can do: %s", input.Quoted(j.t.Accept, 6))
		return j.ranks()
	}
	if j.t.Note("can do: %s", input.Quoted(values[true], 6)); len(values[false]) > 0 {
		j.t.Note("cannot: %s", input.Quoted(values[false], 6))
	}
	return j.ranks()
}

// checkCrosses refuses an X that may mean no, since it stands beside ticks or nothing else says no; and a cross that may
// mean yes, since nothing else does.
func (j *Filter) checkCrosses(yes, no []string) {
	among := func(values []string, v heading.Vocabulary) int {
		return slices.IndexFunc(values, func(value string) bool { return v.Has(celltext.Key(value)) })
	}
	others := slices.DeleteFunc(slices.Clone(yes), func(value string) bool { return celltext.Exes.Has(celltext.Key(value)) })
	if x := among(yes, celltext.Exes); x >= 0 && len(others) > 0 && (among(yes, celltext.Ticks) >= 0 || len(no) == 0 && !j.SawBlank) {
		list := strings.Join(others, ",")
		j.t.Fail(fmt.Errorf("the table has both %s and %q. If that means \"cannot\", give --accept %s; if both mean \"can do\", add it to the list", input.Quoted(others, 3), yes[x], list))
	} else if cross := among(no, celltext.Crosses); cross >= 0 && len(yes) == 0 {
		j.t.Fail(fmt.Errorf("the only mark is %q, which may mean yes or no; write yes or 1 wherever a performer can do a task", no[cross]))
	}
}
