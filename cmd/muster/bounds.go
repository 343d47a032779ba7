package main

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/bnb/paper"
	"github.com/muster/muster/cmd/muster/internal/files"
	"github.com/muster/muster/cmd/muster/internal/flags"
	"github.com/muster/muster/cmd/muster/internal/show"
	"github.com/muster/muster/cmd/muster/internal/solver"
	"github.com/muster/muster/internal/report"
)

func boundsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "bounds FILE",
		Short: "Print the paper's lower bounds, and the default method's",
		Long: `Bounds prints four values that no team's size (or cost) is below: the paper's L1, L2 and LP (8)-(11),
and the default method's bound before it branches. It also names the paper's special case, if one holds.
If there is no team at all, it explains why, as solve does.`,
		Example: `  muster bounds examples/on-call.json
  muster bounds scp41.txt --unit-cost --capacity 8 --json`,
		Args: takes(1),
	}
	input, output := flags.AddInput(cmd), &files.Output{Console: cmd}
	cmd.Flags().BoolVar(&output.JSON, "json", false, "print the bounds as JSON")
	limit := cmd.Flags().Duration("time-limit", 0, "stop after this long, with the bounds so far (default: no limit)")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		ctx, cancel := solver.WithTimeLimit(cmd.Context(), *limit)
		defer cancel()
		in, err := input.Read(args[0])
		if err != nil {
			return err
		}
		bounds, err := paper.LowerBounds(ctx, in)
		switch {
		case errors.Is(err, paper.ErrInfeasible):
			result, err := bnb.Solve(context.WithoutCancel(ctx), in, bnb.Options{})
			if err != nil {
				return err
			}
			return output.Write(&report.Report{Instance: in, Result: result})
		case err != nil:
			return err
		}
		return show.Bounds(cmd.OutOrStdout(), bounds, output.JSON)
	}
	return cmd
}
