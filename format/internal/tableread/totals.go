package tableread

import (
	"math"
	"slices"
	"strings"

	"github.com/muster/muster/format/internal/celltext"
	"github.com/muster/muster/format/internal/heading"
	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/sheet"
	"github.com/muster/muster/format/internal/table"
	"github.com/muster/muster/internal/text"
)

// totalRows finds the rows of a matrix that sum up the rows above them, and so are not performers.
type totalRows struct {
	t                *table.Table
	name             int
	columns          []int
	tallies          []tally // by column
	rows             int
	ticked, numbered bool // some cell so far is a mark such as x, or a number
}

// skip reports whether a row holds totals. If it does not, its cells are added to the running tallies.
func (s *totalRows) skip(row sheet.Row) bool {
	label, within := row.Cell(s.name), s.columns[:countBelow(s.columns, len(row.Cells))]
	holds := func(test func(string) bool) bool {
		return slices.ContainsFunc(within, func(column int) bool { return test(row.Cells[column]) })
	}
	isTotal, isTally := table.TotalWords.Has(heading.Key(label)), label == "#" || tallyWords.AppearsIn(label)
	isUnlike := s.ticked && !s.numbered && holds(celltext.LooksNumeric)
	if (isTotal || isTally || isUnlike || statistics.Has(heading.Key(label))) && !holds(func(cell string) bool { return cell != "" && !celltext.LooksNumeric(cell) }) {
		marked, beyondMarks := holds(func(cell string) bool { return celltext.Marks[celltext.Key(cell)] }), holds(func(cell string) bool { return !celltext.IsMark(cell) })
		addsUp := s.rows > 0 && (marked || beyondMarks) && !slices.ContainsFunc(within, func(column int) bool { return !s.tallies[column].is(row.Cells[column]) })
		switch {
		case addsUp, heading.Key(label) == "subtotal", isTotal && !marked, beyondMarks && (isTotal || statistics.Has(heading.Key(label))):
			table.NoteTotals(s.t, row)
			return true
		case isTotal || statistics.Has(heading.Key(label)):
			s.t.FailAt(row, s.name, "%q does not add up the rows above it; delete the row if it holds totals, or rename it if it is a performer", label)
		}
	}
	for _, column := range within {
		if cell := row.Cells[column]; s.t.Radius == "" && cell != "" {
			s.tallies[column].add(cell)
			s.ticked, s.numbered = s.ticked || cell[0] > '9', s.numbered || '0' <= cell[0] && cell[0] <= '9'
		}
	}
	s.rows++
	return false
}

// tally adds up cells in both ways that people do: the sum of their numbers, and the count of those that do not mean no.
type tally struct{ sum, count float64 }

func (y *tally) add(cell string) {
	if len(cell) == 0 || cell == "0" {
		return
	}
	number, isNumber := 1.0, true
	if cell != "1" {
		number, isNumber = celltext.AsNumber(cell)
	}
	if y.sum += number; isNumber && number != 0 || !isNumber && !celltext.IsRefusal(cell) {
		y.count++
	}
}

// is reports whether a cell equals the count or the sum.
func (y tally) is(cell string) bool {
	number, isNumber := celltext.AsNumber(cell)
	return (isNumber || cell == "") && (number == y.count || math.Abs(number-y.sum) <= 1e-6*math.Abs(y.sum) && number != 0)
}

func countBelow(sorted []int, limit int) int { k, _ := slices.BinarySearch(sorted, limit); return k }

// isTotalsColumn reports whether a column of a matrix sums up the other columns in all. A column with a header such as
// "Total" that does not add up is refused, or is a task if it holds only marks and its header has more than the word. The
// calls for one table share checked, which counts the columns examined.
func isTotalsColumn(t *table.Table, column int, all []int, checked *int) bool {
	const mostChecked = 20 // each takes a pass over the sample
	header := t.Header.Cell(column)
	isTotal := table.TotalWords.Has(heading.Key(header))
	if t.Denied["total"] || !isTotal && header != "#" && (!tallyWords.AppearsIn(header) || *checked > mostChecked) || !t.AnyCell(column, celltext.LooksNumeric) {
		return false
	}
	*checked++
	addsUp := *checked <= mostChecked && !slices.ContainsFunc(t.Sample, func(row sheet.Row) bool {
		var y tally
		for _, other := range all[:countBelow(all, len(row.Cells))] {
			if other != column {
				y.add(row.Cells[other])
			}
		}
		return !y.is(row.Cell(column)) && !table.IsTotals(row) && heading.Rank("demand", row.Cell(t.Assigned("name"))) < 0 && heading.Rank("copies", row.Cell(t.Assigned("name"))) < 0
	})
	beyondMarks := slices.ContainsFunc(t.SampleCells(column), func(cell string) bool { return !celltext.IsMark(cell) })
	switch {
	case addsUp && len(all) > 1 && (isTotal || len(all) > 2) || isTotal && beyondMarks && !t.FiltersValues():
		t.Note("totals under '%s' left out", text.Safe(input.Excerpt(header)))
		return true
	case isTotal && (beyondMarks || heading.Key(header) == strings.ToLower(header)):
		t.FailAt(t.Header, column, "%q does not add up its rows. If it is a task, give --columns total= ; if it holds totals, give --ignore %s", header, input.Argument(header))
	}
	return false
}

var (
	statistics = heading.WordsOf("count average avg mean median")
	// tallyWords label totals only where the numbers do add up, since they could also be names.
	tallyWords = heading.WordsOf("total subtotal sum summe gesamt итого всего count tally headcount number num n coverage covered anzahl nombre количество many overall all " +
		"people qualified staffed available")
)
