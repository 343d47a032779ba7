package main

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/muster/muster/client"
	"github.com/muster/muster/cmd/muster/internal/batch"
	"github.com/muster/muster/cmd/muster/internal/deadline"
	"github.com/muster/muster/cmd/muster/internal/flags"
)

func submitCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "submit FILE|FOLDER...",
		Short: "Send instances to a cluster",
		Long: `Submit queues each file as a job, and prints one job ID a line. A file that cannot be read is reported,
and the others are still sent. Submit is safe to repeat: the same file with the same flags is the same job.

With --wait and one file it behaves as solve, but Ctrl-C leaves the job running. With several it prints
a table at the end, and -o names a folder for each result and summary.csv. SIGTERM also leaves the jobs
running, and the exit status is then 143.

The time limit counts only while a job has a worker; --until is by the clock. A command with --until 06:00
that is repeated in the morning collects last night's jobs, and in the evening it makes new ones.

--radius min, --alternatives and --curve take a series of searches, which --wait drives: the short ones run
here and each long one is a job. The same command goes on with a series. Its time limit is by the clock.`,
		Example: `  muster submit hard.json --wait
  muster submit urgent.json --priority 10 --time-limit 10m
  muster submit tonight/ --until 06:00 --wait -o results/`,
		Args: cobra.MinimumNArgs(1),
	}
	search, input := flags.AddSearch(cmd), flags.AddInput(cmd).WithQuestion()
	s := &batch.Submitter{Console: cmd, Input: &input.Input, Output: flags.AddOutput(cmd)}
	cmd.Flags().BoolVar(&s.Wait, "wait", false, "wait for the results")
	cmd.Flags().BoolVar(&s.Input.Curve, "curve", false, "do as muster curve does")
	cmd.Flags().IntVar(&search.Job.Priority, "priority", 0, "jobs of higher priority are served first")
	s.Until.AllowPast = true
	cmd.Flags().Var(&s.Until, "until", deadline.Help)
	cmd.Flags().StringVar(&search.Job.Notify, "notify", "", "post each job's status to this `URL` when it ends; the coordinators' --notify-allow must list its host")
	cmd.Flags().BoolVar(&s.Again, "again", false, "make a new job even if the same one was submitted before")
	cmd.Flags().StringVar(&search.Job.Key, "key", "", "a `name` for this run, such as the date: a repeat with the same key finds the same jobs, and another key makes new ones")
	cmd.Flags().BoolVar(&s.DetailedStatus, "detailed-status", false, "exit with 5, not 1, if a file was not submitted or a job failed, so that a scheduler knows not to retry")
	return asClient(cmd, func(c *client.Client, args []string) (err error) {
		if err := cmp.Or(search.Check(), input.CheckSearch()); err != nil {
			return err
		}
		if s.Options, err = search.Options(); err != nil {
			return err
		}
		s.Options.Settings = input.Settings()
		s.Client, s.Display, s.Output.Curve = c, search.Display(), input.Curve
		return s.Run(cmd.Context(), args)
	})
}
