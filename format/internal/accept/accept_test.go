package accept

import (
	"maps"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/sheet"
	"github.com/muster/muster/format/internal/table"
	"github.com/muster/muster/internal/oracle"
)

func open(content string, options input.Options) *table.Table {
	t := table.New(sheet.FromText(content), options, "")
	table.FindHeader(t)
	return t
}

// rate returns the values that count among the given ones, with their scores or distances.
func rate(values string, options input.Options) (map[string]float64, error) {
	t := open("name,value\np,"+strings.ReplaceAll(values, " ", "\np,"), options)
	filter, counted := NewFilter(t, "value"), map[string]float64{}
	for row := range t.Data {
		if can, value := filter.Rate(row, 1); can {
			counted[row.Cell(1)] = value
		}
	}
	filter.Finish()
	return counted, t.Failure()
}

func TestComparisonsAndTheRadiusAgreeWithArithmetic(t *testing.T) {
	oracle.Check(t, 200, func(t *rapid.T) {
		value, bound := rapid.IntRange(0, 9).Draw(t, "value"), rapid.IntRange(0, 9).Draw(t, "bound")
		for sign, want := range map[string]bool{">": value > bound, ">=": value >= bound, "<": value < bound, "≤": value <= bound, "radius": value <= bound} {
			options := input.Options{Accept: []string{sign + strconv.Itoa(bound)}}
			if sign == "radius" {
				options = input.Options{Radius: strconv.Itoa(bound)}
			}
			if got, err := rate(strconv.Itoa(value), options); err != nil || (len(got) == 1) != want {
				t.Fatalf("%s: got %v, %v", sign, got, err)
			}
		}
	})
}

func TestEarlierAcceptedValuesScoreHigher(t *testing.T) {
	got, err := rate("maybe no Eager", input.Options{Accept: []string{"eager", "maybe"}})
	if err != nil || !maps.Equal(got, map[string]float64{"Eager": 2, "maybe": 1}) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestDoubtfulValuesAreRefused(t *testing.T) {
	for values, accepted := range map[string][]string{"yes maybe": nil, "✓ x": nil, "✗ ✗": nil, "good expert": {"good", "expret"}, "low high": {"medium"}} {
		if got, err := rate(values, input.Options{Accept: accepted}); err == nil {
			t.Errorf("%s with %q: got %v", values, accepted, got)
		}
	}
}
