// Package report writes a result as text for a person to read.
package report

import (
	"bufio"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/mattn/go-runewidth"

	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

const (
	lineWidth = 100 // lists of tasks wrap here
	barWidth  = 10
)

// Write writes a result for a person to read: a sentence that says what is proved, then who does
// what and how full each is, or each shortage. Control characters in names are written as escapes.
func Write(w io.Writer, in *problem.Instance, r *problem.Result) error {
	out := bufio.NewWriter(w)
	fmt.Fprint(out, text.Verdict(in, r), "\n", text.Assumed(r.Assumptions))
	switch {
	case r.Shortage != nil:
		fmt.Fprintf(out, "\n- %s\n\n%s\n", strings.Join(text.Shortages(r.Shortage), "\n- "), text.Advice(r))
	case r.Hint != "":
		fmt.Fprintln(out, text.Advice(r))
	case r.Objective != nil:
		for _, sentence := range text.Findings(in, r) {
			fmt.Fprintln(out, sentence)
		}
		writeTeam(out, in, r, text.Priced(in))
		writeUnassigned(out, in, r)
		writeAlternatives(out, r)
	}
	return out.Flush()
}

func writeTeam(out *bufio.Writer, in *problem.Instance, r *problem.Result, priced bool) {
	if len(r.Team) == 0 {
		return
	}
	performers := make(map[string]problem.Performer, len(in.Performers))
	for _, p := range in.Performers {
		performers[p.Name] = p
	}
	rows := [][]string{{"Performer", "Cost", "Load", ""}}
	for _, m := range r.Team {
		p := performers[m.Performer]
		load, bar := strconv.Itoa(m.Load()), ""
		if p.Capacity != nil {
			load += "/" + strconv.Itoa(*p.Capacity)
			full := min(barWidth, barWidth*m.Load()/max(*p.Capacity, 1))
			bar = strings.Repeat("█", full) + strings.Repeat("░", barWidth-full)
		}
		rows = append(rows, []string{text.Safe(m.Performer), decimal.String(p.Price()), load, bar})
	}
	widths := make([]int, len(rows[0]))
	for _, row := range rows {
		for c, cell := range row {
			widths[c] = max(widths[c], runewidth.StringWidth(cell))
		}
	}
	const cost, bar = 1, 3
	if !priced {
		widths[cost] = 0
	}
	out.WriteByte('\n')
	for k, row := range rows {
		lead := ""
		for c, cell := range row {
			switch {
			case widths[c] == 0:
			case c == 0 || c == bar:
				lead += runewidth.FillRight(cell, widths[c]) + "  "
			default:
				lead += runewidth.FillLeft(cell, widths[c]) + "  "
			}
		}
		tasks := []string{"Tasks"}
		if k > 0 {
			tasks = taskLabels(r.Team[k-1].Tasks, r.Team[k-1].Units)
		}
		writeWrapped(out, lead, tasks)
	}
}

func taskLabels(tasks []string, units map[string]int) []string {
	if len(tasks) == 0 {
		return []string{"(idle)"}
	}
	labels := make([]string, len(tasks))
	for k, task := range tasks {
		labels[k] = text.Safe(task)
		if n, listed := units[task]; listed {
			labels[k] += " ×" + strconv.Itoa(n)
		}
	}
	return labels
}

// writeWrapped writes lead and then the items, with later lines indented to where the items start.
func writeWrapped(out *bufio.Writer, lead string, items []string) {
	out.WriteString(lead)
	indent := runewidth.StringWidth(lead)
	column := indent
	for k, item := range items {
		width := runewidth.StringWidth(item) + len(", ")
		gap := ", "
		if k > 0 && column+width > lineWidth {
			gap, column = ",\n"+strings.Repeat(" ", indent), indent
		}
		if k > 0 {
			out.WriteString(gap)
		}
		out.WriteString(item)
		column += width
	}
	out.WriteByte('\n')
}

func writeUnassigned(out *bufio.Writer, in *problem.Instance, r *problem.Result) {
	var tasks []string
	units, total := map[string]int{}, 0
	for _, t := range in.Tasks {
		if left := r.Unassigned[t.Name]; left > 0 {
			tasks, total = append(tasks, t.Name), total+left
			if t.Units() > 1 {
				units[t.Name] = left
			}
		}
	}
	if total > 0 {
		fmt.Fprintf(out, "\n%s:\n", text.LeftOver(in, total))
		writeWrapped(out, "  ", taskLabels(tasks, units))
	}
}

func writeAlternatives(out *bufio.Writer, r *problem.Result) {
	if len(r.Alternatives) > 0 {
		fmt.Fprintln(out, "\nThe cheapest teams that have nobody to spare:")
	}
	for k, a := range r.Alternatives {
		fmt.Fprintf(out, "%3d. Cost %s: %s\n", k+1, decimal.String(a.Cost), text.Difference(r.Performers(), a.Performers))
	}
}
