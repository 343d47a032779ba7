// Package geometry finds the centre of a point or an area that is given as well-known text or GeoJSON.
package geometry

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/twpayne/go-geom"
	"github.com/twpayne/go-geom/encoding/geojson"
	"github.com/twpayne/go-geom/encoding/wkt"
	"github.com/twpayne/go-geom/xy"
)

// Centre is the point that stands for a geometry.
type Centre struct {
	X, Y   float64
	OfArea bool // it is a polygon's centroid
}

var (
	wktStart   = regexp.MustCompile(`(?i)^(SRID=\d+;\s*)?(MULTI)?(POINT|POLYGON|LINESTRING)\s*(Z|M|ZM)?\s*\(`)
	wktPoint   = regexp.MustCompile(`^POINT ?\((\S+) (\S+)\)$`)
	nullNumber = regexp.MustCompile(`null\s*\]|\[\s*null`)
	mercator   = regexp.MustCompile(`\b(3857|900913|102100)$`)

	errNoPlace = errors.New("its geometry is not one point or a polygon; give it one, or delete it")
)

// IsWKT reports whether a cell begins like a geometry in well-known text.
func IsWKT(cell string) bool { return wktStart.MatchString(cell) }

// CheckSystem refuses the coordinate reference system Web Mercator, in which distances are far from true.
func CheckSystem(name string) error {
	if mercator.MatchString(name) {
		return errors.New("the places are in Web Mercator, which stretches distances; save them as longitude and latitude (EPSG:4326)")
	}
	return nil
}

// CheckCoordinate refuses NaN, and a value so large that a distance or a centroid could overflow. A centroid multiplies
// three coordinates, and a float64 ends near 1e308.
func CheckCoordinate(value float64) error {
	const largest = 1e100
	if math.Abs(value) <= largest {
		return nil
	}
	return fmt.Errorf("the coordinate %v is out of range; use a number from %v to %v, or delete the place if its position is unknown", value, -largest, largest)
}

// FromWKT returns the centre of a geometry in well-known text.
func FromWKT(cell string) (Centre, error) {
	if !IsWKT(cell) {
		return Centre{}, errNoPlace
	}
	if system, rest, found := strings.Cut(cell, ";"); found {
		if err := CheckSystem(system); err != nil {
			return Centre{}, err
		}
		cell = rest
	}
	if match := wktPoint.FindStringSubmatch(cell); match != nil { // most cells, at a tenth of the parser's time
		x, errX := strconv.ParseFloat(match[1], 64)
		y, errY := strconv.ParseFloat(match[2], 64)
		if errX == nil && errY == nil {
			return Centre{X: x, Y: y}, cmp.Or(CheckCoordinate(x), CheckCoordinate(y))
		}
	}
	return centre(func() (geom.T, error) { return wkt.Unmarshal(strings.ToUpper(cell)) })
}

// FromGeoJSON returns the centre of a GeoJSON geometry.
func FromGeoJSON(data []byte) (Centre, error) {
	if bytes.Contains(data, []byte(`"geometries"`)) || bytes.Contains(data, []byte("null")) && nullNumber.Match(data) { // collections may nest without end, and a null coordinate would be read as 0
		return Centre{}, errNoPlace
	}
	return centre(func() (g geom.T, err error) { err = geojson.Unmarshal(data, &g); return g, err })
}

func centre(parse func() (geom.T, error)) (c Centre, err error) {
	defer func() {
		if recover() != nil { // the library panics at a ring of too few points
			err = errNoPlace
		}
	}()
	g, err := parse()
	if err != nil {
		return c, fmt.Errorf("its geometry cannot be read (%.80s); correct it", strings.SplitN(err.Error(), "\n", 2)[0])
	}
	for at := g.FlatCoords(); len(at) > 0; at = at[g.Stride():] {
		if err := cmp.Or(CheckCoordinate(at[0]), CheckCoordinate(at[1])); err != nil {
			return c, err
		}
	}
	switch g.(type) {
	case *geom.Point, *geom.MultiPoint:
		if at := g.FlatCoords(); len(at) > 0 && len(at) == g.Stride() {
			return Centre{X: at[0], Y: at[1]}, nil
		}
	case *geom.Polygon, *geom.MultiPolygon:
		joined := joinAtDateLine(g)
		at, err := xy.Centroid(g)
		if err != nil || CheckCoordinate(at[0]) != nil || CheckCoordinate(at[1]) != nil {
			return c, errNoPlace
		} else if joined {
			at[0] = math.Remainder(at[0], 360)
		}
		return Centre{at[0], at[1], true}, nil
	}
	return c, errNoPlace
}

// joinAtDateLine adds 360 degrees to the negative longitudes of an area that lies on both sides of the date line, so that
// its centroid can be computed. It reports whether it did.
func joinAtDateLine(g geom.T) bool {
	box, at := g.Bounds(), g.FlatCoords()
	if box.Min(0) < -180 || box.Max(0) > 180 || box.Min(0) > -150 || box.Max(0) < 150 {
		return false
	}
	for k := 0; k < len(at); k += g.Stride() {
		if at[k] < 0 {
			at[k] += 360
		}
	}
	return true
}
