package main

import (
	"github.com/spf13/cobra"

	"github.com/muster/muster/client"
	"github.com/muster/muster/cmd/muster/internal/show"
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
	return asClient(cmd, func(c *client.Client, args []string) error {
		s, err := c.Status(cmd.Context(), args[0], 0)
		if err != nil {
			return err
		}
		return show.Status(cmd.OutOrStdout(), s, *asJSON)
	})
}
