// Package report writes a result for people: as a spreadsheet, a map, a page of its own, or a job's part of the dashboard.
package report

import (
	"cmp"
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"maps"
	"slices"
	"strings"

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
	Style                     template.CSS
	Verdict, Advice, LeftOver string
	Shortages, Findings       []string
	Alternatives              []alternative
	Priced                    bool
	Rows                      []row
	Hidden                    int    // rows that are folded or left out
	Rest                      string // those rows, as text
	Unassigned                chips
	Chart, Map                template.HTML
}

type alternative struct{ Cost, Difference string }

type row struct {
	problem.Member
	Capacity *int
	Cost     string
	Chips    chips
}

// writePage writes a page that needs no other file.
func (r *Report) writePage(w io.Writer) error { return r.write(w, "page", 860, true) }

// WriteBody writes the page's content for the dashboard, with drawings of about the given width in pixels.
func (r *Report) WriteBody(w io.Writer, width int) error {
	return r.write(w, "body", min(max(width, 280), 1200), false)
}

func (r *Report) write(w io.Writer, name string, width int, standalone bool) error {
	v := view{Report: r, Style: template.CSS(Style), Verdict: text.Verdict(r.Instance, r.Result), Advice: text.Advice(r.Result), Priced: text.Priced(r.Instance)}
	if r.Result.Shortage != nil {
		v.Shortages = text.Shortages(r.Result.Shortage)
	}
	left := 0
	for _, units := range r.Result.Unassigned {
		left += units
	}
	v.Findings, v.LeftOver = text.Findings(r.Instance, r.Result), text.LeftOver(r.Instance, left)
	for _, a := range r.Result.Alternatives {
		v.Alternatives = append(v.Alternatives, alternative{decimal.String(a.Cost), text.Difference(r.Result.Performers(), a.Performers)})
	}
	performers, shown := r.performers(), r.Result.Team[:min(mostRows, len(r.Result.Team))]
	for _, m := range shown {
		p := performers[m.Performer]
		v.Rows = append(v.Rows, row{m, p.Capacity, decimal.String(p.Price()), newChips(m.Tasks, m.Units, mostChips/len(shown), standalone)})
	}
	var rest strings.Builder
	for k := len(shown); standalone && k < len(r.Result.Team); k++ {
		m := r.Result.Team[k]
		fmt.Fprintf(&rest, "%s: %s\n", m.Performer, cmp.Or(newChips(m.Tasks, m.Units, 0, true).Rest, "idle"))
	}
	several := maps.Clone(r.Result.Unassigned)
	maps.DeleteFunc(several, func(_ string, units int) bool { return units == 1 })
	v.Rest, v.Unassigned = rest.String(), newChips(slices.Sorted(maps.Keys(r.Result.Unassigned)), several, mostChips, standalone)
	v.Hidden, v.Chart, v.Map = len(r.Result.Team)-len(v.Rows), r.chart(width), r.drawMap(width)
	return template.Must(template.New("").Parse(markup)).ExecuteTemplate(w, name, v)
}
