package table

import (
	"cmp"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/muster/muster/format/internal/celltext"
	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/sheet"
)

// These match the ways to write a number. One that matches eitherWay, such as 1,234 or 1.234, is over a thousand in one
// country and a little over 1 in another. One that matches grouped has separators between its thousands.
var (
	eitherWay = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)
	grouped   = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(?:(?:,\d{3})+(?:\.\d*)?|(?:\.\d{3})+(?:,\d*)?|(?:[ '’\x{a0}\x{202f}]\d{3})+(?:[.,]\d*)?)$`)
	fraction  = regexp.MustCompile(`^[-+]?\d*([.,])\d+$`)
)

// Number reads a cell that is not empty as a number. In errors, what names the quantity, such as "cost".
func (t *Table) Number(row sheet.Row, column int, what string) float64 {
	cell := row.ExactCell(column)
	if cell == "" || strings.Contains(row.Cell(column), ":") { // a workbook holds 0:15 as a share of a day
		cell = normalise(t, row, column, what)
	}
	number, err := strconv.ParseFloat(cell, 64)
	if err != nil || !celltext.LooksNumeric(cell) {
		t.FailAt(row, column, "the %s %q is not a number; correct it, or if %q is not the %[1]s, say which is with --columns", what, input.Excerpt(row.Cell(column)), t.Header.Cell(column))
		return 0
	}
	return number
}

// normalise rewrites a cell as strconv.ParseFloat takes it: without a currency sign or thousands separators, and with a
// decimal point. "€1.234,5" becomes "1234.5".
func normalise(t *Table, row sheet.Row, column int, what string) string {
	cell := row.Cell(column)
	if at := strings.IndexByte(cell, '.'); strings.Trim(cell, "0123456789.") == "" && at == strings.LastIndexByte(cell, '.') && (at < 0 || at != len(cell)-4) {
		return cell
	}
	cell = strings.Replace(strings.TrimFunc(cell, func(r rune) bool { return unicode.Is(unicode.Sc, r) || unicode.IsSpace(r) || r == '°' }), "−", "-", 1)
	point := "," // what stands before the fraction, if anything does
	switch last := strings.LastIndexAny(cell, ".,"); {
	case eitherWay.MatchString(cell):
		if point = decimalPoint(t, column, what, cell[last:last+1]); point == "" {
			t.FailAt(row, column, `the %s %s could have a thousands separator or a decimal one; say which is decimal, with --decimal "." or --decimal ","`, what, cell)
		}
	case !grouped.MatchString(cell):
		return strings.Replace(cell, ",", ".", 1)
	case last >= 0 && strings.Count(cell, cell[last:last+1]) == 1:
		point = cell[last : last+1]
	default:
		point = ""
	}
	return strings.Map(func(r rune) rune {
		switch {
		case string(r) == point:
			return '.'
		case r == '-' || unicode.IsDigit(r):
			return r
		}
		return -1
	}, cell)
}

// decimalPoint returns the decimal separator for a number such as 1,234, whose only separator is seen. It goes by --decimal,
// or else by the column's other numbers, or else by the file's separator, since files with decimal commas use semicolons. It
// returns "" if none of these decides.
func decimalPoint(t *Table, column int, what, seen string) string {
	if t.Decimal != "" || what == "latitude" || what == "longitude" {
		return cmp.Or(t.Decimal, seen)
	}
	point, known := t.decimalPoints[column]
	for k := 0; !known && point == "" && k < len(t.Sample); k++ {
		if match := fraction.FindStringSubmatch(t.Sample[k].Cell(column)); match != nil && !eitherWay.MatchString(match[0]) {
			point = match[1]
		}
	}
	t.decimalPoints[column] = point
	counted := what == "capacity" || what == "demand" || what == "copies" || what == "units"
	if point == "" && (seen == "." && t.Sheet.Separator != ';' || seen == "," && t.Sheet.Separator == ';' && !counted) {
		return seen
	}
	return point
}

// Amount reads a number of 0 or more.
func (t *Table) Amount(row sheet.Row, column int, what string) float64 {
	number := t.Number(row, column, what)
	if number < 0 {
		t.FailAt(row, column, "the %s is %s; use 0 or more", what, row.Cell(column))
	}
	return math.Abs(number)
}

// Whole reads a whole number of 0 or more.
func (t *Table) Whole(row sheet.Row, column int, what string) int {
	const roundingError = 1e-14 // such as makes 3000 * 1.1 into 3300.0000000000005
	number := t.Amount(row, column, what)
	if nearest := math.Round(number); math.Abs(number-nearest) <= min(roundingError*nearest, 1e-3) {
		number = nearest
	}
	if number != math.Trunc(number) || number > 1e15 {
		t.FailAt(row, column, "the %s is %s; use a whole number", what, row.Cell(column))
		return 0
	}
	return int(number)
}

// Truth reads yes or no. It refuses a cross, which people use for both.
func (t *Table) Truth(row sheet.Row, column int, what string) bool {
	key := celltext.Key(cmp.Or(row.ExactCell(column), row.Cell(column)))
	truth, known := celltext.Marks[key]
	if !known && key != "none" || celltext.Crosses.Has(key) {
		t.FailAt(row, column, "%s is %q; use yes or no", what, input.Excerpt(row.Cell(column)))
	}
	return truth
}
