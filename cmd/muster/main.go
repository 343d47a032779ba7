// Muster finds the smallest team that can do all the work, and proves that none is smaller.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	_ "time/tzdata" // --until needs TZ to work in an image without zone files

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/muster/muster/cmd/muster/internal/exit"
	"github.com/muster/muster/cmd/muster/internal/flags"
	"github.com/muster/muster/internal/text"
)

func main() {
	paceCollector()
	os.Exit(int(run(exit.OnSignal(), newRoot())))
}

func run(ctx context.Context, root *cobra.Command) exit.Status {
	began := false // the flags and settings are loaded; any error before that is a usage error
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		err := flags.Load(cmd)
		began = err == nil
		return err
	}
	cmd, err := root.ExecuteContextC(ctx)
	if status, only := errors.AsType[exit.Status](err); only || err == nil {
		return status
	}
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		err = fmt.Errorf("--%s: %w", invalid.GetFlag().Name, flags.Invalid(invalid.GetFlag(), invalid.GetValue(), invalid.Unwrap()))
	}
	root.PrintErrf("muster: %v\n", text.Abridged(err))
	if chosen, ok := errors.AsType[exit.StatusError](err); ok {
		return chosen.Status
	}
	if _, isUsage := errors.AsType[exit.UsageError](err); isUsage || !began {
		root.PrintErrf("See \"%s --help\".\n", cmd.CommandPath())
		return exit.Usage
	}
	return exit.Error
}

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "muster",
		Short: "Find the smallest team that can do all the work",
		Long: `Muster finds the smallest team that can do all the work, when each performer can do only
some tasks and only so many, and proves that no team is smaller.

Every flag can also be a variable (--time-limit is MUSTER_TIME_LIMIT) or a key in a --config
file. A flag beats a variable, and a variable beats the file.

Exit status: 0 a team, 1 bad input or another error, 2 wrong usage, 3 infeasible, 4 unknown.`,
		Example: `  muster gen -o demo.json && muster solve demo.json

  muster coordinator --data-dir data    # a cluster, in three terminals
  muster worker
  muster submit demo.json --wait`,
		Version: version(), SilenceErrors: true, SilenceUsage: true,
	}
	root.PersistentFlags().String("config", "", "YAML `file` of settings, whose keys are the flags' names")
	cobra.EnableCommandSorting = false
	group := func(title string, commands ...*cobra.Command) {
		root.AddGroup(&cobra.Group{ID: title, Title: title + ":"})
		for _, cmd := range commands {
			cmd.GroupID = title
			root.AddCommand(cmd)
		}
	}
	group("On this machine", solveCommand(), curveCommand(), inspectCommand(), checkCommand(), verifyCommand(), boundsCommand(), convertCommand(), genCommand())
	group("Using a cluster", append([]*cobra.Command{submitCommand(), jobsCommand(), statusCommand(), resultCommand()}, controlCommands()...)...)
	group("Running a cluster", coordinatorCommand(), workerCommand(), clusterCommand(), certsCommand(), tokenCommand(), backupCommand(), restoreCommand())
	root.AddCommand(versionCommand(), hostedCommand())
	flags.ReadDecimal(root)
	flags.WarnOfRepeats(root)
	return root
}

// takes accepts exactly the arguments that the command's usage line names.
func takes(count int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) != count {
			return fmt.Errorf("got %s; the form is: %s", text.Count(len(args), "argument"), cmd.UseLine())
		}
		return nil
	}
}
