package main

import (
	"cmp"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/cmd/muster/internal/flags"
	"github.com/muster/muster/cmd/muster/internal/solver"
	"github.com/muster/muster/internal/report"
)

func curveCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "curve FILE",
		Short: "Show what each size of team can do",
		Long: `Curve prints a row for each size of team, up to the one that does all that can be done: the most work that it
can do, by weight, or with --radius min the least radius at which it does all the work.

Every size first gets a greedy team, so a time limit still gives a whole curve of the work. With --radius min,
a time limit gives the sizes that were reached.
On a cluster, use muster submit FILE --curve --wait.`,
		Example: `  muster curve examples/clinics.csv --radius 4km -o cover.html
  muster curve examples/clinics.csv --radius min --max-team 8`,
		Args: takes(1),
	}
	search, input, output := flags.AddLimits(cmd), flags.AddInput(cmd).ForCurve(), flags.AddOutput(cmd)
	cmd.Flag("output").Usage, output.Curve = "also write the curve to this `file`, which ends in "+report.CurveFormatNames+"; may be repeated", true
	input.StatesAssumptions = true
	var threads int
	flags.AddThreads(cmd, &threads)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := cmp.Or(search.Check(), flags.CheckThreads("threads", threads), output.Check(input.Files(args[0])...), input.Check()); err != nil {
			return err
		}
		ctx, cancel := solver.WithTimeLimit(cmd.Context(), search.Job.TimeLimit)
		defer cancel()
		in, err := input.ReadWithin(ctx, args[0])
		if err != nil {
			return err
		}
		display := search.Display()
		curve, err := bnb.Curve(ctx, in, solver.Options{Job: search.Job, Threads: threads}.Engine(display.Show))
		if display.Clear(); err != nil {
			return err
		}
		return output.WriteCurve(&report.CurveReport{Name: filepath.Base(args[0]), Instance: in, Curve: curve})
	}
	return cmd
}
