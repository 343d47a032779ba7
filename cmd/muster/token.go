package main

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/muster/muster/cmd/muster/internal/exit"
	"github.com/muster/muster/internal/access"
	"github.com/muster/muster/transport"
)

func tokenCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "token --role ROLE",
		Short: "Print a token that may do less than the cluster's own",
		Long: `Token derives a role's token from the cluster's own. It asks no coordinator, and always prints the same.

  read      see jobs, results, instances, the cluster, the scaling signal and the metrics
  submit    that, and submit, pause, resume, cancel, delete and certify jobs
  worker    find the coordinators, and search
  monitor   see the scaling signal and the metrics

Only the cluster's own token backs up, restores, and runs a coordinator.`,
		Example: "  muster token --role worker --token-file certs/token > worker-token",
		Args:    takes(0),
	}
	role, credentials := cmd.Flags().String("role", "", "read, submit, worker or monitor (required)"), &transport.Credentials{}
	addToken(cmd, credentials)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		keys, err := credentials.Load()
		switch {
		case !slices.Contains(access.Derived, access.Role(*role)):
			return exit.Usagef("--role is %q; use read, submit, worker or monitor", *role)
		case err != nil:
			return err
		case keys.Token == "":
			return exit.Usagef("give the cluster's token with --token-file; a cluster without one has no roles")
		case keys.Claims() != access.Cluster:
			return exit.Usagef("this is a token of the role %s; give the cluster's own", keys.Claims())
		}
		_, err = fmt.Fprintln(cmd.OutOrStdout(), keys.TokenFor(access.Role(*role)))
		return err
	}
	return cmd
}
