package format

import (
	"math"
	"slices"
	"strings"
)

// needLabels refuses a matrix whose first row or column looks like its values, since that would be lost as names.
func (t *table) needLabels(name int, columns []int) {
	corner, names := t.header.Cell(name), t.cells(name)
	if len(columns) == 0 || plain(corner) == "name" && !t.NoHeader {
		return
	}
	var headers []string
	for _, column := range columns {
		headers = append(headers, t.header.Cell(column))
	}
	// Under a corner that speaks for labels, or beside the same labels, only plain marks are doubted.
	isSibling := func(other string) bool {
		return corner != other && family(corner) != "" && family(corner) == family(other)
	}
	isLabelled := name != noColumn && !t.NoHeader && !looksNumeric(corner) && (corner == "" || isHeading(corner) ||
		headsNames(corner) && !isSibling(headers[0]) && !slices.ContainsFunc(names, isSibling) || len(names) > 1 && slices.Equal(names, headers))
	areValues := func(labels []string) bool {
		if isLabelled {
			return len(labels) > 1 && !slices.ContainsFunc(labels, func(label string) bool { return !isMark(label) }) &&
				!slices.Equal(labels, []string{"0", "1"}) && !strings.EqualFold(strings.Join(labels, ""), "xy")
		}
		return len(labels) > 0 && t.passForValues(labels, columns)
	}
	noHeader := !t.NoHeader && areValues(headers)
	noNames := name != noColumn && (areValues(names) || !t.NoHeader && !isLabelled && isSibling(headers[0]) && allNumeric(names))
	if isCount := corner == "0" && headers[0] == "1" || corner == "1" && headers[0] == "2"; name != noColumn && looksNumeric(corner) && allNumeric(headers) {
		noHeader, noNames = !t.NoHeader && (noHeader || !isCount), noNames || !t.NoHeader
	}
	if noNames && !noHeader {
		t.adviseNames(name, columns)
	}
	if t.Transpose {
		noHeader, noNames = noNames, noHeader
	}
	switch {
	case noHeader && noNames:
		t.refuseBare()
	case noHeader:
		t.failAt(t.header, 0, `the first row looks like values, so there is no header row; give --no-header. If it is a header, write "name" in its corner`)
	case noNames:
		t.failAt(t.header, 0, `the first column looks like values, so there is no column of names; give --no-names. If it holds names, head it "name"`)
	}
}

// family is what labels of one kind share, as "Zone A" and "Zone B" or "t1" and "t2" do.
func family(label string) string {
	if words := tokens(label); len(words) > 1 || len(words) == 1 && stem(label) != plain(label) {
		return words[0]
	}
	return ""
}

// adviseNames points to a later column that holds different words in each row.
func (t *table) adviseNames(first int, columns []int) {
	for _, column := range columns {
		cells := t.cells(column)
		isValue := func(cell string) bool {
			return isMark(cell) || looksNumeric(cell) || isNoRoute(cell) || levels.has(plain(cell))
		}
		if header := t.header.Cell(column); !slices.ContainsFunc(cells, isValue) && len(slices.Compact(slices.Sorted(slices.Values(cells)))) == len(cells) {
			t.failAt(t.header, first, "under %q stand values, not names. If the names are under %q, give --columns name=%s", t.header.Cell(first), header, argument(header))
		}
	}
}

func (t *table) refuseBare() {
	t.failAt(t.header, 0, "the table holds only values, with no header row and no column of names. Give --no-header --no-names if it is a matrix, "+
		"or else its format: --format edges, --format orlib, or --format pairs --no-header")
}

// passForValues reports whether labels, which should name a matrix's rows or columns, look like the values in its cells.
func (t *table) passForValues(labels []string, columns []int) bool {
	seen, largest := map[string]bool{}, 0.0
	for _, row := range t.sample {
		for _, column := range columns[:min(len(columns), 1000)] {
			number, _ := asNumber(row.Cell(column))
			seen[row.Cell(column)], largest = true, max(largest, number)
		}
	}
	start, _ := asNumber(labels[0])
	counts, allMarks, repeats := start == 0 || start == 1 || len(labels) > 2, true, len(slices.Compact(slices.Sorted(slices.Values(labels)))) < len(labels)
	for k, label := range labels {
		number, isNumber := asNumber(label)
		isCode := len(label) > 1 && label[0] == '0' && isDigits([]byte(label[1:2])) || number > 10*largest && number == math.Trunc(number) && !repeats
		if isValue := isMark(label) || t.isJudged() && (isNumber && !isCode || seen[label] || isNoRoute(label)); !isValue {
			return false
		}
		counts, allMarks = counts && isNumber && number == start+float64(k), allMarks && isMark(label)
	}
	return allMarks && len(labels) > 1 || !counts && t.isJudged()
}
