package main

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/internal/progress"
	"github.com/muster/muster/problem"
)

func submitCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "submit FILE...",
		Short: "Send instances to a cluster",
		Long: `Submit queues each file as a job, and prints one job ID a line. If a file cannot be read, none is sent.

With --wait it shows progress and prints the result, as solve does. Ctrl-C then prints the best team
so far and leaves the job running. The time limit counts only while a job has a worker.`,
		Example: `  muster submit hard.json --wait
  muster submit north.json south.json --time-limit 2h --server 10.0.0.5:7420`,
		Args: cobra.MinimumNArgs(1),
	}
	search, input, output, servers := addSearch(cmd), addInput(cmd), addOutput(cmd), addServers(cmd)
	wait := cmd.Flags().Bool("wait", false, "wait for the result, and print it")
	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		client, err := servers.client()
		if err := cmp.Or(err, search.validate(), output.check(paths...)); err != nil {
			return err
		}
		if output.path != "" && (!*wait || len(paths) > 1) {
			return usagef("-o needs --wait and one file; or fetch each result later with muster result JOB -o FILE")
		}
		instances, ids := make([]*problem.Instance, len(paths)), make([]string, len(paths))
		for k, path := range paths {
			if instances[k], err = input.read(path); err != nil {
				return err
			}
		}
		display := search.display(cmd)
		for k, path := range paths {
			status, err := client.Submit(cmd.Context(), instances[k], api.Submission{
				Key: rand.Text(), Name: filepath.Base(path), TimeLimit: search.timeLimit, Gap: search.gap, Seed: search.seed,
				Method: search.method, Initial: search.initial, Changes: input.changes,
			})
			if ids[k] = status.ID; err != nil {
				return fmt.Errorf("%s: %w", displayName(path), err)
			}
			if *wait {
				display.Note("%s is job %s", displayName(path), status.ID)
			} else {
				fmt.Fprintln(cmd.OutOrStdout(), status.ID)
			}
		}
		if !*wait {
			return nil
		}
		var outcome error
		for k, id := range ids {
			result, err := await(cmd.Context(), client, id, display)
			if err == nil {
				err = output.write(instances[k], result)
			}
			if _, onlyStatus := errors.AsType[exit](err); err != nil && !onlyStatus {
				return err
			}
			outcome = cmp.Or(outcome, err)
		}
		return outcome
	}
	return cmd
}

// await shows a job's progress until it or ctx ends, and returns its result. It outlasts a coordinator's restart.
func await(ctx context.Context, client api.Client, id string, display *progress.Display) (*problem.Result, error) {
	defer display.Clear()
	said := ""
	for ctx.Err() == nil {
		status, err := client.Status(ctx, id, 200*time.Millisecond)
		note := status.Note
		switch {
		case ctx.Err() != nil:
			continue
		case errors.Is(err, api.ErrUnreachable):
			note = "the coordinator does not answer; still trying"
			time.Sleep(200 * time.Millisecond)
		case err != nil:
			return nil, err
		case status.State == "failed":
			return nil, fmt.Errorf("job %s failed: %s", id, status.Note)
		case !status.Active():
			return client.Result(context.WithoutCancel(ctx), id)
		}
		if note != said && note != "" {
			display.Note("%s", note)
		}
		if p, hasTeam := status.Progress(); hasTeam {
			display.Show(p)
		}
		said = note
	}
	display.Note("job %s goes on; see it with: muster status %[1]s", id)
	return client.Result(context.WithoutCancel(ctx), id)
}
