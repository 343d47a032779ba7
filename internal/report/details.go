package report

import (
	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

// Details is what a report knows and its result does not say.
type Details struct {
	Verdict   string   `json:"verdict"`
	Shortages []string `json:"shortages,omitempty"`
	History   []Mark   `json:"history,omitempty"`
	// Values has the "distance" and the "score" of each task of each member, in the result's order.
	Values map[string][]float64 `json:"values,omitempty"`
	// Ends has, in that order too, the member's longitude and latitude or x and y, and then the task's.
	Ends       [][4]float64 `json:"ends,omitempty"`
	Geographic bool         `json:"geographic,omitempty"`
}

// Details returns the report's details. It has ends only if every assigned pair does.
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
