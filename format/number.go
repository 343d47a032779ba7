package format

import (
	"errors"
	"math"
	"strconv"
	"strings"
)

// parseCost returns the float64 that stands for a decimal. Its error continues a sentence about the cost.
func parseCost(word string) (float64, error) {
	cost, err := strconv.ParseFloat(word, 64)
	if err != nil || cost < 0 || strings.Trim(word, "0123456789.eE+-") != "" {
		return 0, errors.New("must be a number of 0 or more")
	}
	if digits := significantDigits(word); digits > 15 || digits > 0 && cost == 0 {
		return 0, errors.New("has over 15 digits and cannot be held exactly; round it")
	}
	return math.Abs(cost), nil
}

// parseWhole reads a whole number, which may be written as 3.0 or 1e3.
func parseWhole(word string) (n int, ok bool) {
	if n, err := strconv.Atoi(word); err == nil {
		return n, true
	}
	x, err := strconv.ParseFloat(word, 64)
	digits := significantDigits(word)
	return int(x), err == nil && digits <= 15 && (x != 0 || digits == 0) && math.Abs(x) < 1<<62 && float64(int(x)) == x
}

func significantDigits(word string) int {
	mantissa, _, _ := strings.Cut(strings.ToLower(word), "e")
	return len(strings.Trim(strings.Replace(mantissa, ".", "", 1), "+-0"))
}
