// Package decimal turns costs into integers without rounding.
//
// A float64 stands for its shortest decimal form, so 0.1 is exactly one tenth. Decimals of up to
// 15 digits survive the trip through a float64, which is why totals stay below 10^15.
package decimal

import (
	"math"
	"math/big"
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

// Scale returns each value times 10^places, for the fewest places that make all of them whole: 1.5 and 0.25 become 150 and
// 25, with 2 places. The values must be finite and not negative. ok is false if the scaled total reaches 10^15.
func Scale(values []float64) (scaled []int64, places int, ok bool) {
	return ScaleEach(len(values), func(k int) (float64, int) { return values[k], 1 })
}

// ScaleEach is Scale for count values, where value(k) returns the k-th value and how many times it counts towards the total.
// A task's weight, for example, counts once for each of its units.
func ScaleEach(count int, value func(k int) (x float64, times int)) (scaled []int64, places int, ok bool) {
	for k := range count {
		x, _ := value(k)
		places = max(places, Places(x))
	}
	scaled = make([]int64, count)
	total, factor := 0.0, math.Pow10(places)
	for k := range count {
		// Rounding is exact here: below 10^15, x * factor is within 0.25 of the whole number that it stands for.
		x, times := value(k)
		x = math.Round(x * factor)
		if total += x * float64(times); !(total < limit) {
			return nil, places, false
		}
		scaled[k] = int64(x)
	}
	return scaled, places, true
}

// Exact returns the shortest decimal form of a finite x as a fraction, so Exact(0.1) is 1/10.
func Exact(x float64) *big.Rat {
	exact, _ := new(big.Rat).SetString(String(x))
	return exact
}

// Floor returns x * 10^places rounded down, or 10^15 if that is less. x must not be negative.
func Floor(x *big.Rat, places int) int64 {
	n := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(places)), nil)
	if n.Quo(n.Mul(n, x.Num()), x.Denom()); n.Cmp(big.NewInt(limit)) > 0 {
		return limit
	}
	return n.Int64()
}

// Float returns n / 10^places.
func Float(n int64, places int) float64 {
	x, _ := strconv.ParseFloat(strconv.FormatInt(n, 10)+"e-"+strconv.Itoa(places), 64)
	return x
}

// String returns the shortest decimal form of x, without an exponent.
func String(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
