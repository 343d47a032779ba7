package main

import (
	"github.com/spf13/cobra"

	"github.com/muster/muster/client"
	"github.com/muster/muster/cmd/muster/internal/batch"
	"github.com/muster/muster/cmd/muster/internal/files"
)

func resultCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "result JOB",
		Short: "Print a job's result, or its best team so far",
		Example: `  job=$(muster submit hard.json)
  muster result $job
  muster result $job -o team.json`,
		Args: takes(1),
	}
	output := files.AddOutput(cmd)
	return asClient(cmd, func(c *client.Client, args []string) error {
		if err := output.Check(); err != nil {
			return err
		}
		return batch.Fetch(cmd.Context(), c, args[0], output)
	})
}
