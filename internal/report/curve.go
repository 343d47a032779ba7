package report

import (
	"cmp"
	"encoding/json"
	"fmt"
	"html/template"
	"io"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

// CurveReport is a curve, together with its instance and a name for the title.
type CurveReport struct {
	Name     string
	Instance *problem.Instance
	Curve    *problem.Curve
}

// CurveFormatNames lists the keys of CurveFormats for a message.
const CurveFormatNames = "json, txt, csv or html"

// CurveFormats holds the ways to write a curve, by their files' extension.
var CurveFormats = map[string]func(*CurveReport, io.Writer) error{
	"json": (*CurveReport).writeJSON, "txt": (*CurveReport).writeText, "csv": (*CurveReport).writeCSV, "html": (*CurveReport).writePage,
}

func (c *CurveReport) writeJSON(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(c.Curve)
}

// plotted returns a function that turns an objective into the figure that is shown. A radius stays as it is, and an undone
// weight becomes the percentage of the weight that is done.
func (c *CurveReport) plotted() func(objective float64) float64 {
	if c.Curve.Minimised == problem.Radius {
		return func(radius float64) float64 { return radius }
	}
	total := cmp.Or(problem.FiguresOf(c.Instance, &problem.Result{}).Weight, 1)
	return func(undone float64) float64 { return 100 * (1 - undone/total) }
}

func (c *CurveReport) verdict() string {
	if c.Curve.StopReason == problem.StopProved {
		return "Every row is proved."
	}
	return fmt.Sprintf("Not every size is proved: %s.", text.WhyStopped(c.Curve.StopReason))
}

func (c *CurveReport) table() (header []string, rows [][]string) {
	const namesShown = 8
	plotted := c.plotted()
	cells := func(objective float64) []string {
		return []string{text.Percent(plotted(objective) / 100), decimal.String(objective)}
	}
	if header = []string{"Size", "Work done", "Undone", "Status", "Team"}; c.Curve.Minimised == problem.Radius {
		header, cells = []string{"Size", "Radius", "Status", "Team"}, func(radius float64) []string { return []string{text.Distance(radius, c.Instance.Unit)} }
	}
	for _, p := range c.Curve.Points {
		figures, status := slices.Repeat([]string{"–"}, len(header)-3), string(p.Status)
		if p.Objective != nil {
			figures = cells(*p.Objective)
		}
		if p.Status == problem.Feasible {
			status = "at best " + cells(p.LowerBound)[0]
		}
		rows = append(rows, slices.Concat([]string{strconv.Itoa(p.Size)}, figures, []string{status, text.List(p.Performers, namesShown)}))
	}
	return header, rows
}

func (c *CurveReport) writeText(w io.Writer) error {
	header, rows := c.table()
	out := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(out, "%s\n%s\n", c.verdict(), text.Assumed(c.Curve.Assumptions))
	for _, row := range append([][]string{header}, rows...) {
		fmt.Fprintln(out, strings.Join(row, "\t"))
	}
	return out.Flush()
}

func (c *CurveReport) writeCSV(w io.Writer) error {
	rows := [][]string{{"size", "status", string(c.Curve.Minimised), "lower_bound", "performers"}}
	for _, p := range c.Curve.Points {
		objective := ""
		if p.Objective != nil {
			objective = decimal.String(*p.Objective)
		}
		rows = append(rows, []string{strconv.Itoa(p.Size), string(p.Status), objective, decimal.String(p.LowerBound), text.InCell(strings.Join(p.Performers, "; "))})
	}
	return writeRows(w, rows)
}

func (c *CurveReport) writePage(w io.Writer) error {
	header, rows := c.table()
	return template.Must(template.New("").Parse(markup)).ExecuteTemplate(w, "curve", map[string]any{
		"Name": c.Name, "Style": template.CSS(Style), "Curve": c.Curve, "Verdict": c.verdict(), "Header": header, "Rows": rows, "Chart": forAnyScreen(c.chart),
	})
}

func (c *CurveReport) chart(width int) template.HTML {
	var team, bound plotter.XYs
	plotted := c.plotted()
	for _, p := range c.Curve.Points {
		if p.Objective != nil {
			team, bound = append(team, plotter.XY{X: float64(p.Size), Y: plotted(*p.Objective)}), append(bound, plotter.XY{X: float64(p.Size), Y: plotted(p.LowerBound)})
		}
	}
	if len(team) < 2 {
		return ""
	}
	p, grid := newPlot(), plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = nil, faint(grey, 0x50)
	p.Add(grid, &plotter.Line{XYs: bound, LineStyle: draw.LineStyle{Color: boundColour, Width: 1}},
		&plotter.Line{XYs: team, LineStyle: draw.LineStyle{Color: teamColour, Width: 1.8}},
		&plotter.Scatter{XYs: team, GlyphStyle: draw.GlyphStyle{Color: teamColour, Radius: 2.2, Shape: draw.CircleGlyph{}}})
	var sizes plot.ConstantTicks
	for k := 0; k < len(team); k += 1 + len(team)*40/width {
		sizes = append(sizes, plot.Tick{Value: team[k].X, Label: decimal.String(team[k].X)})
	}
	p.Y.Min, p.Y.Max, p.X.Tick.Marker, p.Y.Tick.Marker = 0, 1.04*p.Y.Max, sizes, plot.TickerFunc(valueTicks)
	return render(p, width, 300)
}
