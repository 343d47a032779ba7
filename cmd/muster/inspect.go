package main

import (
	"github.com/spf13/cobra"

	"github.com/muster/muster/cmd/muster/internal/flags"
	"github.com/muster/muster/cmd/muster/internal/show"
	"github.com/muster/muster/internal/report"
)

func inspectCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "inspect FILE",
		Short: "Show how a file is understood, without solving it",
		Long: `Inspect reads a file as solve would, and shows its shape, each column's role, the units, the
counts, the first few performers, what is assumed, and what looks odd, such as a task that nobody can do.`,
		Example: `  muster inspect examples/on-call.xlsx
  muster inspect examples/relays.csv --radius 9km --json`,
		Args: takes(1),
	}
	input := flags.AddInput(cmd).WithQuestion()
	input.StatesAssumptions = true
	asJSON := cmd.Flags().Bool("json", false, "print it as JSON")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		in, err := input.Read(args[0])
		if err != nil {
			return err
		}
		return show.Inspection(cmd.OutOrStdout(), report.Inspect(in, input.Layout), *asJSON)
	}
	return cmd
}
