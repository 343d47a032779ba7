package accept

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/muster/muster/format/internal/celltext"
	"github.com/muster/muster/format/internal/table"
)

// comparison is a value of --accept such as ">=0.7".
type comparison struct {
	sign  string
	bound float64
}

var comparisonText = regexp.MustCompile(`^\s*([<>]=?)\s*([-+]?[\d.]+(?:[eE][-+]?\d+)?)\s*$`)

func parseComparison(value string) (comparison, bool) {
	match := comparisonText.FindStringSubmatch(strings.NewReplacer("≥", ">=", "≤", "<=").Replace(value))
	if match == nil {
		return comparison{}, false
	}
	bound, err := strconv.ParseFloat(match[2], 64)
	return comparison{match[1], bound}, err == nil
}

func (c comparison) passes(number float64) bool {
	return number > c.bound && c.sign[0] == '>' || number < c.bound && c.sign[0] == '<' || number == c.bound && len(c.sign) == 2
}

// comparisons returns the comparisons in --accept. A value such as ">5" that some cell holds as its very text is a plain
// value, and not a comparison.
func comparisons(t *table.Table) (all []comparison) {
	for k, value := range t.Accept {
		c, compares := parseComparison(value)
		if !compares || hasCell(t, value) {
			continue
		}
		if k+1 < len(t.Accept) && celltext.IsDigits([]byte(t.Accept[k+1])) && !strings.Contains(value, ".") {
			t.Fail(fmt.Errorf("--accept %s,%s could be one number or two values; write a decimal point, or put the value first", value, t.Accept[k+1]))
		}
		for _, other := range all {
			if other.sign[0] != c.sign[0] && other.passes(c.bound) {
				t.Fail(fmt.Errorf("a value needs to pass only one comparison, so every number passes --accept %s; give one of them", strings.Join(t.Accept, ",")))
			}
		}
		all = append(all, c)
	}
	return all
}

func hasCell(t *table.Table, value string) bool {
	value = strings.TrimSpace(value)
	for row := range t.Body {
		if slices.Contains(row.Cells, value) {
			return true
		}
	}
	return false
}

// OnlyNo reports whether --accept is given, and takes nothing but values that mean no. That is how a column of conflicts can
// serve as the column of values.
func OnlyNo(t *table.Table) bool {
	return len(t.Accept) > 0 && !slices.ContainsFunc(t.Accept, func(value string) bool {
		c, compares := parseComparison(value)
		return !celltext.IsRefusal(value) && celltext.Key(value) != "none" && (!compares || c.passes(1))
	})
}
