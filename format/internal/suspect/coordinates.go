package suspect

import (
	"math"
	"slices"
	"strings"

	"github.com/muster/muster/format/internal/celltext"
	"github.com/muster/muster/format/internal/heading"
	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/table"
)

// axis describes a column of numbers as a coordinate.
type axis struct {
	column          int
	least, greatest float64
	decimals        int // the most that a cell shows
}

func axisOf(t *table.Table, column int) (a axis, isNumeric bool) {
	a = axis{column: column, least: math.Inf(1), greatest: math.Inf(-1)}
	for _, cell := range t.SampleCells(column) {
		number, isNumber := celltext.AsNumber(strings.TrimSuffix(cell, "°"))
		if !isNumber {
			return a, false
		}
		if a.least, a.greatest = min(a.least, number), max(a.greatest, number); number != math.Trunc(number) {
			a.decimals = max(a.decimals, len(cell)-1-strings.LastIndexAny(cell, ".,"))
		}
	}
	return a, a.least < a.greatest
}

func (a axis) size() float64 { return max(-a.least, a.greatest) }

// isOffset reports whether the numbers cannot be distances to one place: they are negative, or all nearly the same.
func (a axis) isOffset() bool {
	return a.least < 0 && a.least != math.Trunc(a.least) || a.greatest-a.least < 0.05*a.size()
}

// Coordinates looks, in a table that would be a matrix of distances to a few tasks, for two neighbouring columns that hold
// coordinates under unknown headers. It states an assumption about them. If they can hardly be distances, it returns their headers
// by role, and the table is to be read as places.
func Coordinates(t *table.Table) (columns map[string]string) {
	const mostColumns, leastRows, preciseDecimals, leastProjected = 8, 3, 2, 10_000
	free := t.FreeColumns()
	if len(t.Sample) < leastRows || t.NoHeader || t.Transpose {
		return nil
	}
	for k := 1; k < len(free); k++ {
		first, isNumeric := axisOf(t, free[k-1])
		second, bothAre := axisOf(t, free[k])
		if !isNumeric || !bothAre {
			continue
		}
		roles, headers := [2]string{"lat", "lon"}, [2]string{t.Header.Cell(first.column), t.Header.Cell(second.column)}
		if first.size() > 90 || heading.Longitude.Fits(headers[0]) {
			first, second, headers = second, first, [2]string{headers[1], headers[0]}
		}
		areDegrees := first.size() <= 90 && second.size() <= 180 && min(first.decimals, second.decimals) > 0
		areWorded := heading.Latitude.Fits(headers[0]) && heading.Longitude.Fits(headers[1])
		areOffset := first.isOffset() && second.isOffset() && heading.Stem(headers[0]) != heading.Stem(headers[1])
		if len(free) > mostColumns && !areWorded {
			continue
		}
		if !areDegrees {
			if roles, headers = [2]string{"x", "y"}, [2]string{headers[1], headers[0]}; !areOffset || min(first.least, second.least) < leastProjected {
				continue
			}
		}
		flag := "--columns " + roles[0] + "=" + input.Argument(headers[0]) + "," + roles[1] + "=" + input.Argument(headers[1])
		switch {
		case areWorded || areOffset:
			t.Assume("--format matrix", "The columns %q and %q are taken for %s and %s, and not for two tasks. If that is right, %s says so.",
				input.Header(headers[0]), input.Header(headers[1]), roles[0], roles[1], flag)
			return map[string]string{roles[0]: headers[0], roles[1]: headers[1]}
		case (min(first.decimals, second.decimals) >= preciseDecimals || first.isOffset() || second.isOffset()) && heading.Stem(headers[0]) != heading.Stem(headers[1]) &&
			!slices.ContainsFunc(free, func(column int) bool {
				other, isNumeric := axisOf(t, column)
				return isNumeric && column != first.column && column != second.column && other.decimals >= min(first.decimals, second.decimals)
			}):
			t.Assume(flag, "The columns %q and %q are taken for the distances to two tasks, though they could be coordinates. If they are tasks, --format matrix says so.",
				input.Header(headers[0]), input.Header(headers[1]))
			return nil
		}
	}
	return nil
}
