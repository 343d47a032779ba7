// Package number parses the costs and counts of an input, and rounds costs and weights so that their sums are exact.
package number

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

// ParseCost reads a decimal of 0 or more. Its error has no subject, so that the caller can put the cost before it, as in
// "the cost -1 must be a number of 0 or more".
func ParseCost(word string) (float64, error) {
	cost, err := strconv.ParseFloat(word, 64)
	if err != nil || cost < 0 || strings.Trim(word, "0123456789.eE+-") != "" {
		return 0, errors.New("must be a number of 0 or more")
	}
	if cost == 0 && significantDigits(word) > 0 {
		return 0, errors.New("is too small to be held; use 0, or a smaller unit")
	}
	return math.Abs(cost), nil
}

// RoundCosts rounds the costs if their exact sum needs over 15 digits. It returns a note that bounds the effect: no team's
// cost moves by more than the sum of all the rounding errors. If not even whole numbers would fit, it changes nothing, and
// Validate refuses the costs.
func RoundCosts(in *problem.Instance) (notes []string) {
	rounded, notes := roundToFit("costs", len(in.Performers), func(i int) (float64, int) { return in.Performers[i].Price(), 1 })
	for i := range rounded {
		if in.Performers[i].Cost != nil {
			in.Performers[i].Cost = &rounded[i]
		}
	}
	return notes
}

// RoundWeights does for the tasks' weights what RoundCosts does for costs. Each weight counts once for each unit of its
// task.
func RoundWeights(in *problem.Instance) (notes []string) {
	rounded, notes := roundToFit("weights", len(in.Tasks), func(j int) (float64, int) { return in.Tasks[j].Worth(), in.Tasks[j].Units() })
	for j := range rounded {
		in.Tasks[j].Weight = &rounded[j]
	}
	return notes
}

// roundToFit rounds values to the most decimals at which their sum fits in 15 digits. Value k counts the given number of
// times in the sum. It returns nil if the values fit as they are, or if no rounding makes them fit.
func roundToFit(what string, count int, value func(k int) (x float64, times int)) (rounded []float64, notes []string) {
	total := 0.0
	for k := range count {
		x, times := value(k)
		total += x * float64(times)
	}
	if _, _, fits := decimal.ScaleEach(count, value); fits || !(total < 1e15) {
		return nil, nil
	}
	rounded = make([]float64, count)
	for places := min(int(15-math.Log10(total)), 300); places >= 0; places-- {
		moved := 0.0
		for k := range count {
			x, times := value(k)
			rounded[k], _ = strconv.ParseFloat(strconv.FormatFloat(x, 'f', places, 64), 64)
			moved += math.Abs(rounded[k]-x) * float64(times)
		}
		if _, _, fits := decimal.ScaleEach(count, func(k int) (float64, int) { _, times := value(k); return rounded[k], times }); fits {
			return rounded, []string{fmt.Sprintf("%s rounded to %s, so the optimum is off by less than %.0e",
				what, text.Count(places, "decimal"), math.Pow10(int(math.Floor(math.Log10(moved)))+1))}
		}
	}
	return nil, nil
}

// ParseWhole reads a whole number, which may be written as 3.0 or 1e3.
func ParseWhole(word string) (n int, ok bool) {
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
