package main

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/muster/muster/client"
	"github.com/muster/muster/cmd/muster/internal/batch"
	"github.com/muster/muster/cmd/muster/internal/certify"
	"github.com/muster/muster/cmd/muster/internal/files"
	"github.com/muster/muster/cmd/muster/internal/show"
	"github.com/muster/muster/problem"
)

func resultCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "result JOB",
		Short: "Print a job's result, or its best team so far",
		Example: `  job=$(muster submit hard.json)
  muster result $job
  muster result $job -o team.json
  muster result $job --certificate proof    # run it again to resume`,
		Args: takes(1),
	}
	output, proof, servers := files.AddOutput(cmd), certify.AddRequest(cmd), addServers(cmd)
	return servers.asClient(cmd, func(c *client.Client, args []string) error {
		if err := cmp.Or(output.Check(), proof.Check(problem.Question{})); err != nil {
			return err
		}
		result, err := batch.Fetch(cmd.Context(), c, args[0], output)
		return proof.After(err, func() error {
			caller, err := servers.caller()
			if err != nil {
				return err
			}
			return proof.WriteFromCluster(cmd.Context(), caller, args[0], result, show.New(cmd.ErrOrStderr()))
		})
	})
}
