package tableread

import (
	"math"
	"slices"
	"strings"

	"github.com/muster/muster/format/internal/celltext"
	"github.com/muster/muster/format/internal/heading"
	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/table"
)

// checkLabels refuses a matrix whose first row or first column looks like its values, since those values would be lost as
// names. The column of names is name, and columns are those of the tasks.
func checkLabels(t *table.Table, name int, columns []int) {
	corner, names := t.Header.Cell(name), t.SampleCells(name)
	if len(columns) == 0 || heading.Key(corner) == "name" && !t.NoHeader {
		return
	}
	var headers []string
	for _, column := range columns {
		headers = append(headers, t.Header.Cell(column))
	}
	// The corner cell can show that the first row and column are labels, as can their being equal. Labels are then
	// taken for values only if all are marks for yes or no.
	isSibling := func(other string) bool {
		return corner != other && heading.Family(corner) != "" && heading.Family(corner) == heading.Family(other)
	}
	isLabelled := name != table.NoColumn && !t.NoHeader && !celltext.LooksNumeric(corner) && (corner == "" || heading.IsKnown(corner) ||
		heading.SuggestsNames(corner) && !isSibling(headers[0]) && !slices.ContainsFunc(names, isSibling) || len(names) > 1 && slices.Equal(names, headers))
	areValues := func(labels []string) bool {
		if isLabelled {
			return len(labels) > 1 && !slices.ContainsFunc(labels, func(label string) bool { return !celltext.IsMark(label) }) &&
				!slices.Equal(labels, []string{"0", "1"}) && !strings.EqualFold(strings.Join(labels, ""), "xy")
		}
		return len(labels) > 0 && passForValues(t, labels, columns)
	}
	noHeader := !t.NoHeader && areValues(headers)
	noNames := name != table.NoColumn && (areValues(names) || !t.NoHeader && !isLabelled && isSibling(headers[0]) && celltext.AllNumeric(names))
	if isCount := corner == "0" && headers[0] == "1" || corner == "1" && headers[0] == "2"; name != table.NoColumn && celltext.LooksNumeric(corner) && celltext.AllNumeric(headers) {
		noHeader, noNames = !t.NoHeader && (noHeader || !isCount), noNames || !t.NoHeader
	}
	if noNames && !noHeader {
		adviseNames(t, name, columns)
	}
	if t.Transpose {
		noHeader, noNames = noNames, noHeader
	}
	switch {
	case noHeader && noNames:
		table.RefuseUnlabelled(t)
	case noHeader:
		t.FailAt(t.Header, 0, `the first row looks like values, so there is no header row; give --no-header. If it is a header, write "name" in its corner`)
	case noNames:
		t.FailAt(t.Header, 0, `the first column looks like values, so there is no column of names; give --no-names. If it holds names, head it "name"`)
	}
}

// adviseNames fails with advice if a later column could hold the names that the first does not: it has a different word in
// each row.
func adviseNames(t *table.Table, first int, columns []int) {
	for _, column := range columns {
		cells := t.SampleCells(column)
		isValue := func(cell string) bool {
			return celltext.IsMark(cell) || celltext.LooksNumeric(cell) || celltext.IsNoRoute(cell) || celltext.Levels.Has(heading.Key(cell))
		}
		if header := t.Header.Cell(column); !slices.ContainsFunc(cells, isValue) && len(slices.Compact(slices.Sorted(slices.Values(cells)))) == len(cells) {
			t.FailAt(t.Header, first, "under %q stand values, not names. If the names are under %q, give --columns name=%s", t.Header.Cell(first), header, input.Argument(header))
		}
	}
}

// passForValues reports whether labels, which should name a matrix's rows or columns, look like the values in its cells.
func passForValues(t *table.Table, labels []string, columns []int) bool {
	seen, largest := map[string]bool{}, 0.0
	for _, row := range t.Sample {
		for _, column := range columns[:min(len(columns), 1000)] {
			number, _ := celltext.AsNumber(row.Cell(column))
			seen[row.Cell(column)], largest = true, max(largest, number)
		}
	}
	start, _ := celltext.AsNumber(labels[0])
	counts, allMarks, repeats := start == 0 || start == 1 || len(labels) > 2, true, len(slices.Compact(slices.Sorted(slices.Values(labels)))) < len(labels)
	for k, label := range labels {
		number, isNumber := celltext.AsNumber(label)
		isCode := len(label) > 1 && label[0] == '0' && celltext.IsDigits([]byte(label[1:2])) || number > 10*largest && number == math.Trunc(number) && !repeats
		if isValue := celltext.IsMark(label) || t.FiltersValues() && (isNumber && !isCode || seen[label] || celltext.IsNoRoute(label)); !isValue {
			return false
		}
		counts, allMarks = counts && isNumber && number == start+float64(k), allMarks && celltext.IsMark(label)
	}
	return allMarks && len(labels) > 1 || !counts && t.FiltersValues()
}
