package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/internal/text"
)

func jobsCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "jobs", Short: "List a cluster's jobs, oldest first", Example: "  muster jobs\n  muster jobs --json", Args: takes(0)}
	asJSON := cmd.Flags().Bool("json", false, "print the list as JSON")
	return asClient(cmd, func(client *api.Client, _ []string) error {
		jobs, err := client.Jobs(cmd.Context())
		if err != nil {
			return err
		}
		return printJobs(cmd.OutOrStdout(), jobs, *asJSON)
	})
}

func printJobs(w io.Writer, jobs []api.Status, asJSON bool) error {
	if asJSON {
		return printJSON(w, jobs)
	}
	table := newTable(w)
	fmt.Fprintln(table, "Job\tName\tPriority\tTeam\tBound\tClosed\tWorkers\tTime\tState")
	for _, s := range jobs {
		fmt.Fprintf(table, "%s\t%s\t%d\t%s\t%s\t%s\t%d\t%v\t%s\n", s.ID, text.Safe(s.Name), s.Priority, objective(s, "-"),
			decimal.String(s.LowerBound), closed(s), s.Workers, duration(s.Seconds), describeState(s))
	}
	return table.Flush()
}
