package main

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/muster/muster/format"
	"github.com/muster/muster/internal/api"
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
	err = output.deliver(result.Status, func(kind string, w io.Writer) error {
		if kind == "json" {
			return format.WriteResult(w, result)
		}
		content, err := client.Export(ctx, id, kind)
		if err == nil {
			_, err = w.Write(content)
		}
		return err
	})
	if _, onlyStatus := errors.AsType[exit](err); status.State == "failed" && (err == nil || onlyStatus) {
		return fmt.Errorf("job %s failed: %s", id, status.Note)
	}
	return err
}
