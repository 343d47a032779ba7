package format

import (
	"fmt"
	"math"
	"slices"

	"github.com/muster/muster/format/internal/geometry"
	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/measure"
	"github.com/muster/muster/format/internal/sheet"
	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

// coordinates takes the columns of lat and lon, of x and y, or of a geometry, and returns what reads a row's place.
func (t *table) coordinates() func(sheet.Row) problem.Place {
	if column := t.geometry(); column != noColumn {
		return t.centres(t.assign("geometry", column))
	}
	if _, planar := t.Columns["x"]; planar || t.find("lat") == noColumn || t.find("lon") == noColumn {
		x, y := t.take("x"), t.take("y")
		if x == noColumn || y == noColumn {
			t.Fail(fmt.Errorf("which of %s are the coordinates? Name them with --columns lat=HEADER,lon=HEADER or x=HEADER,y=HEADER", t.headers()))
		}
		return func(row sheet.Row) problem.Place {
			return problem.Place{X: t.coordinate(row, x, "x"), Y: t.coordinate(row, y, "y")}
		}
	}
	lat, lon := t.take("lat"), t.take("lon")
	return func(row sheet.Row) problem.Place {
		p := problem.Place{X: t.coordinate(row, lon, "longitude"), Y: t.coordinate(row, lat, "latitude"), Geographic: true}
		switch {
		case math.Abs(p.Y) > 90 && math.Abs(p.Y) <= 180 && math.Abs(p.X) <= 90:
			t.failAt(row, lat, "the latitude %v is past the pole, so latitude and longitude seem swapped; if all rows are, give --columns lat=%s,lon=%s",
				p.Y, t.header.Cell(lon), t.header.Cell(lat))
		case math.Abs(p.Y) > 90 || p.X < -180 || p.X > 360:
			t.failAt(row, lat, "%v, %v is not a latitude and a longitude; for plane coordinates give --columns x=%s,y=%s", p.Y, p.X, t.header.Cell(lon), t.header.Cell(lat))
		case p.X > 180:
			p.X -= 360
		}
		return p
	}
}

// coordinate reads a number that is small enough for distances to be computed from it.
func (t *table) coordinate(row sheet.Row, column int, what string) float64 {
	value := t.number(row, column, what)
	if err := geometry.CheckCoordinate(value); err != nil {
		t.failAt(row, column, "%v", err)
	}
	return value
}

// geometry returns the column of well-known text, unless other columns give the coordinates.
func (t *table) geometry() int {
	if _, given := t.Columns["geometry"]; given {
		return t.find("geometry")
	}
	column := noColumn
	for _, free := range slices.Backward(t.freeColumns()) {
		if t.anyCell(free, geometry.IsWKT) {
			column = free
		}
	}
	for _, pair := range [][2]string{{"lat", "lon"}, {"x", "y"}} {
		if first := t.find(pair[0]); first != noColumn && first != column && t.find(pair[1]) != noColumn && (!t.Sheet.Features || t.Columns[pair[0]] != "") {
			return noColumn
		}
	}
	return column
}

// centres reads geometries as longitude and latitude if all of them can be that, and otherwise as places on a plane.
func (t *table) centres(column int) func(sheet.Row) problem.Place {
	places, onEarth, areas := map[int]geometry.Centre{}, t.Columns["x"] == "", 0
	swapped := onEarth
	for row := range t.data {
		centre, err := geometry.FromWKT(row.Cell(column))
		if err != nil {
			t.failAt(row, column, "%v", err)
		}
		x, y := math.Abs(centre.X), math.Abs(centre.Y)
		if places[row.Number], onEarth, swapped = centre, onEarth && x <= 360 && y <= 90, swapped && x <= 90 && y <= 180; centre.OfArea {
			areas++
		}
	}
	if areas > 0 {
		t.Note("%s by the centroid", text.Count(areas, "polygon"))
	}
	if onEarth {
		t.Note("lon and lat from it")
	} else if swapped {
		t.Fail(fmt.Errorf("the geometries seem to have the latitude first; write the longitude first, or if they lie on a plane, give --columns x=%s,y=%[1]s",
			input.Argument(t.header.Cell(column))))
	}
	return func(row sheet.Row) problem.Place {
		p := problem.Place{X: places[row.Number].X, Y: places[row.Number].Y, Geographic: onEarth}
		if onEarth && p.X > 180 {
			p.X -= 360
		}
		return p
	}
}

// coordinateHeader returns, for advice, the header from which a coordinate was read.
func (t *table) coordinateHeader(role string) string {
	column, found := t.roles[role]
	if !found {
		column = t.roles["geometry"]
	}
	return input.Argument(t.header.Cell(column))
}

func (t *table) planeUnit() measure.Unit {
	if column, found := t.roles["x"]; found {
		return measure.UnitIn(t.header.Cell(column))
	}
	return measure.Unit{}
}
