package report

import (
	"io"

	"github.com/muster/muster/format"
	"github.com/muster/muster/problem"
)

// Format is a way to write a report.
type Format struct {
	MediaType string
	Write     func(*Report, io.Writer) error
	// Check returns an error if the format cannot hold a result of the instance. Call it before the search, so that no
	// search is wasted.
	Check func(*problem.Instance) error
}

// FormatNames lists the keys of Formats for a message.
const FormatNames = "json, txt, csv, xlsx, html or geojson"

// Formats holds the formats by their files' extension.
var Formats = map[string]Format{
	"json":    {"application/json", func(r *Report, w io.Writer) error { return format.WriteResult(w, r.Result) }, always},
	"txt":     {"text/plain; charset=utf-8", func(r *Report, w io.Writer) error { return format.WriteText(w, r.Instance, r.Result) }, always},
	"csv":     {"text/csv; charset=utf-8", (*Report).writeCSV, always},
	"xlsx":    {"application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", (*Report).writeXLSX, always},
	"html":    {"text/html; charset=utf-8", (*Report).writePage, always},
	"geojson": {"application/geo+json", (*Report).writeGeoJSON, needLatLon},
}

func always(*problem.Instance) error { return nil }

func (r *Report) performers() map[string]*problem.Performer {
	byName := make(map[string]*problem.Performer, len(r.Instance.Performers))
	for i, p := range r.Instance.Performers {
		byName[p.Name] = &r.Instance.Performers[i]
	}
	return byName
}

func (r *Report) taskPlaces() map[string]*problem.Place {
	places := map[string]*problem.Place{}
	for _, t := range r.Instance.Tasks {
		if t.Place != nil {
			places[t.Name] = t.Place
		}
	}
	return places
}
