package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/muster/muster/cmd/muster/internal/files"
	"github.com/muster/muster/cmd/muster/internal/flags"
	"github.com/muster/muster/format"
)

func checkCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "check FILE RESULT",
		Short: "Verify a result against its instance",
		Long: `Check verifies a result with code that the search does not share: who does what, capacities,
the limits, the stated figures, and a claimed shortage. It does not prove the lower bound again.
RESULT may also be a CSV or XLSX plan that someone has edited; of a workbook, the Assignment sheet counts.

Give it the same flags that changed the instance or the question when it was solved. The exit status is 0 if the
result is valid, and 1 if it is not.`,
		Example: `  muster solve examples/on-call.json -o team.json
  muster check examples/on-call.json team.json`,
		Args: takes(2),
	}
	input := flags.AddInput(cmd).WithQuestion()
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		in, err := input.Read(args[0])
		if err != nil {
			return err
		}
		result, err := files.Read(cmd, args[1], format.ReadResult)
		if err != nil {
			return err
		}
		verdict, err := files.Verdict(in, result, args[1])
		if err != nil {
			return err
		}
		_, err = fmt.Fprintf(cmd.OutOrStdout(), "Valid: %s.\n", verdict)
		return err
	}
	return cmd
}
