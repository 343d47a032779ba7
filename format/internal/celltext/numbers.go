package celltext

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// LooksNumeric reports whether a cell has a digit, and no letter but the e of an exponent. "$1,200" looks numeric.
func LooksNumeric(cell string) bool {
	return strings.ContainsAny(cell, "0123456789") && !strings.ContainsFunc(cell, func(r rune) bool { return unicode.IsLetter(r) && r != 'e' && r != 'E' })
}

// AsNumber reads a number roughly, which is enough to tell what kind of value a cell holds. It takes a comma for a decimal
// comma. Values that go into an instance are read by table.Table.Number.
func AsNumber(cell string) (float64, bool) {
	if !LooksNumeric(cell) {
		return 0, false
	}
	number, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
	return number, err == nil
}

// AllNumeric reports whether every cell is empty or looks numeric.
func AllNumeric(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return cell != "" && !LooksNumeric(cell) })
}

// IsDigits reports whether a word has nothing but the digits 0 to 9.
func IsDigits(word []byte) bool { return len(bytes.Trim(word, "0123456789")) == 0 }

// quantity matches a number with a sign of currency or a short unit on one side.
var quantity = regexp.MustCompile(`^(?:[\p{Sc}]|[A-Z]{3} )? ?(-?\d[\d.,'’ \x{a0}\x{202f}]*?) ?(?:[\p{Sc}%]|\pL{1,4}\.?(?:/\pL+)?)?$`)

// AsQuantity is AsNumber for cells such as "$1,200.50", "40 h" and "EUR 900" too. Its value is rough: of several separators, it
// takes none for a decimal one.
func AsQuantity(cell string) (float64, bool) {
	match := quantity.FindStringSubmatch(cell)
	if number, isNumber := AsNumber(cell); isNumber || match == nil {
		return number, isNumber
	}
	if number, isNumber := AsNumber(match[1]); isNumber {
		return number, true
	}
	groups := strings.FieldsFunc(match[1], func(r rune) bool { return !unicode.IsDigit(r) })
	if len(groups) < 2 || len(groups[1]) != 3 { // a date, or a list
		return 0, false
	}
	return AsNumber(strings.Join(groups, ""))
}
