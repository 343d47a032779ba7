package format

import (
	"math"
	"slices"
	"strings"

	"github.com/muster/muster/format/internal/celltext"
	"github.com/muster/muster/format/internal/heading"
	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/sheet"
	"github.com/muster/muster/internal/text"
)

var (
	totals     = heading.WordsOf("total totals grandtotal subtotal sum summe gesamt итого всего")
	statistics = heading.WordsOf("count average avg mean median")
	// tallies head totals only where the numbers bear that out.
	tallies = heading.WordsOf("total subtotal sum summe gesamt итого всего count tally headcount number num n coverage covered anzahl nombre количество many overall all " +
		"people qualified staffed available")
)

// isTotals reports whether a row is the word for a total, followed by nothing but numbers.
func isTotals(row sheet.Row) bool {
	first := slices.IndexFunc(row.Cells, func(cell string) bool { return cell != "" })
	label := row.Cells[first]
	if len(label) < 3 || len(label) > 16 || !strings.ContainsRune("tsg", rune(label[0]|0x20)) && label[0] < 0xd0 { // this runs for every row
		return len(label) == len("count") && strings.EqualFold(label, "count") && row.Filled() > 1 && celltext.AllNumeric(row.Cells[first+1:])
	}
	return celltext.AllNumeric(row.Cells[first+1:]) && totals.Has(heading.Key(label))
}

func (t *table) noteTotals(row sheet.Row) {
	const mostNoted = 50
	if t.totalRows++; t.totalRows <= mostNoted {
		t.Note("totals in row %d left out", row.Number)
	}
}

// tally adds up cells both ways that people do: their numbers, and how many are marked.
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

func (y tally) is(cell string) bool {
	number, isNumber := celltext.AsNumber(cell)
	return (isNumber || cell == "") && (number == y.count || math.Abs(number-y.sum) <= 1e-6*math.Abs(y.sum) && number != 0)
}

// footers tells the rows of a matrix that sum up others from those of performers.
type footers struct {
	t                *table
	name             int
	columns          []int
	tallies          []tally // by column
	rows             int
	ticked, numbered bool // some cell so far is a mark such as x, or a number
}

// passOver reports whether a row is one of totals. If it is not, it counts toward them.
func (f *footers) passOver(row sheet.Row) bool {
	label, within := row.Cell(f.name), f.columns[:countBelow(f.columns, len(row.Cells))]
	holds := func(test func(string) bool) bool {
		return slices.ContainsFunc(within, func(column int) bool { return test(row.Cells[column]) })
	}
	isTotal, isTally := totals.Has(heading.Key(label)), label == "#" || tallies.AppearsIn(label)
	isUnlike := f.ticked && !f.numbered && holds(celltext.LooksNumeric)
	if (isTotal || isTally || isUnlike || statistics.Has(heading.Key(label))) && !holds(func(cell string) bool { return cell != "" && !celltext.LooksNumeric(cell) }) {
		marked, beyondMarks := holds(func(cell string) bool { return celltext.Marks[celltext.Key(cell)] }), holds(func(cell string) bool { return !celltext.IsMark(cell) })
		addsUp := f.rows > 0 && (marked || beyondMarks) && !slices.ContainsFunc(within, func(column int) bool { return !f.tallies[column].is(row.Cells[column]) })
		switch {
		case addsUp, heading.Key(label) == "subtotal", isTotal && !marked, beyondMarks && (isTotal || statistics.Has(heading.Key(label))):
			f.t.noteTotals(row)
			return true
		case isTotal || statistics.Has(heading.Key(label)):
			f.t.failAt(row, f.name, "%q does not add up the rows above it; delete the row if it holds totals, or rename it if it is a performer", label)
		}
	}
	for _, column := range within {
		if cell := row.Cells[column]; f.t.Radius == "" && cell != "" {
			f.tallies[column].add(cell)
			f.ticked, f.numbered = f.ticked || cell[0] > '9', f.numbered || '0' <= cell[0] && cell[0] <= '9'
		}
	}
	f.rows++
	return false
}

func countBelow(sorted []int, limit int) int { k, _ := slices.BinarySearch(sorted, limit); return k }

// isTotalsColumn reports whether a column of a matrix sums up the others. One that is headed so and does not is a task
// if it holds marks.
func (t *table) isTotalsColumn(column int, all []int, checked *int) bool {
	const mostChecked = 20 // each takes a pass over the sample
	header := t.header.Cell(column)
	isTotal := totals.Has(heading.Key(header))
	if t.denied["total"] || !isTotal && header != "#" && (!tallies.AppearsIn(header) || *checked > mostChecked) || !t.anyCell(column, celltext.LooksNumeric) {
		return false
	}
	*checked++
	addsUp := *checked <= mostChecked && !slices.ContainsFunc(t.sample, func(row sheet.Row) bool {
		var y tally
		for _, other := range all[:countBelow(all, len(row.Cells))] {
			if other != column {
				y.add(row.Cells[other])
			}
		}
		return !y.is(row.Cell(column)) && !isTotals(row) && heading.Rank("demand", row.Cell(t.taken("name"))) < 0 && heading.Rank("copies", row.Cell(t.taken("name"))) < 0
	})
	beyondMarks := slices.ContainsFunc(t.cells(column), func(cell string) bool { return !celltext.IsMark(cell) })
	switch {
	case addsUp && len(all) > 1 && (isTotal || len(all) > 2) || isTotal && beyondMarks && !t.FiltersValues():
		t.Note("totals under '%s' left out", text.Safe(input.Excerpt(header)))
		return true
	case isTotal && (beyondMarks || heading.Key(header) == strings.ToLower(header)):
		t.failAt(t.header, column, "%q does not add up its rows. If it is a task, give --columns total= ; if it holds totals, give --ignore %s", header, input.Argument(header))
	}
	return false
}
