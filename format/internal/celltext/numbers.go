package celltext

import (
	"bytes"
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
