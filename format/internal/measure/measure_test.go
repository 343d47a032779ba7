package measure

import (
	"testing"

	"github.com/muster/muster/format/internal/input"
)

func TestADistanceEqualToTheRadiusInAnotherUnitIsWithinIt(t *testing.T) {
	for _, c := range []struct {
		radius, header string
		distance       float64
	}{
		{"5km", "distance", 5000}, {"1mi", "Length (ft)", 5280}, {"0.7km", "dist_m", 700}, {"2h", "Min time (min)", 120}, {"90s", "minutes", 1.5}, {"7", "km", 7},
	} {
		var log input.Log
		r := ConvertRadius(input.Options{Radius: c.radius}, &log, UnitIn(c.header), c.header)
		if log.Err != nil || r.Farthest() < c.distance || r.Farthest() > c.distance*(1+1e-9) {
			t.Errorf("%s under %q: got %+v, %v", c.radius, c.header, r, log.Err)
		}
	}
}

func TestARadiusThatCannotBeConvertedIsRefused(t *testing.T) {
	for radius, header := range map[string]string{"5km": "minutes", "5min": "km", "1h": "duration", "-1": "km", "3 parsecs": "km"} {
		var log input.Log
		if r := ConvertRadius(input.Options{Radius: radius}, &log, UnitIn(header), header); log.Err == nil {
			t.Errorf("%s under %q: got %+v", radius, header, r)
		}
	}
}
