package report

import (
	"fmt"
	"html"
	"html/template"
	"math"
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"

	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

const mostPlaces = 100_000 // on a map

// mapNote says what the map leaves out, or why there is none although some tasks have places.
func (r *Report) mapNote() string {
	var placeless []string
	for _, t := range r.Instance.Tasks {
		if t.Place == nil {
			placeless = append(placeless, t.Name)
		}
	}
	switch placed := len(r.Instance.Tasks) - len(placeless); {
	case placed > mostPlaces:
		return fmt.Sprintf("There is no map of over %d places.", mostPlaces)
	case placed > 0 && len(placeless) > 0:
		return fmt.Sprintf("The map leaves out %s without coordinates: %s.", text.Count(len(placeless), "task"), text.List(placeless, 12))
	}
	return ""
}

// drawMap returns an SVG map with a line from each member to each of its tasks. It returns "" if no task has a place, or if
// too many have. Each layer is a single path, which keeps a map of many thousand places small. A dot is a segment of
// length 0 with round caps.
func (r *Report) drawMap(width int) template.HTML {
	const margin, barRoom = 10.0, 24.0
	places, performers := r.taskPlaces(), r.performers()
	if len(places) == 0 || len(places) > mostPlaces {
		return ""
	}
	var shown []*problem.Place
	for _, t := range r.Instance.Tasks {
		if t.Place != nil {
			shown = append(shown, t.Place)
		}
	}
	for _, m := range r.Result.Team {
		if p := performers[m.Performer].Place; p != nil {
			shown = append(shown, p)
		}
	}
	project, height, scale := projection(shown, float64(width)-2*margin)
	at := func(p *problem.Place) string {
		x, y := project(p)
		return fmt.Sprintf("%.1f %.1f", x+margin, y+margin)
	}
	isShort := map[string]bool{}
	if r.Result.Shortage != nil {
		for _, task := range r.Result.Shortage.Tasks {
			isShort[task] = true
		}
	}
	var lines, tasks, short, members strings.Builder
	r.assignment(func(performer, task string, _ int) {
		switch {
		case places[task] == nil:
		case performer == "" && (r.Result.Shortage == nil || isShort[task]):
			fmt.Fprintf(&short, "M%sh0", at(places[task]))
		default:
			if fmt.Fprintf(&tasks, "M%sh0", at(places[task])); performer != "" && performers[performer].Place != nil {
				fmt.Fprintf(&lines, "M%sL%s", at(performers[performer].Place), at(places[task]))
			}
		}
	})
	for _, p := range shown[len(places):] {
		fmt.Fprintf(&members, "M%sh0", at(p))
	}
	size := min(1, max(0.25, math.Sqrt(float64(width)/float64(len(places)))/1.5))
	layer := func(path *strings.Builder, colour string, thickness, opacity float64) string {
		return fmt.Sprintf(`<path d="%s" style="stroke:%s" stroke-width="%.1f" opacity="%.2f"/>`, path, colour, thickness*size, opacity)
	}
	return template.HTML(fmt.Sprintf(`<svg viewBox="0 0 %d %.0f" fill="none" stroke-linecap="round">%s</svg>`, width, height+2*margin+barRoom,
		layer(&lines, "var(--team)", 1.2, 0.5)+layer(&tasks, "var(--muted)", 4.5, 0.9)+layer(&members, "var(--card)", 11, 1)+
			layer(&members, "var(--team)", 8.5, 1)+layer(&short, "#e5484d", 8, 1)+r.nameMembers(project, margin, float64(width))+
			scaleBar(scale, shown[0].Geographic, r.Instance.Unit, margin, height+2*margin+barRoom/2, float64(width))))
}

// projection fits places into a width in pixels, with north up. It returns the function that gives a place's pixel, the
// height of the map, and the scale in pixels for a unit of y. On the earth, a degree of longitude is drawn with the length
// that it has at the map's middle latitude.
func projection(places []*problem.Place, width float64) (project func(*problem.Place) (x, y float64), height, scale float64) {
	east := func(p *problem.Place) float64 {
		if p.Geographic { // longitudes count from the first place, so that the date line does not split the map
			return math.Remainder(p.X-places[0].X, 360)
		}
		return p.X
	}
	left, right, bottom, top := math.Inf(1), math.Inf(-1), math.Inf(1), math.Inf(-1)
	for _, p := range places {
		left, right, bottom, top = min(left, east(p)), max(right, east(p)), min(bottom, p.Y), max(top, p.Y)
	}
	stretch := 1.0
	if places[0].Geographic {
		stretch = math.Cos((top + bottom) / 2 * math.Pi / 180)
	}
	scale = min(width/max((right-left)*stretch, 1e-9), 0.7*width/max(top-bottom, 1e-9))
	return func(p *problem.Place) (x, y float64) {
		return width/2 + (east(p)-(left+right)/2)*stretch*scale, (top - p.Y) * scale
	}, (top - bottom) * scale, scale
}

// nameMembers returns SVG text that puts each member's name to the right of it or, failing that, to the left. A name is left
// out if on both sides it would overlap another or leave the map.
func (r *Report) nameMembers(project func(*problem.Place) (x, y float64), margin, width float64) string {
	const mostNames, longest, letter, line, gap = 300, 24, 6.5, 12.0, 7.0
	type box struct{ left, right, y float64 }
	var taken []box
	var svg strings.Builder
	performers := r.performers()
	for k := 0; k < len(r.Result.Team) && len(taken) < mostNames; k++ {
		p := performers[r.Result.Team[k].Performer]
		if p.Place == nil {
			continue
		}
		name := runewidth.Truncate(text.Safe(p.Name), longest, "…")
		x, y := project(p.Place)
		length := letter * float64(runewidth.StringWidth(name))
		for _, left := range []float64{x + margin + gap, x + margin - gap - length} {
			b := box{left, left + length, y + margin}
			if b.left >= 0 && b.right <= width && !slices.ContainsFunc(taken, func(o box) bool { return o.left < b.right && b.left < o.right && math.Abs(o.y-b.y) < line }) {
				fmt.Fprintf(&svg, `<text class="name" x="%.1f" y="%.1f">%s</text>`, b.left, b.y+line/3, html.EscapeString(name))
				taken = append(taken, b)
				break
			}
		}
	}
	return svg.String()
}

// scaleBar draws a bar at (x, y) whose length is 1, 2 or 5 times a power of ten, and at most a fifth of the width. scale is
// in pixels for a unit of y.
func scaleBar(scale float64, geographic bool, unit string, x, y, width float64) string {
	if geographic {
		scale, unit = scale/(problem.Place{Geographic: true}).Distance(problem.Place{Y: 1}), "m"
	}
	most := width / 5 / scale
	length := math.Pow10(int(math.Floor(math.Log10(most))))
	for _, times := range []float64{5, 2, 1} {
		if length*times <= most {
			length *= times
			break
		}
	}
	label := text.Distance(length, unit)
	if unit == "m" && length >= 1000 {
		label = text.Distance(length/1000, "km")
	}
	return fmt.Sprintf(`<path class="scale" d="M%.1f %.1fv4h%.1fv-4" style="stroke:var(--muted)" stroke-width="1.5"/><text class="name" x="%.1f" y="%.1f">%s</text>`,
		x, y-2, length*scale, x+length*scale+6, y+3, html.EscapeString(label))
}
