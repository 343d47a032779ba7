package format

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/width"

	"github.com/muster/muster/format/internal/sheet"
)

// marks are the values that need no --accept, in small letters. The "х" is Cyrillic.
var marks = func() map[string]bool {
	known := map[string]bool{"": false}
	for _, yes := range strings.Fields("1 x yes y true ✓ ✔ ☑ ✅ √ 🗸 х да истина wahr ja vrai oui") {
		known[yes] = true
	}
	for _, no := range strings.Fields("0 no n false - – — ☐ нет ложь falsch nein faux non") {
		known[no] = false
	}
	for cross := range crosses {
		known[cross] = false
	}
	return known
}()

var (
	ticks   = wordsOf("✓ ✔ ☑ ✅ √ 🗸")
	crosses = wordsOf("❌ ✗ ✘ ✖ ✕ × ❎ ☒ ⨯ 🗙")
	exes    = wordsOf("x х")
	noRoute = wordsOf("- – — inf +inf infinity ∞ na n/a #n/a <na> nan null none nil \\n unreachable -1 -99 -999 -9999 -99999")
)

// markKey spells alike the values that mean the same, such as "X" and "x", "yes." and "yes", or "2,0" and "2".
func markKey(cell string) string {
	if number, isNumber := asNumber(cell); isNumber {
		return strconv.FormatFloat(number, 'g', -1, 64)
	}
	key := strings.ToLower(width.Fold.String(strings.TrimSuffix(strings.TrimSpace(cell), "\ufe0f")))
	return cmp.Or(strings.TrimSuffix(key, "."), key)
}

func isMark(cell string) bool {
	_, known := marks[markKey(cell)]
	return known
}

func isMarkOrNumber(cell string) bool { return cell != "" && (isMark(cell) || looksNumeric(cell)) }

// acceptLists reports whether --accept names a cell's value itself, as opposed to a comparison that it passes.
func (t *table) acceptLists(cell string) bool {
	return slices.ContainsFunc(t.Accept, func(value string) bool { return markKey(value) == markKey(cell) })
}

func isNoRoute(cell string) bool {
	return cell != "" && (cell[0] < '0' || cell[0] > '9') && noRoute.has(markKey(cell)) // this runs for every distance
}

func isConflict(cell string) bool { return headings["conflict"].has(plain(cell)) }

// isRefusal reports whether a value can only mean "cannot".
func isRefusal(cell string) bool {
	yes, known := marks[markKey(cell)]
	return known && !yes || isConflict(cell)
}

// acceptsOnlyNo reports whether --accept is given, and lists nothing but words for no.
func (t *table) acceptsOnlyNo() bool {
	return len(t.Accept) > 0 && !slices.ContainsFunc(t.Accept, func(value string) bool {
		c, compares := parseComparison(value)
		return !isRefusal(value) && markKey(value) != "none" && (!compares || c.passes(1))
	})
}

func (t *table) truth(row sheet.Row, column int, what string) bool {
	key := markKey(cmp.Or(row.ExactCell(column), row.Cell(column)))
	truth, known := marks[key]
	if !known && key != "none" || crosses.has(key) {
		t.failAt(row, column, "%s is %q; use yes or no", what, excerpt(row.Cell(column)))
	}
	return truth
}
