package tableread

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/muster/muster/format/internal/builder"
	"github.com/muster/muster/format/internal/geometry"
	"github.com/muster/muster/format/internal/heading"
	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/measure"
	"github.com/muster/muster/format/internal/shape"
	"github.com/muster/muster/format/internal/sheet"
	"github.com/muster/muster/format/internal/suspect"
	"github.com/muster/muster/format/internal/table"
	"github.com/muster/muster/internal/spatial"
	"github.com/muster/muster/problem"
)

// readPoints reads a row for each place. Each is a task, and a performer too unless there is a table of sites.
func (r *reader) readPoints(t *table.Table) {
	r.readPlaces(t, true, t.Sites == nil)
	r.readSide(t, "sites", func(sites *table.Table) {
		if r.readPlaces(sites, false, true); planeUnit(sites).Size != planeUnit(t).Size && planeUnit(sites).Size*planeUnit(t).Size > 0 {
			sites.Fail(errors.New("its coordinates are in another unit than the main table's; give both the same"))
		} else if ours, theirs := systemOf(t), systemOf(sites); ours != "" && theirs != "" && geometry.CodeOf(ours) != geometry.CodeOf(theirs) && len(r.Tasks) > 0 && !r.Tasks[0].Place.Geographic {
			sites.Assume("", "The coordinates are in %q, and are measured against the main table's in %q as they are. Save both in one system.", input.Excerpt(theirs), input.Excerpt(ours))
		}
	})
	if t.Radius == "" {
		t.Fail(errors.New("this is a table of places; say how far a site reaches, as in --radius 5km"))
	}
	if t.Failure() != nil || len(r.Tasks) == 0 {
		return
	}
	onEarth := r.Tasks[0].Place.Geographic
	r.radius = r.placeRadius(t)
	if slices.ContainsFunc(r.Performers, func(p problem.Performer) bool { return p.Place.Geographic != onEarth }) {
		t.Fail(errors.New("one of the tables has lat and lon, and the other x and y; give both the same kind"))
	}
	if r.AllPairs = t.KeepsEveryPair(); r.AllPairs {
		return
	}
	r.pairWithin(t, r.radius.Limit)
	if system := systemOf(t); r.radius.Guessed && system != "" {
		t.Assume("--radius NUMBER", "The unit of the projection %q is not known, so the coordinates are taken for metres. A radius without a unit is in their own unit.", input.Excerpt(system))
	} else {
		r.radius.CheckGuess(t.Options, &t.Log, t.Header.Cell(t.Assigned("x")), slices.ContainsFunc(r.Mentions, func(m []builder.Mention) bool { return len(m) < len(r.Tasks) }))
	}
}

// pairWithin records each pair of a site and a place that are within the radius of each other. It builds a spatial index of
// whichever are fewer, and first estimates the number of pairs from about 100 searches, so as to refuse too many early.
func (r *reader) pairWithin(t *table.Table, radius float64) {
	sites, places := make([]problem.Place, len(r.Performers)), make([]problem.Place, len(r.Tasks))
	for i, p := range r.Performers {
		sites[i] = *p.Place
	}
	for j, task := range r.Tasks {
		places[j] = *task.Place
	}
	centres, others, bySite := sites, places, len(sites) >= len(places) || len(sites) == 0
	if !bySite {
		centres, others = places, sites
	}
	index, mostPairs, step := spatial.NewIndex(others), t.ByteLimit()/16, 1+len(centres)/100
	var estimate, pairs int64
	for k := 0; k < len(centres) && estimate <= mostPairs; k += step {
		estimate += int64(step * len(index.Within(centres[k], radius)))
	}
	for k, centre := range centres {
		if max(estimate, pairs) > mostPairs {
			t.Fail(fmt.Errorf("this radius makes over %d pairs of a site and a place; use a smaller one, or fewer --sites", mostPairs))
		}
		if t.Err != nil {
			return
		}
		within := index.Within(centre, radius)
		if pairs += int64(len(within)); bySite {
			r.Mentions[k] = make([]builder.Mention, 0, len(within))
		}
		for _, other := range within {
			i, j := k, other
			if !bySite {
				i, j = other, k
			}
			r.AddMention(i, j, true, sites[i].Distance(places[j]), sheet.Row{})
		}
	}
}

// placeRadius returns the radius for a table of places: in metres for latitude and longitude, and otherwise in the unit of x
// and y.
func (r *reader) placeRadius(t *table.Table) measure.Radius {
	radius, given := measure.ParseRadius(t.Options, &t.Log)
	if given.IsTime {
		t.Fail(fmt.Errorf("--radius %s is a time, and places have only lengths between them; give a length such as 5km, or a table of travel times", t.Radius))
	}
	if !r.Tasks[0].Place.Geographic {
		converted := measure.ConvertRadius(t.Options, &t.Log, planeUnit(t), "")
		r.refuseDegrees(t, converted.Limit, given)
		return converted
	}
	if t.KeepsEveryPair() {
		t.Note("every pair kept, over the earth")
		return measure.Radius{Limit: radius, Symbol: "m", Description: "great circles, in metres"}
	}
	if given.Size == 0 {
		t.Fail(fmt.Errorf("with lat and lon the radius needs a unit, as in --radius %skm or --radius %[1]sm; if the places lie on a plane, give --columns x=%s,y=%s",
			t.Radius, coordinateHeader(t, "lon"), coordinateHeader(t, "lat")))
	}
	t.Note("within %s over the earth", t.Radius)
	return measure.Radius{Limit: radius * given.Size, Symbol: "m", Description: "great circles, within " + t.Radius}
}

// refuseDegrees fails if x and y seem to be degrees: all are in the range of longitude and latitude, and the radius is far
// too large for how close together they lie.
func (r *reader) refuseDegrees(t *table.Table, radius float64, given measure.Unit) {
	first, extent, whole := *r.Tasks[0].Place, 0.0, true
	for _, task := range r.Tasks {
		x, y := math.Abs(task.Place.X), math.Abs(task.Place.Y)
		if max(x, y) > 360 || min(x, y) > 90 {
			return
		}
		extent, whole = max(extent, math.Hypot(task.Place.X-first.X, task.Place.Y-first.Y)), whole && x == math.Trunc(x) && y == math.Trunc(y)
	}
	if t.KeepsEveryPair() { // there is no radius, so compare the extent with the distance from the origin
		radius = math.Hypot(first.X, first.Y)
	}
	_, named := t.Columns["x"]
	if given.Size > 0 && planeUnit(t).Size == 0 && (radius >= 100 || radius >= extent && !whole && !named) || !named && !whole && extent > 0 && radius >= 10*extent && given.Size == 0 {
		t.Fail(fmt.Errorf("the coordinates look like degrees. If they are, give --columns lon=%s,lat=%s and a radius with a unit, or min; "+
			"if they lie on a plane, give --columns x=%[1]s,y=%[2]s and a radius without one", coordinateHeader(t, "x"), coordinateHeader(t, "y")))
	}
}

// readPlaces reads a row for each place, and adds it as a task, as a performer, or as both.
func (r *reader) readPlaces(t *table.Table, asTasks, asPerformers bool) {
	read := coordinates(t)
	describePerformer, describeTask := func(*problem.Performer, sheet.Row) {}, func(*problem.Task, sheet.Row) {}
	var hints []heading.Hint
	if asPerformers {
		describePerformer, hints = builder.PerformerColumns(t), heading.PerformerHints
	}
	if asTasks {
		describeTask, hints = r.TaskColumns(t, true), slices.Concat(hints, heading.TaskHints, builder.WeightHints(t))
	}
	column, count := shape.TakePlaceNames(t), 0
	table.NoteUnused(t, hints)
	r.describes(t, suspect.Subject{Performers: asPerformers, Tasks: asTasks})
	for row := range t.Data {
		t.CheckWidth(row)
		name, place := row.Cell(column), read(row)
		if count++; column == table.NoColumn {
			name = strconv.Itoa(count)
		}
		if asTasks {
			task := &r.Tasks[r.AddTask(t, row, column, name)]
			task.Place = builder.Merge(t, row, column, name, "place", task.Place, place)
			describeTask(task, row)
		}
		if asPerformers {
			p := &r.Performers[r.AddPerformer(t, row, column, name)]
			p.Place = builder.Merge(t, row, column, name, "place", p.Place, place)
			describePerformer(p, row)
		}
	}
}
