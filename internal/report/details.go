package report

import (
	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

// Details holds what a report adds to its result, for programs that present the result themselves.
type Details struct {
	Verdict   string   `json:"verdict"`
	Shortages []string `json:"shortages,omitempty"`
	History   []Mark   `json:"history,omitempty"`
	// Values has a list under "distance" and one under "score", if the instance has such values. Each list has an entry for
	// each assigned pair, in the order of the result's members and of each member's tasks.
	Values map[string][]float64 `json:"values,omitempty"`
	// Ends has the places of each assigned pair, in the same order as Values: the member's x and y, and then the task's. If
	// Geographic is set, x is the longitude and y the latitude.
	Ends       [][4]float64 `json:"ends,omitempty"`
	Geographic bool         `json:"geographic,omitempty"`
}

// Details returns the report's details. Ends is set only if both sides of every assigned pair have a place, and all those
// places are of one kind.
func (r *Report) Details() Details {
	d := Details{Verdict: text.Verdict(r.Instance, r.Result), History: r.History, Values: map[string][]float64{}}
	if r.Result.Shortage != nil {
		d.Shortages = text.Shortages(r.Result.Shortage)
	}
	headers, valuesOf := r.values()
	for _, m := range r.Result.Team {
		for _, task := range m.Tasks {
			for k, value := range valuesOf(m.Performer, task) {
				d.Values[headers[k]] = append(d.Values[headers[k]], value)
			}
		}
	}
	if places := r.taskPlaces(); len(places) > 0 {
		d.Ends, d.Geographic = r.ends(places)
	}
	return d
}

func (r *Report) ends(places map[string]*problem.Place) (ends [][4]float64, geographic bool) {
	performers := r.performers()
	for _, m := range r.Result.Team {
		for _, task := range m.Tasks {
			from, to := performers[m.Performer].Place, places[task]
			if from == nil || to == nil || from.Geographic != to.Geographic || len(ends) > 0 && to.Geographic != geographic {
				return nil, false
			}
			ends, geographic = append(ends, [4]float64{from.X, from.Y, to.X, to.Y}), to.Geographic
		}
	}
	return ends, geographic
}
