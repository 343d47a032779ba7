package report

import (
	"html/template"
	"image/color"
	"math"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/problem"
)

// Mark is a point in a search's history: the best team's objective and the lower bound, after so many seconds.
type Mark struct{ Seconds, Objective, LowerBound float64 }

// These colours are legible on both a light and a dark page. report.css repeats the first two for the legend.
var (
	teamColour  = color.NRGBA{0x5b, 0x6c, 0xf0, 0xff}
	boundColour = color.NRGBA{0x14, 0xa3, 0x7f, 0xff}
	grey        = color.NRGBA{0x7d, 0x85, 0x96, 0xff}
)

func faint(c color.NRGBA, alpha uint8) color.NRGBA { return color.NRGBA{c.R, c.G, c.B, alpha} }

// chart draws the best objective and the lower bound over time. It returns "" if there is no team, if neither value ever
// changed, or if the proof took almost no time. Most changes come early, so the x axis is the square root of the time.
func (r *Report) chart(width int) template.HTML {
	const shortestCharted = 0.2 // seconds
	if r.Result.Objective == nil || r.Result.Status == problem.Optimal && r.Result.Stats.Seconds < shortestCharted ||
		!slices.ContainsFunc(r.History, func(m Mark) bool { return m.Objective != *r.Result.Objective || m.LowerBound != r.Result.LowerBound }) {
		return ""
	}
	end := max(r.Result.Stats.Seconds, r.History[len(r.History)-1].Seconds, 0.001)
	var team, bound plotter.XYs
	for _, m := range append(slices.Clip(r.History), Mark{end, *r.Result.Objective, r.Result.LowerBound}) {
		x := math.Sqrt(m.Seconds)
		if last := len(team) - 1; last >= 0 {
			team, bound = append(team, plotter.XY{X: x, Y: team[last].Y}), append(bound, plotter.XY{X: x, Y: bound[last].Y})
		}
		team, bound = append(team, plotter.XY{X: x, Y: m.Objective}), append(bound, plotter.XY{X: x, Y: m.LowerBound})
	}
	outline := slices.Clone(bound)
	slices.Reverse(outline)
	p, grid := newPlot(), plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = nil, faint(grey, 0x50)
	p.Add(grid, &plotter.Polygon{XYs: []plotter.XYs{append(outline, team...)}, Color: faint(teamColour, 0x1c)},
		&plotter.Line{XYs: bound, LineStyle: draw.LineStyle{Color: boundColour, Width: 1.8}},
		&plotter.Line{XYs: team, LineStyle: draw.LineStyle{Color: teamColour, Width: 1.8}})
	margin := 0.08 * max(p.Y.Max-p.Y.Min, p.Y.Max/20, 1e-3)
	p.X.Min, p.Y.Min, p.Y.Max = 0, max(0, p.Y.Min-margin), p.Y.Max+margin
	p.X.Tick.Marker, p.Y.Tick.Marker = timeTicks(end, width), plot.TickerFunc(valueTicks)
	return render(p, width, 230)
}

// timeTicks returns ticks at round durations for the square-root time axis, far enough apart for their labels.
func timeTicks(end float64, width int) (ticks plot.ConstantTicks) {
	ticks = append(ticks, plot.Tick{Label: "0"})
	for _, seconds := range []float64{0.001, 0.01, 0.1, 0.5, 1, 2, 5, 10, 30, 60, 120, 300, 600, 1800, 3600, 7200, 4 * 3600, 8 * 3600, 86400, 3 * 86400, 7 * 86400} {
		const leastPixels = 56
		x := math.Sqrt(seconds)
		if seconds <= end && (x-ticks[len(ticks)-1].Value)/math.Sqrt(end)*float64(width) > leastPixels {
			label := strings.NewReplacer("h0m0s", "h", "m0s", "m").Replace(time.Duration(seconds * float64(time.Second)).String())
			ticks = append(ticks, plot.Tick{Value: x, Label: label})
		}
	}
	return ticks
}

func valueTicks(low, high float64) (ticks []plot.Tick) {
	for _, tick := range (plot.DefaultTicks{}).Ticks(low, high) {
		if !tick.IsMinor() {
			ticks = append(ticks, plot.Tick{Value: tick.Value, Label: decimal.String(math.Round(tick.Value*1e6) / 1e6)})
		}
	}
	return ticks
}

func newPlot() *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Color, axis.Tick.Color, axis.Tick.Label.Color = faint(grey, 0x80), faint(grey, 0x80), grey
		axis.Tick.Label.Font, axis.Tick.Length, axis.Padding = font.Font{Typeface: "Liberation", Variant: "Sans", Size: 9}, 3, 0
	}
	return p
}

// render returns a plot as inline SVG. It is safe to use as HTML because no text from a user goes into a plot.
func render(p *plot.Plot, width, height int) template.HTML {
	const pointsPerPixel = 0.75
	canvas := vgsvg.New(vg.Length(width)*pointsPerPixel, vg.Length(height)*pointsPerPixel)
	p.Draw(draw.Crop(draw.New(canvas), 2, -4, 2, -4))
	var svg strings.Builder
	_, _ = canvas.WriteTo(&svg)                        // a Builder never fails
	_, element, _ := strings.Cut(svg.String(), "<svg") // without the XML declaration
	return template.HTML("<svg" + element)
}
