package format

import (
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/muster/muster/format/internal/sheet"
	"github.com/muster/muster/format/internal/spatial"
	"github.com/muster/muster/problem"
)

// readPoints reads a row for each place. Each is a task, and a performer too unless there is a table of sites.
func (b *builder) readPoints(t *table) {
	b.readPlaces(t, true, t.Sites == nil)
	b.readSide(t, "--sites", t.Sites, func(sites *table) { b.readPlaces(sites, false, true) })
	if t.Radius == "" {
		t.fail(errors.New("this is a table of places; say how far a site reaches, as in --radius 5km"))
	}
	if t.failure() != nil || len(b.Tasks) == 0 {
		return
	}
	radius, onEarth := b.reach(t)
	places := make([]problem.Place, len(b.Tasks))
	for j, task := range b.Tasks {
		places[j] = *task.Place
	}
	index, mostPairs, step := spatial.NewIndex(places), t.limit()/16, 1+len(b.Performers)/100
	var estimate, pairs int64
	for i := 0; i < len(b.Performers) && estimate <= mostPairs; i += step {
		estimate += int64(step * len(index.Within(*b.Performers[i].Place, radius)))
	}
	for i, p := range b.Performers {
		if p.Place.Geographic != onEarth {
			t.fail(errors.New("one of the tables has lat and lon, and the other x and y; give both the same kind"))
		} else if max(estimate, pairs) > mostPairs {
			t.fail(fmt.Errorf("this radius makes over %d pairs of a site and a place; use a smaller one, or fewer --sites", mostPairs))
		}
		if t.err != nil {
			return
		}
		for _, j := range index.Within(*p.Place, radius) {
			b.mention(i, j, true, sheet.Row{})
		}
		pairs += int64(len(b.mentions[i]))
	}
}

// reach returns the radius: in metres on the earth, and otherwise in the coordinates' unit.
func (b *builder) reach(t *table) (radius float64, onEarth bool) {
	if !b.Tasks[0].Place.Geographic {
		return t.radiusIn(t.header.Cell(t.roles["x"])), false
	}
	radius, unit := t.parseRadius()
	if unit == 0 {
		t.fail(fmt.Errorf("with lat and lon the radius needs a unit, as in --radius %skm or --radius %[1]sm", t.Radius))
	}
	t.note("within %s over the earth", t.Radius)
	return radius * unit, true
}

func (b *builder) readPlaces(t *table, asTasks, asPerformers bool) {
	read := t.coordinates()
	describePerformer, describeTask := func(*problem.Performer, sheet.Row) {}, func(*problem.Task, sheet.Row) {}
	if asPerformers {
		describePerformer = t.performerColumns()
	}
	if asTasks {
		describeTask = t.taskColumns()
	}
	column, count := t.placeNames(), 0
	t.noteUnused()
	for row := range t.data {
		t.needWidth(row)
		name, place := row.Cell(column), read(row)
		if count++; column == noColumn {
			name = strconv.Itoa(count)
		}
		if asTasks {
			task := &b.Tasks[b.task(t, row, column, name)]
			task.Place = settle(t, row, column, name, "place", task.Place, place)
			describeTask(task, row)
		}
		if asPerformers {
			p := &b.Performers[b.performer(t, row, column, name)]
			p.Place = settle(t, row, column, name, "place", p.Place, place)
			describePerformer(p, row)
		}
	}
}

// placeNames returns the column of names, or else the first that has words. Without one, places are numbered.
func (t *table) placeNames() int {
	if column := t.takeNames(false, "performer", "task"); column != noColumn {
		return column
	}
	for _, column := range t.freeColumns() {
		if _, given := t.Columns["name"]; !given && t.anyCell(column, func(cell string) bool { return !looksNumeric(cell) }) {
			return t.assign("name", column)
		}
	}
	t.note("named by their order")
	return noColumn
}

// coordinates takes the columns of lat and lon, or of x and y, and returns what reads a row's place.
func (t *table) coordinates() func(sheet.Row) problem.Place {
	if _, planar := t.Columns["x"]; planar || t.find("lat") == noColumn || t.find("lon") == noColumn {
		x, y := t.take("x"), t.take("y")
		if x == noColumn || y == noColumn {
			t.fail(fmt.Errorf("which of %s are the coordinates? Name them with --columns lat=HEADER,lon=HEADER or x=HEADER,y=HEADER", t.headers()))
		}
		return func(row sheet.Row) problem.Place {
			return problem.Place{X: t.number(row, x, "x"), Y: t.number(row, y, "y")}
		}
	}
	lat, lon := t.take("lat"), t.take("lon")
	return func(row sheet.Row) problem.Place {
		p := problem.Place{X: t.number(row, lon, "longitude"), Y: t.number(row, lat, "latitude"), Geographic: true}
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
