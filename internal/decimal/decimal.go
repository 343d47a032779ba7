// Package decimal turns costs into integers without rounding.
//
// A float64 stands for its shortest decimal form, so 0.1 is exactly one tenth. Decimals of up to
// 15 digits survive the trip through a float64, which is why totals stay below 10^15.
package decimal

import (
	"math"
	"strconv"
	"strings"
)

const limit = 1e15

// Places returns the number of digits after the decimal point of x.
func Places(x float64) int {
	if x == math.Trunc(x) {
		return 0
	}
	_, fraction, _ := strings.Cut(String(x), ".")
	return len(fraction)
}

// Scale returns each value times 10^places, for the fewest places that make all of them whole.
// The values must be finite and not negative. It fails if the scaled total reaches 10^15.
func Scale(values []float64) (scaled []int64, places int, ok bool) {
	for _, x := range values {
		places = max(places, Places(x))
	}
	scaled = make([]int64, len(values))
	total := 0.0
	for i, x := range values {
		// Below 10^15 the product is within 0.25 of the whole number that it stands for.
		x = math.Round(x * math.Pow10(places))
		if total += x; !(total < limit) {
			return nil, places, false
		}
		scaled[i] = int64(x)
	}
	return scaled, places, true
}

// Float returns n / 10^places.
func Float(n int64, places int) float64 {
	x, _ := strconv.ParseFloat(strconv.FormatInt(n, 10)+"e-"+strconv.Itoa(places), 64)
	return x
}

// String returns the shortest decimal form of x, without an exponent.
func String(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
