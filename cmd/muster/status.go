package main

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"text/tabwriter"

	"github.com/spf13/cobra"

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
	servers := addServers(cmd)
	asJSON := cmd.Flags().Bool("json", false, "print the status as JSON")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		client, err := servers.client()
		if err != nil {
			return err
		}
		s, err := client.Status(cmd.Context(), args[0], 0)
		if err != nil {
			return err
		}
		if *asJSON {
			return printJSON(cmd.OutOrStdout(), s)
		}
		state, best := s.State, "none"
		if s.Note != "" {
			state += ": " + text.Safe(s.Note)
		}
		if s.Objective != nil {
			best = decimal.String(*s.Objective)
		}
		table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
		fmt.Fprintf(table, "Job\t%s (%s)\nState\t%s\nBest team\t%s\nLower bound\t%s\n", s.ID, text.Safe(s.Name), state, best, decimal.String(s.LowerBound))
		fmt.Fprintf(table, "Tree\t%.1f%% closed, %s open, %s searched\n", math.Floor(1000*s.Explored)/10, text.Count(s.Open, "subtree"), text.Count(s.Nodes, "node"))
		fmt.Fprintf(table, "Workers\t%d\nRunning time\t%.1f s\n", s.Workers, s.Seconds)
		return table.Flush()
	}
	return cmd
}

func printJSON(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}
