package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/problem"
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
	output := addOutput(cmd)
	return asClient(cmd, func(client *api.Client, args []string) error {
		if err := output.check(); err != nil {
			return err
		}
		return showResult(cmd.Context(), client, args[0], output)
	})
}

// showResult writes even a failed job's best team, and then says why it failed.
func showResult(ctx context.Context, client *api.Client, id string, output *output) error {
	status, err := client.Status(ctx, id, 0)
	if err != nil {
		return err
	}
	result, err := client.Result(ctx, id)
	if err != nil {
		return err
	}
	var in *problem.Instance
	if output.needsInstance() {
		if in, err = client.Instance(ctx, id); err != nil {
			return err
		}
	}
	err = output.write(in, result)
	if _, onlyStatus := errors.AsType[exit](err); status.State == "failed" && (err == nil || onlyStatus) {
		return fmt.Errorf("job %s failed: %s", id, status.Note)
	}
	return err
}
