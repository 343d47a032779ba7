package main

import (
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/muster/muster/client"
	"github.com/muster/muster/cmd/muster/internal/deadline"
	"github.com/muster/muster/cmd/muster/internal/show"
	"github.com/muster/muster/internal/api"
)

func controlCommands() []*cobra.Command {
	var timeLimit time.Duration
	var until deadline.Flag
	limits := func() client.Limits { return client.Limits{TimeLimit: timeLimit, Until: until.Time} }
	none := func() client.Limits { return client.Limits{} }
	resume := controlCommand("resume", "Go on with a job that is paused, has failed, or stopped short of a proof", limits)
	resume.Long = `Resume goes on with a proof where it stopped. Whatever stopped the job is lifted: a time limit that it
has reached, a deadline that has passed, or its gap. A cancelled job stays cancelled.`
	resume.Example += "\n  muster resume 3fa9c2d1e07b --time-limit 2h"
	resume.Flags().DurationVar(&timeLimit, "time-limit", 0, "run for this much longer")
	resume.Flags().Var(&until, "until", deadline.Help)
	return []*cobra.Command{
		controlCommand("pause", "Stop a job until it is resumed", none),
		resume,
		controlCommand("cancel", "End a job, and keep its best team", none),
		controlCommand("delete", "Remove a job, with its instance and its result", none),
	}
}

func controlCommand(action, summary string, limits func() client.Limits) *cobra.Command {
	cmd := &cobra.Command{Use: action + " JOB...", Short: summary, Example: "  muster " + action + " 3fa9c2d1e07b", Args: cobra.MinimumNArgs(1)}
	return asClient(cmd, func(c *client.Client, ids []string) (failures error) {
		for _, id := range ids {
			status, err := c.Control(cmd.Context(), id, action, limits())
			switch {
			case errors.Is(err, api.ErrUnreachable):
				return errors.Join(failures, err)
			case err != nil:
				failures = errors.Join(failures, err)
			case action == "delete":
				fmt.Fprintln(cmd.OutOrStdout(), id, "is deleted")
			default:
				fmt.Fprintln(cmd.OutOrStdout(), id, "is", show.State(status))
			}
		}
		return failures
	})
}
