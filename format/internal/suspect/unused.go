// Package suspect finds the signs that a table has a second reading, which would change the answer. The signs lie in the shape
// of the data, such as a row that is the sum of the others, so they hold in any language. The words of package heading only break
// ties. Each function records what it finds as an assumption in the table's log, and must find nothing in an ordinary table.
package suspect

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/muster/muster/format/internal/celltext"
	"github.com/muster/muster/format/internal/heading"
	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/measure"
	"github.com/muster/muster/format/internal/table"
	"github.com/muster/muster/internal/text"
)

// Subject says what a column describes. A place is both a performer and a task, and a value of a pair describes neither.
type Subject struct{ Performers, Tasks bool }

// Unused states the assumption that a table's unused columns do not matter, if their cells suggest that they might. subjectOf
// says what each column describes, and given has the roles that some table of the instance has a column for.
func Unused(t *table.Table, subjectOf func(column int) Subject, given map[string]bool) {
	var guesses []guess
	for _, column := range t.FreeColumns() {
		header, cells := t.Header.Cell(column), t.SampleCells(column)
		if t.Uses[column] != "not used" || header == "" || len(cells) < 2 {
			continue
		}
		if numbers := quantities(cells); numbers == nil && subjectOf(column).Performers {
			unusedWords(t, column, cells)
		} else if g, matters := guessRole(t, header, numbers, subjectOf(column), given); matters {
			guesses = append(guesses, g)
		}
	}
	// A table with many columns of numbers is an export of measurements, in which only a header can single one out.
	const few, mostNamed = 4, 8
	if len(guesses) > few && t.Side != "performers" && t.Side != "tasks" {
		guesses = slices.DeleteFunc(guesses, func(g guess) bool { return !g.byHeader && g.role != "weight" })
	}
	if len(guesses) == 0 {
		return
	}
	first := guesses[max(0, slices.IndexFunc(guesses, func(g guess) bool { return g.byHeader }))]
	var others, all []string
	for _, g := range guesses {
		if all = append(all, g.header); g != first {
			others = append(others, fmt.Sprintf("%q", input.Header(g.header)))
		}
	}
	remedy, also := "", ""
	if _, isRole := heading.ByRole[first.role]; isRole {
		remedy = "--columns " + first.role + "=" + input.Argument(first.header)
	}
	if len(others) > 0 {
		also = " Nor are the numbers under " + text.List(others, mostNamed) + "."
	}
	t.Assume(remedy, "The column %q is not used, so %s.%s If that is right, --ignore %s says so.", input.Header(first.header), withoutRole[first.role], also, input.ListArgument(all...))
}

// guess is the role that an unused column of numbers would most likely have.
type guess struct {
	header, role string
	byHeader     bool // a word of the header suggests the role
}

// withoutRole says what holds while no column has a role. muster has no use for a column of the last three kinds.
var withoutRole = map[string]string{
	"cost": "every performer costs 1", "capacity": "it does not limit what a performer takes", "copies": "it does not say how many performers a task needs",
	"demand": "it does not say how much work a task is", "weight": "every task has the same weight",
	"radius": "every site has the one range of --radius", "pair": "its value for each pair does not count", "other": "its numbers do not count",
}

// guessRole guesses what a column of numbers is, and reports whether that could change the answer.
func guessRole(t *table.Table, header string, numbers []float64, of Subject, given map[string]bool) (g guess, matters bool) {
	if numbers == nil {
		return g, false
	}
	unit, most := measure.UnitIn(header), slices.Max(numbers)
	isWhole := !slices.ContainsFunc(numbers, func(x float64) bool { return x != math.Trunc(x) })
	isRound := !slices.ContainsFunc(numbers, func(x float64) bool { return math.Mod(x, 0.25) != 0 }) // as 37.5 hours is, and a measured maximum is not
	isLength := unit.Size > 0 && !unit.IsTime
	const mostCopies = 9
	roles := []struct {
		name              string
		byHeader, byShape bool
	}{
		{"radius", t.Radius != "" && of != Subject{} && (heading.Radius.Fits(header) || isLength && !heading.Axis.Fits(header)), false},
		{"weight", of.Tasks && heading.Weight.Fits(header), of.Tasks && t.Weighted},
		{"cost", of.Performers && heading.Cost.Fits(header), of.Performers && (!isWhole || most > mostCopies)},
		{"capacity", of.Performers && heading.Capacity.Fits(header) && isRound, of.Performers && isWhole},
		{"copies", of.Tasks && heading.Copies.Fits(header), of.Tasks && isWhole && most <= mostCopies},
		{"demand", of.Tasks && heading.Demand.Fits(header), of.Tasks && isWhole},
		{"pair", of == Subject{} && heading.Cost.Fits(header) && !measure.IsMeasure(header), of == Subject{} && (t.Radius == "" || !measure.IsMeasure(header))},
		{"other", false, of != Subject{}},
	}
	isSettled := func(role string) bool {
		return t.Denied[role] || role == "cost" && t.UnitCost || role == "weight" && !t.Weighted
	}
	varies := most != slices.Min(numbers)
	for _, role := range roles {
		if role.byHeader && !given[role.name] {
			return guess{header, role.name, true}, !isSettled(role.name) && (varies || role.name == "capacity" || role.name != "cost" && role.name != "weight" && most != 1)
		}
	}
	if !varies || isKey(header, numbers) || heading.Axis.Fits(header) || slices.Min(numbers) < 0 {
		return g, false
	}
	for _, role := range roles {
		if role.byShape && !given[role.name] && !isSettled(role.name) {
			return guess{header, role.name, false}, true
		}
	}
	return g, false
}

// quantities returns the numbers in a column's cells, or nil unless most cells that are filled hold one. A number may have a
// short unit beside it, as "40 h" and "EUR 900" have. Codes such as 007, dates, and columns of only 0 and 1 give nil.
func quantities(cells []string) (numbers []float64) {
	filled, beyondMarks := 0, false
	for _, cell := range cells {
		if cell == "" || celltext.IsNoRoute(cell) {
			continue
		}
		if filled++; len(cell) > 1 && cell[0] == '0' && celltext.IsDigits([]byte(cell)) {
			return nil
		}
		if number, isQuantity := celltext.AsQuantity(cell); isQuantity {
			numbers, beyondMarks = append(numbers, number), beyondMarks || number != 0
		}
	}
	areMarks := slices.Contains(numbers, 0) && !slices.ContainsFunc(numbers, func(x float64) bool { return x != 0 && x != 1 })
	if 2*len(numbers) <= filled || !beyondMarks || areMarks {
		return nil
	}
	return numbers
}

// isKey reports whether numbers only name the rows: their header says so, or they count up, or all are years.
func isKey(header string, numbers []float64) bool {
	const leastCounted, firstYear, lastYear = 4, 1900, 2100
	distinct := slices.Compact(slices.Clone(numbers))
	counts := len(distinct) >= leastCounted || distinct[0] <= 1 && len(distinct) > 2
	for k, number := range distinct {
		counts = counts && number == distinct[0]+float64(k)
	}
	words := heading.Words(header)
	isHeaded := len(words) == 0 || heading.Identifier.Fits(words[len(words)-1]) || strings.HasPrefix(header, "Unnamed")
	areYears := !slices.ContainsFunc(numbers, func(x float64) bool { return x < firstYear || x > lastYear || x != math.Trunc(x) }) &&
		slices.ContainsFunc(numbers, func(x float64) bool { return math.Mod(x, 10) != 0 })
	return counts || isHeaded || areYears
}

// unusedWords states an assumption about an unused column that describes performers, if it says yes of some and no of others, or
// if it calls some of them required or excluded.
func unusedWords(t *table.Table, column int, cells []string) {
	const mostKinds, longestAnswer = 5, 5
	header, kinds := t.Header.Cell(column), slices.Compact(slices.Sorted(slices.Values(cells)))
	if len(kinds) < 2 || len(kinds) > mostKinds || heading.Remarks.Has(heading.Key(header)) {
		return
	}
	isAnswer := func(cell string) bool { return celltext.IsMark(cell) || celltext.OtherAnswers.Has(celltext.Key(cell)) }
	isShort := func(cell string) bool { return utf8.RuneCountInString(cell) <= longestAnswer }
	if !slices.ContainsFunc(kinds, func(cell string) bool { return !isAnswer(cell) }) || len(kinds) == 2 && isShort(kinds[0]) && isShort(kinds[1]) &&
		(kinds[0] != "" && isAnswer(kinds[0]) || isAnswer(kinds[1]) || heading.Excluded.Fits(header)) {
		if role := statusRole(header); !t.Denied[role] {
			t.Assume("--columns "+role+"="+input.Argument(header), "The column %q is not used, so it keeps nobody in or out of the team. If that is right, --ignore %s says so.",
				input.Header(header), input.ListArgument(header))
		}
		return
	}
	for _, kind := range kinds {
		flag := map[bool]string{true: "--require", false: "--exclude"}[heading.Required.Fits(kind)]
		if name := cmp.Or(t.Assigned("performer")+1, t.Assigned("name")+1) - 1; len(heading.Words(kind)) <= 2 && (flag == "--require" || heading.Excluded.Fits(kind)) {
			t.Assume(flag+" "+namesWith(t, name, column, kind)+" --ignore "+input.ListArgument(header), "The column %q is not used, so %q keeps nobody in or out of the team. If that is right, --ignore %s says so.",
				input.Header(header), input.Excerpt(kind), input.ListArgument(header))
			return
		}
	}
}

// statusRole returns the role that a column of yes and no about performers most likely has.
func statusRole(header string) string {
	switch {
	case heading.Excluded.Fits(header):
	case heading.Present.Fits(header):
		return "available"
	case heading.Required.Fits(header):
		return "required"
	}
	return "excluded"
}

// namesWith lists, as the value of a flag, the names of the rows that have a value in a column. It returns a placeholder if they
// are too many to print.
func namesWith(t *table.Table, name, column int, value string) string {
	const mostNames = 12
	var names []string
	for row := range t.Data {
		if row.Cell(column) == value && !slices.Contains(names, row.Cell(name)) {
			if names = append(names, strings.Clone(row.Cell(name))); len(names) > mostNames || name == table.NoColumn {
				return "NAME,NAME"
			}
		}
	}
	return input.ListArgument(names...)
}
