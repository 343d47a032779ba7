package report

import (
	"encoding/json"
	"errors"
	"io"
	"math"
	"slices"

	"github.com/muster/muster/problem"
)

func needLatLon(in *problem.Instance) error {
	if slices.ContainsFunc(in.Tasks, func(t problem.Task) bool { return t.Place == nil || !t.Place.Geographic }) {
		return errors.New("GeoJSON needs places with lat and lon; write .html or .csv for this instance")
	}
	return nil
}

// line returns the GeoJSON geometry of a line between two points, each a longitude and a latitude. The line goes the short
// way round the earth. If it crosses the antimeridian it is cut in two there, as RFC 7946 asks.
func line(from, to [2]float64) (shape string, coordinates any) {
	if math.Abs(to[0]-from[0]) <= 180 {
		return "LineString", [][2]float64{from, to}
	}
	edge, latitude := math.Copysign(180, from[0]), from[1]
	if span := to[0] + 2*edge - from[0]; span != 0 {
		latitude += (to[1] - from[1]) * (edge - from[0]) / span
	}
	return "MultiLineString", [][][2]float64{{from, {edge, latitude}}, {{-edge, latitude}, to}}
}

// writeGeoJSON writes a point for each member and each task, and a line for each assigned pair. Each feature's property
// "kind" is "member", "task" or "assignment".
func (r *Report) writeGeoJSON(w io.Writer) error {
	type object = map[string]any
	features := []object{}
	add := func(shape string, coordinates any, properties object) {
		features = append(features, object{"type": "Feature", "geometry": object{"type": shape, "coordinates": coordinates}, "properties": properties})
	}
	at := func(p *problem.Place) [2]float64 { return [2]float64{p.X, p.Y} }
	performers, places, servedBy := r.performers(), r.taskPlaces(), map[string][]string{}
	for _, m := range r.Result.Team {
		if p := performers[m.Performer]; p.Place != nil {
			add("Point", at(p.Place), object{"kind": "member", "name": p.Name, "load": m.Load(), "capacity": p.Capacity})
		}
	}
	headers, valuesOf := r.values()
	r.assignment(func(performer, task string, units int) {
		if performer == "" || task == "" {
			return
		}
		servedBy[task] = append(servedBy[task], performer)
		if from := performers[performer].Place; from != nil && *from != *places[task] {
			shape, coordinates := line(at(from), at(places[task]))
			properties := object{"kind": "assignment", "performer": performer, "task": task, "units": units}
			for k, value := range valuesOf(performer, task) {
				properties[headers[k]] = value
			}
			add(shape, coordinates, properties)
		}
	})
	for _, t := range r.Instance.Tasks {
		add("Point", at(t.Place), object{"kind": "task", "name": t.Name, "performers": append([]string{}, servedBy[t.Name]...)})
	}
	return json.NewEncoder(w).Encode(object{"type": "FeatureCollection", "features": features})
}
