package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/muster/muster/bnb/certificate/folder"
	"github.com/muster/muster/cmd/muster/internal/flags"
)

func verifyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "verify FILE DIR",
		Short: "Have VeriPB check a certificate of an instance",
		Long: `Verify confirms that the model in DIR is that of FILE, and runs the independent checker VeriPB on the
proof. It prints the optimum, the bounds or the infeasibility that is proved. It needs veripb on the PATH.

Give it the same flags that changed the instance or the question when it was solved. The exit status is 0 if the
certificate holds, and 1 if it does not or could not be checked.`,
		Example: `  muster solve examples/on-call.json --certificate proof
  muster verify examples/on-call.json proof`,
		Args: takes(2),
	}
	input := flags.AddInput(cmd).WithQuestion()
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		in, err := input.Read(args[0])
		if err != nil {
			return err
		}
		proved, err := folder.Verify(cmd.Context(), in, args[1])
		if err != nil {
			return err
		}
		_, err = fmt.Fprintf(cmd.OutOrStdout(), "Verified by VeriPB: %s.\n", proved)
		return err
	}
	return cmd
}
