package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/internal/text"
)

func clusterCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "cluster", Short: "List the coordinators and workers", Example: "  muster cluster\n  muster cluster --json", Args: takes(0)}
	asJSON := cmd.Flags().Bool("json", false, "print the lists as JSON")
	return asClient(cmd, func(client *api.Client, _ []string) error {
		cluster, err := client.Cluster(cmd.Context())
		if err != nil {
			return err
		}
		if *asJSON {
			return printJSON(cmd.OutOrStdout(), cluster)
		}
		table := newTable(cmd.OutOrStdout())
		fmt.Fprintln(table, "Coordinator\tRole")
		for _, c := range cluster.Coordinators {
			fmt.Fprintf(table, "%s\t%s\n", c.Address, c.Role())
		}
		if len(cluster.Workers) == 0 {
			fmt.Fprintln(table, "\nNo worker is connected.")
			return table.Flush()
		}
		fmt.Fprintln(table, "\nWorker\tThreads\tLeases\tNodes\tSubtrees closed\tTeams found")
		for _, w := range cluster.Workers {
			fmt.Fprintf(table, "%s\t%d\t%d\t%d\t%d\t%d\n", text.Safe(w.ID), w.Threads, w.Leases, w.Nodes, w.Closed, w.TeamsFound)
		}
		return table.Flush()
	})
}
