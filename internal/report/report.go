// Package report writes a result for people: as a spreadsheet, a map, a page of its own, or a job's part of the dashboard.
package report

import (
	_ "embed"
	"html/template"
	"io"

	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

// Style is the style sheet of a report. The dashboard builds on it.
//
//go:embed report.css
var Style string

//go:embed report.html
var markup string

// Report is a result with what explains it.
type Report struct {
	Name     string
	Instance *problem.Instance
	Result   *problem.Result
	History  []Mark
}

// view is what the template shows.
type view struct {
	*Report
	Style           template.CSS
	Verdict, Advice string
	Shortages       []string
	Priced          bool
	Rows            []row
	Hidden          int // rows that are left out
	Chart, Map      template.HTML
}

type row struct {
	problem.Member
	Capacity *int
	Cost     string
}

// writePage writes a page that needs no other file.
func (r *Report) writePage(w io.Writer) error { return r.write(w, "page", 860, len(r.Result.Team)) }

// WriteBody writes the page's content for the dashboard, with drawings of about the given width in pixels.
func (r *Report) WriteBody(w io.Writer, width int) error {
	const mostRows = 300
	return r.write(w, "body", min(max(width, 280), 1200), mostRows)
}

func (r *Report) write(w io.Writer, name string, width, mostRows int) error {
	v := view{Report: r, Style: template.CSS(Style), Verdict: text.Verdict(r.Instance, r.Result), Advice: r.Result.Hint, Priced: text.Priced(r.Instance)}
	if r.Result.Shortage != nil {
		v.Shortages, v.Advice = text.Shortages(r.Result.Shortage), text.ShortageAdvice
	}
	performers := r.performers()
	for _, m := range r.Result.Team[:min(mostRows, len(r.Result.Team))] {
		v.Rows = append(v.Rows, row{m, performers[m.Performer].Capacity, decimal.String(performers[m.Performer].Price())})
	}
	v.Hidden, v.Chart, v.Map = len(r.Result.Team)-len(v.Rows), r.chart(width), r.drawMap(width)
	return template.Must(template.New("").Parse(markup)).ExecuteTemplate(w, name, v)
}
