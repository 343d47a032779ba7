package format_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/muster/muster/format"
)

func TestACoordinateOutOfRangeIsRefusedWithItsPosition(t *testing.T) {
	const good = "name,x,y\na,500,1\nb,700,2\n"
	for _, value := range []string{"1e308", "-1e308", "1e200", "1e999", "NaN", "Inf"} {
		for _, c := range []struct{ table, sites, where string }{
			{good + "c,900,%s\n", "", "cell C4"},
			{good, good + "c,%s,3\n", "cell B4"},
			{"name,lat,lon\na,50,1\nb,51,2\nc,52,%s\n", "", "cell C4"},
			{"name,geometry\na,POINT (500 1)\nb,POINT (%s 2)\n", "", "cell B3"},
			{"name,geometry\na,POINT (500 1)\nb,\"POLYGON ((0 0, %s 0, 0 1, 0 0))\"\n", "", "cell B3"},
		} {
			for _, radius := range []string{"min", "5km"} {
				options := format.Options{Radius: radius}
				if c.sites != "" {
					options.Sites = strings.NewReader(fmt.Sprintf(c.sites, value))
				}
				_, err := format.Read(strings.NewReader(strings.ReplaceAll(c.table, "%s", value)), options)
				if err == nil || !strings.Contains(err.Error(), c.where) {
					t.Errorf("%s in %q, --radius %s: got %v", value, c.table+c.sites, radius, err)
				}
			}
		}
	}
	for want, content := range map[string]string{
		"feature 1: the coordinate 1e+308 is out of range": `{"type": "FeatureCollection", "features": [{"type": "Feature", "geometry": {"type": "Point", "coordinates": [1e308, 1]}}]}`,
		`line 1: the coordinate "y" is out of range`:       `{"performers": [{"name": "p", "x": 1, "y": 1e999}]}`,
	} {
		if _, err := format.Read(strings.NewReader(content), format.Options{Radius: "min"}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

// A coordinator may have stored such a job.
func TestJSONKeepsAnyFiniteCoordinate(t *testing.T) {
	in, err := format.Read(strings.NewReader(`{"performers": [{"name": "p", "x": 1e308, "y": 1, "tasks": ["a"]}]}`), format.Options{})
	if err != nil || in.Performers[0].Place.X != 1e308 {
		t.Errorf("got %v, %v", in, err)
	}
}
