package main

import (
	"github.com/spf13/cobra"

	"github.com/muster/muster/client"
	"github.com/muster/muster/cmd/muster/internal/show"
)

func jobsCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "jobs", Short: "List a cluster's jobs, oldest first", Example: "  muster jobs\n  muster jobs --json", Args: takes(0)}
	asJSON := cmd.Flags().Bool("json", false, "print the list as JSON")
	return asClient(cmd, func(c *client.Client, _ []string) error {
		jobs, err := c.Jobs(cmd.Context())
		if err != nil {
			return err
		}
		return show.Jobs(cmd.OutOrStdout(), jobs, *asJSON)
	})
}
