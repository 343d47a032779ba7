package format

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/muster/muster/internal/decimal"
)

var metresPer = map[string]float64{
	"m": 1, "metres": 1, "meters": 1, "km": 1000, "mi": 1609.344, "miles": 1609.344, "ft": 0.3048, "nmi": 1852,
}

// parseRadius returns --radius as a number, and its unit in metres, which is 0 if it has none.
func (t *table) parseRadius() (radius, unit float64) {
	given := strings.ToLower(strings.TrimSpace(t.Radius))
	digits := strings.TrimRightFunc(given, unicode.IsLetter)
	radius, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	if unit = metresPer[given[len(digits):]]; err != nil || radius < 0 || math.IsInf(radius, 0) || unit == 0 && digits != given {
		t.fail(fmt.Errorf("--radius is %q; write a distance such as 5km, 800m, 3mi, 500ft, 2nmi or 12.5", t.Radius))
	}
	return radius, unit
}

// radiusIn returns --radius in the unit of the numbers under a header: the one that the header names, or else metres.
// A radius without a unit is in theirs.
func (t *table) radiusIn(header string) float64 {
	radius, unit := t.parseRadius()
	if unit == 0 {
		t.note("within %s", decimal.String(radius))
		return radius
	}
	theirs := "metres"
	for _, word := range strings.FieldsFunc(strings.ToLower(header), func(r rune) bool { return !unicode.IsLetter(r) }) {
		if metresPer[word] > 0 {
			theirs = word
		}
	}
	t.note("within %s, taking the table's numbers for %s", strings.TrimSpace(t.Radius), theirs)
	return radius * unit / metresPer[theirs]
}
