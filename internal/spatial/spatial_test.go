package spatial

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/internal/oracle"
	"github.com/muster/muster/problem"
)

func haversine(a, b problem.Place) float64 {
	const radian = math.Pi / 180
	h := math.Pow(math.Sin((a.Y-b.Y)*radian/2), 2) + math.Cos(a.Y*radian)*math.Cos(b.Y*radian)*math.Pow(math.Sin((a.X-b.X)*radian/2), 2)
	return 2 * earthRadius * math.Asin(math.Sqrt(min(h, 1)))
}

func TestTheIndexAgreesWithAllPairs(t *testing.T) {
	oracle.Check(t, 300, func(t *rapid.T) {
		onEarth := rapid.Bool().Draw(t, "on earth")
		places := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) problem.Place {
			return problem.Place{X: float64(rapid.IntRange(-180, 180).Draw(t, "x")), Y: float64(rapid.IntRange(-90, 90).Draw(t, "y")), Geographic: onEarth}
		}), 1, 80).Draw(t, "places")
		radius, distance := float64(rapid.IntRange(0, 200).Draw(t, "radius")), func(a, b problem.Place) float64 { return math.Hypot(a.X-b.X, a.Y-b.Y) }
		if onEarth {
			radius, distance = 1+radius*110_000, haversine
		}
		var want []int
		for k, p := range places {
			if distance(places[0], p) <= radius+1e-9 {
				want = append(want, k)
			}
		}
		if got := NewIndex(places).Within(places[0], radius); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}
