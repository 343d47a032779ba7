// Package report presents results to people: as CSV, a workbook, GeoJSON, a standalone HTML page, or the HTML that the
// dashboard shows for a job. It also writes curves, describes how an input file was read, and writes an instance as a
// matrix.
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

// Report is a result, together with the instance that it answers, a name for the title, and the history of the search.
type Report struct {
	Name     string
	Instance *problem.Instance
	Result   *problem.Result
	History  []Mark
}

// view is the data for the templates in report.html.
type view struct {
	*Report
	Style                     template.CSS
	Verdict, Advice, LeftOver string
	Tone, MapNote             string // the verdict's class in report.css; what the map leaves out
	Undone                    int    // the units that no team can do
	Findings                  []string
	Shortages                 []shortage
	Alternatives              []alternative
	Priced                    bool
	Rows                      []row
	Hidden                    int    // the number of members beyond mostRows, who get no row
	Rest                      string // those members and their tasks as plain text; only on a standalone page
	Unassigned                chips
	Chart, Map                template.HTML
}

// shortage is a sentence about an independent shortage. If that does not name all the tasks and performers, they follow it.
type shortage struct{ Sentence, Tasks, Performers string }

func shortagesOf(whole *problem.Shortage) (all []shortage) {
	sentences := text.Shortages(whole)
	for k, part := range text.ShortageParts(whole) {
		if all = append(all, shortage{Sentence: sentences[k]}); max(len(part.Tasks), len(part.Performers)) > text.ShortageNames {
			all[k].Tasks, all[k].Performers = text.List(part.Tasks, len(part.Tasks)), text.List(part.Performers, len(part.Performers))
		}
	}
	return all
}

// pageWidth and phoneWidth are the widths, in pixels, of the drawings of a standalone page.
const pageWidth, phoneWidth = 860, 320

// forAnyScreen returns a drawing twice, for a wide screen and for a phone, of which report.css shows one. A wide drawing that is
// only shrunk would have letters 4 pixels high.
func forAnyScreen(draw func(width int) template.HTML) template.HTML {
	wide := draw(pageWidth)
	if wide == "" {
		return ""
	}
	return `<div class="wide">` + wide + `</div><div class="narrow">` + draw(phoneWidth) + `</div>`
}

type alternative struct{ Cost, Difference string }

// row is one member's row in the table of who does what.
type row struct {
	problem.Member
	Capacity *int
	Cost     string
	Chips    chips
}

// writePage writes a standalone HTML page, which needs no other file.
func (r *Report) writePage(w io.Writer) error { return r.write(w, "page", pageWidth, true) }

// WriteBody writes the page's content for the dashboard, with drawings of about the given width in pixels.
func (r *Report) WriteBody(w io.Writer, width int) error {
	return r.write(w, "body", min(max(width, 280), 1200), false)
}

// write executes the template with the given name. A standalone page includes the members and tasks beyond mostRows and
// mostChips as folded text, whereas the dashboard only counts them.
func (r *Report) write(w io.Writer, name string, width int, standalone bool) error {
	v := view{Report: r, Style: template.CSS(Style), Verdict: text.Verdict(r.Instance, r.Result), Advice: text.Advice(r.Result), Priced: text.Priced(r.Instance)}
	if r.Result.Shortage != nil {
		v.Shortages = shortagesOf(r.Result.Shortage)
	}
	if v.Tone, v.Undone = string(r.Result.Status), text.Impossible(r.Instance, r.Result); v.Undone > 0 {
		v.Tone = "undone"
	}
	v.Findings, v.LeftOver = text.Findings(r.Instance, r.Result), text.LeftOver(r.Instance, text.Unassigned(r.Result))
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
	if v.Hidden, v.MapNote = len(r.Result.Team)-len(v.Rows), r.mapNote(); standalone {
		v.Chart, v.Map = forAnyScreen(r.chart), forAnyScreen(r.drawMap)
	} else {
		v.Chart, v.Map = r.chart(width), r.drawMap(width)
	}
	return template.Must(template.New("").Parse(markup)).ExecuteTemplate(w, name, v)
}

// Cost returns the team's cost, for the template.
func (v view) Cost() string { return decimal.String(*cmp.Or(v.Result.Cost, v.Result.Objective)) }
