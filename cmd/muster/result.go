package main

import (
	"cmp"

	"github.com/spf13/cobra"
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
	servers, output := addServers(cmd), addOutput(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		client, err := servers.client()
		if err := cmp.Or(err, output.check()); err != nil {
			return err
		}
		in, err := client.Instance(cmd.Context(), args[0])
		if err != nil {
			return err
		}
		result, err := client.Result(cmd.Context(), args[0])
		if err != nil {
			return err
		}
		return output.write(in, result)
	}
	return cmd
}
