package celltext

import (
	"bytes"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

func LooksNumeric(cell string) bool {
	return strings.ContainsAny(cell, "0123456789") && !strings.ContainsFunc(cell, func(r rune) bool { return unicode.IsLetter(r) && r != 'e' && r != 'E' })
}

// AsNumber is a rough reading, for telling what a cell is. It takes a comma for a decimal one.
func AsNumber(cell string) (float64, bool) {
	if !LooksNumeric(cell) {
		return 0, false
	}
	number, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
	return number, err == nil
}

func AllNumeric(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return cell != "" && !LooksNumeric(cell) })
}

func IsDigits(word []byte) bool { return len(bytes.Trim(word, "0123456789")) == 0 }
