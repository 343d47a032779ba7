package tableread

import (
	"cmp"
	"fmt"
	"math"

	"github.com/muster/muster/format/internal/geometry"
	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/measure"
	"github.com/muster/muster/format/internal/shape"
	"github.com/muster/muster/format/internal/sheet"
	"github.com/muster/muster/format/internal/table"
	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

// coordinates takes the columns of lat and lon, of x and y, or of a geometry. It returns a function that reads a row's
// place.
func coordinates(t *table.Table) func(sheet.Row) problem.Place {
	if column := shape.GeometryColumn(t); column != table.NoColumn {
		return centres(t, t.Assign("geometry", column))
	}
	if _, planar := t.Columns["x"]; planar || t.Find("lat") == table.NoColumn || t.Find("lon") == table.NoColumn {
		x, y := t.Take("x"), t.Take("y")
		if x == table.NoColumn || y == table.NoColumn {
			t.Fail(fmt.Errorf("which of %s are the coordinates? Name them with --columns lat=HEADER,lon=HEADER or x=HEADER,y=HEADER", t.HeaderList()))
		}
		return func(row sheet.Row) problem.Place {
			return problem.Place{X: coordinate(t, row, x, "x"), Y: coordinate(t, row, y, "y")}
		}
	}
	lat, lon := t.Take("lat"), t.Take("lon")
	return func(row sheet.Row) problem.Place {
		p := problem.Place{X: coordinate(t, row, lon, "longitude"), Y: coordinate(t, row, lat, "latitude"), Geographic: true}
		switch {
		case math.Abs(p.Y) > 90 && math.Abs(p.Y) <= 180 && math.Abs(p.X) <= 90:
			t.FailAt(row, lat, "the latitude %v is past the pole, so latitude and longitude seem swapped; if all rows are, give --columns lat=%s,lon=%s",
				p.Y, t.Header.Cell(lon), t.Header.Cell(lat))
		case math.Abs(p.Y) > 90 || p.X < -180 || p.X > 360:
			t.FailAt(row, lat, "%v, %v is not a latitude and a longitude; for plane coordinates give --columns x=%s,y=%s", p.Y, p.X, t.Header.Cell(lon), t.Header.Cell(lat))
		case p.X > 180:
			p.X -= 360
		}
		return p
	}
}

// coordinate reads a number that is small enough for distances to be computed from it.
func coordinate(t *table.Table, row sheet.Row, column int, what string) float64 {
	value := t.Number(row, column, what)
	if err := geometry.CheckCoordinate(value); err != nil {
		t.FailAt(row, column, "%v", err)
	}
	return value
}

// centres returns a function that gives the centre of a row's geometry. The coordinates are longitude and latitude if those
// of every row can be, and otherwise they lie on a plane.
func centres(t *table.Table, column int) func(sheet.Row) problem.Place {
	places, onEarth, areas := map[int]geometry.Centre{}, t.Columns["x"] == "" && geometry.UnitOf(systemOf(t)) != "ft", 0
	swapped := onEarth
	for row := range t.Data {
		centre, err := geometry.FromWKT(row.Cell(column))
		if err != nil {
			t.FailAt(row, column, "%v", err)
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
			input.Argument(t.Header.Cell(column))))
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
func coordinateHeader(t *table.Table, role string) string {
	column, found := t.Roles[role]
	if !found {
		column = t.Roles["geometry"]
	}
	return input.Argument(t.Header.Cell(column))
}

// planeUnit returns the unit that the header of the x column names, as "x_km" does, or else that of the declared projection.
func planeUnit(t *table.Table) measure.Unit {
	if column, found := t.Roles["x"]; found {
		return measure.UnitIn(t.Header.Cell(column))
	}
	return measure.ByName[map[string]string{"m": "metres", "ft": "feet"}[geometry.UnitOf(systemOf(t))]]
}

// systemOf returns the coordinate reference system that a table's geometries declare, or "".
func systemOf(t *table.Table) string {
	column := t.Assigned("geometry")
	if column == table.NoColumn || len(t.Sample) == 0 {
		return ""
	}
	return cmp.Or(t.Sheet.System, geometry.SystemOf(t.Sample[0].Cell(column)))
}
