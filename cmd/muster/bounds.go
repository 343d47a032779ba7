package main

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/bnb/paper"
	"github.com/muster/muster/internal/decimal"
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
	input, output := addInput(cmd), &output{cmd: cmd}
	cmd.Flags().BoolVar(&output.json, "json", false, "print the bounds as JSON")
	limit := cmd.Flags().Duration("time-limit", 0, "stop after this long, with the bounds so far (default: no limit)")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		ctx, cancel := withTimeLimit(cmd.Context(), *limit)
		defer cancel()
		in, err := input.read(args[0])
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
			return output.write(&report.Report{Instance: in, Result: result})
		case err != nil:
			return err
		case output.json:
			return printJSON(cmd.OutOrStdout(), bounds)
		}
		return printBounds(cmd.OutOrStdout(), bounds)
	}
	return cmd
}

func printBounds(w io.Writer, b *paper.Bounds) error {
	table := newTable(w)
	fmt.Fprintf(table, "L1\t%s\tall the work over the largest capacity\n", decimal.String(b.L1))
	fmt.Fprintf(table, "L2\t%s\tthe fewest performers whose capacities add up to the work\n", decimal.String(b.L2))
	fmt.Fprintf(table, "LP\t%s\tthe linear program (8)-(11)\n", decimal.String(b.LP))
	fmt.Fprintf(table, "Hall\t%s\tthe default method's root, with Hall cuts\n\n", decimal.String(b.Hall))
	fmt.Fprintln(table, map[string]string{
		"":               "Neither special case holds: some capacity is above 1, and some can bind.",
		"transportation": "Special case: every capacity is 1, so this is a transportation problem.",
		"set cover":      "Special case: no capacity can bind, so this is a set cover.",
	}[b.SpecialCase])
	if b.Estimated {
		fmt.Fprintln(table, "LP and Hall are valid but not solved to the end: the instance is too large, or the time too short.")
	}
	return table.Flush()
}
