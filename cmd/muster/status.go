package main

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/internal/text"
)

func statusCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "status JOB",
		Short: "Show how far a job is",
		Example: `  job=$(muster submit hard.json)
  muster status $job
  muster status $job --json`,
		Args: takes(1),
	}
	asJSON := cmd.Flags().Bool("json", false, "print the status as JSON")
	return asClient(cmd, func(client *api.Client, args []string) error {
		s, err := client.Status(cmd.Context(), args[0], 0)
		if err != nil {
			return err
		}
		if *asJSON {
			return printJSON(cmd.OutOrStdout(), s)
		}
		table := newTable(cmd.OutOrStdout())
		fmt.Fprintf(table, "Job\t%s (%s)\nState\t%s\n", s.ID, text.Safe(s.Name), describeState(s))
		fmt.Fprintf(table, "Best team\t%s\nLower bound\t%s\n", objective(s, "none"), decimal.String(s.LowerBound))
		fmt.Fprintf(table, "Tree\t%s closed, %s open, %s searched\n", closed(s), text.Count(s.Open, "subtree"), text.Count(s.Nodes, "node"))
		fmt.Fprintf(table, "Workers\t%d\nPriority\t%d\nRunning time\t%v\n", s.Workers, s.Priority, duration(s.Seconds))
		if s.TimeLimit > 0 {
			fmt.Fprintf(table, "Time limit\t%v\n", duration(s.TimeLimit))
		}
		if !s.Until.IsZero() {
			fmt.Fprintf(table, "Deadline\t%s\n", s.Until.Local().Format("2006-01-02 15:04:05 MST"))
		}
		return table.Flush()
	})
}

func describeState(s api.Status) string {
	if s.Note == "" {
		return s.State
	}
	return fmt.Sprintf("%s (%s)", s.State, text.Safe(s.Note))
}

func objective(s api.Status, none string) string {
	if s.Objective == nil {
		return none
	}
	return decimal.String(*s.Objective)
}

func closed(s api.Status) string { return fmt.Sprintf("%.1f%%", math.Floor(1000*s.Explored)/10) }

func duration(seconds float64) time.Duration {
	return time.Duration(seconds * float64(time.Second)).Round(100 * time.Millisecond)
}

func newTable(w io.Writer) *tabwriter.Writer { return tabwriter.NewWriter(w, 0, 0, 2, ' ', 0) }

func printJSON(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}
