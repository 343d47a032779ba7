package main

import (
	"github.com/spf13/cobra"

	"github.com/muster/muster/cmd/muster/internal/show"
	"github.com/muster/muster/internal/api"
)

func clusterCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "cluster", Short: "List the coordinators and workers", Example: "  muster cluster\n  muster cluster --json", Args: takes(0)}
	asJSON := cmd.Flags().Bool("json", false, "print the lists as JSON")
	return asCaller(cmd, func(caller *api.Caller, _ []string) error {
		cluster, err := caller.Cluster(cmd.Context())
		if err != nil {
			return err
		}
		return show.Cluster(cmd.OutOrStdout(), cluster, *asJSON)
	})
}
