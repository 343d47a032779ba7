package show

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"strings"
	"time"

	"github.com/muster/muster/client"
	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

// Status prints one job.
func Status(w io.Writer, s client.Status, asJSON bool) error {
	if asJSON {
		return printJSON(w, s)
	}
	table := newTable(w)
	fmt.Fprintf(table, "Job\t%s (%s)\nState\t%s\n", s.ID, text.Safe(s.Name), State(s))
	for _, line := range [][2]string{{"Asked", s.Asked}, {"Read as", s.ReadAs}, {"Submitted", s.Submitted.Local().Format(dateLayout)}} {
		if line[1] != "" {
			fmt.Fprintf(table, "%s\t%s\n", line[0], text.Safe(line[1]))
		}
	}
	if s.Minimised == problem.Undone {
		fmt.Fprintf(table, "Weight undone\t%s\n", Objective(s, "none"))
	} else {
		fmt.Fprintf(table, "Best team\t%s\n", team(s, "none"))
	}
	fmt.Fprintf(table, "Lower bound\t%s\n", decimal.String(s.LowerBound))
	if s.Activity != "" {
		fmt.Fprintf(table, "Work\t%s; a proof is out of reach\nGap\t%s\n", text.Safe(s.Activity), closing(s.GapPerMinute))
	} else {
		fmt.Fprintf(table, "Tree\t%s closed, %s open, %s searched\n", closed(s), text.Count(s.Open, "subtree"), text.Count(s.Nodes, "node"))
	}
	fmt.Fprintf(table, "Workers\t%d\nPriority\t%d\nRunning time\t%v\n", s.Workers, s.Priority, duration(s.Seconds))
	if s.TimeLimit > 0 {
		fmt.Fprintf(table, "Time limit\t%v\n", duration(s.TimeLimit))
	}
	if !s.Until.IsZero() {
		fmt.Fprintf(table, "Deadline\t%s\n", s.Until.Local().Format(dateLayout))
	}
	for line := range strings.Lines(s.Assumed) {
		fmt.Fprintf(table, "Assumption\t%s\n", text.Safe(strings.TrimSpace(line)))
	}
	if s.NoticeError != "" {
		fmt.Fprintf(table, "Notice\t%s (the last try failed: %s)\n", text.Safe(s.Notice), text.Safe(s.NoticeError))
	} else if s.Notice != "" {
		fmt.Fprintf(table, "Notice\t%s\n", text.Safe(s.Notice))
	}
	return table.Flush()
}

// Jobs prints a line for each job.
func Jobs(w io.Writer, jobs []client.Status, asJSON bool) error {
	if asJSON {
		return printJSON(w, jobs)
	}
	table := newTable(w)
	fmt.Fprintln(table, "Job\tName\tPriority\tTeam\tBound\tClosed\tWorkers\tTime\tState")
	for _, s := range jobs {
		tree := closed(s)
		if s.Activity != "" {
			tree, s.Note = "-", cmp.Or(s.Note, s.Activity+"; gap "+closing(s.GapPerMinute))
		}
		fmt.Fprintf(table, "%s\t%s\t%d\t%s\t%s\t%s\t%d\t%v\t%s\n", s.ID, text.Safe(s.Name), s.Priority, team(s, "-"),
			decimal.String(s.LowerBound), tree, s.Workers, duration(s.Seconds), State(s)+assumed(s))
	}
	return table.Flush()
}

// assumed counts a job's assumptions, for the end of its line in a table.
func assumed(s client.Status) string {
	if s.Assumed == "" {
		return ""
	}
	return "; " + text.Count(1+strings.Count(s.Assumed, "\n"), "assumption")
}

const dateLayout = "2006-01-02 15:04:05 MST"

// team describes a job's best team by its size, and names any other objective, as in "74, cost 740" and "4330 undone".
func team(s client.Status, none string) string {
	switch objective := Objective(s, none); {
	case s.Objective == nil:
		return none
	case s.Minimised == problem.Undone:
		return objective + " undone"
	case s.Size > 0:
		return fmt.Sprintf("%d, cost %s", s.Size, objective)
	case s.Priced:
		return "cost " + objective
	default:
		return objective
	}
}

// State returns a job's state, followed by its note in brackets if it has one, and by any work that cannot be done.
func State(s client.Status) string {
	state := s.State
	if s.Note != "" {
		state += " (" + text.Safe(s.Note) + ")"
	}
	if s.Undone > 0 {
		state += "; " + text.Count(s.Undone, "unit") + " undone"
	}
	return state
}

// Objective returns the objective of a job's team as text, or none if the job has no team.
func Objective(s client.Status, none string) string {
	if s.Objective == nil {
		return none
	}
	return decimal.String(*s.Objective)
}

func closed(s client.Status) string { return fmt.Sprintf("%.1f%%", math.Floor(1000*s.Explored)/10) }

func duration(seconds float64) time.Duration {
	return time.Duration(seconds * float64(time.Second)).Round(100 * time.Millisecond)
}
