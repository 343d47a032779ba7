package main

import (
	"cmp"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/muster/muster/cmd/muster/internal/exit"
	"github.com/muster/muster/cmd/muster/internal/files"
	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/internal/atomicfile"
	"github.com/muster/muster/internal/text"
)

func backupCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "backup FILE",
		Short:   "Save all jobs of a running cluster, with their proofs so far",
		Example: "  muster backup tonight.backup",
		Args:    cobra.MaximumNArgs(1),
	}
	output := cmd.Flags().StringP("output", "o", "", "another way to name the `file`")
	return asCaller(cmd, func(caller *api.Caller, args []string) error {
		path := cmp.Or(append(args, *output)...)
		if path == "" {
			return exit.Usagef("name the file to write: muster backup FILE")
		}
		if err := atomicfile.Check(path); err != nil {
			return err
		}
		backup, err := caller.Download(cmd.Context(), "/v1/backup")
		if err != nil {
			return err
		}
		return atomicfile.Write(path, func(w io.Writer) error { _, err := w.Write(backup); return err })
	})
}

func restoreCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "restore FILE",
		Short: "Add the jobs of a backup to a running cluster",
		Long: `Restore adds each job of a backup that the cluster does not have, and proofs go on from where the backup
has them. A job that the cluster has stays as it is; delete it first to go back to the backup.`,
		Example: "  muster restore tonight.backup",
		Args:    takes(1),
	}
	return asCaller(cmd, func(caller *api.Caller, args []string) error {
		backup, err := files.Read(cmd, args[0], io.ReadAll)
		if err != nil {
			return err
		}
		outcome, err := caller.Restore(cmd.Context(), backup)
		if err == nil {
			fmt.Fprintf(cmd.OutOrStdout(), "Restored %s; the cluster already had %d.\n", text.Count(outcome.Restored, "job"), outcome.Kept)
		}
		return err
	})
}
