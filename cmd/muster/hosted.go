package main

import (
	"os"
	"os/signal"
	"path/filepath"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/muster/muster/cmd/muster/internal/exit"
	"github.com/muster/muster/cmd/muster/internal/host"
)

// hostedCommand runs another command for the Python package. FOLDER holds the files that Python has written for it.
func hostedCommand() *cobra.Command {
	return &cobra.Command{
		Use: "hosted FOLDER COMMAND...", Example: "  muster hosted scratch solve scratch/DataFrame --json",
		Hidden: true, DisableFlagParsing: true, Args: cobra.MinimumNArgs(2),
		PersistentPreRun: func(*cobra.Command, []string) {}, // the hosted command loads its own settings
		RunE: func(cmd *cobra.Command, args []string) error {
			signal.Ignore(syscall.SIGPIPE) // if Python dies, a write to its pipe must not kill this process before it has tidied up
			ctx, h := host.Attach(cmd.Context(), cmd.InOrStdin(), cmd.ErrOrStderr(), func() {
				if isScratch, _ := filepath.Match("muster-python-*", filepath.Base(args[0])); isScratch {
					_ = os.RemoveAll(args[0])
				}
				os.Exit(int(exit.Error))
			})
			root := newRoot()
			root.AddCommand(renderCommand())
			root.SetArgs(args[1:])
			root.SetErr(h)
			for _, command := range root.Commands() {
				runE := command.RunE
				command.RunE = func(cmd *cobra.Command, args []string) error {
					err := runE(cmd, args)
					h.Failed(err)
					return err
				}
			}
			return run(ctx, root)
		},
	}
}
