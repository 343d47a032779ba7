package main

import (
	"fmt"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/muster/muster/cmd/muster/internal/certs"
	"github.com/muster/muster/cmd/muster/internal/exit"
)

func certsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "certs [HOST...]",
		Short: "Make a token, a CA and certificates for coordinators",
		Long: `Certs makes all that a secure cluster needs. Give each coordinator's name or IP address, as others reach
it; join several for one coordinator with "+". Every certificate is also valid for localhost.

Files that exist are never replaced, so run it again to add a coordinator. Workers and clients need only
ca.crt and the token of their role. No node needs ca.key: keep it somewhere safe.`,
		Example: `  muster certs one two three
  muster certs one.example.com+10.0.0.1 --dir /etc/muster`,
	}
	dir := cmd.Flags().String("dir", "certs", "`folder` for the files")
	validity := cmd.Flags().Duration("valid-for", 5*365*24*time.Hour, "how long the certificates last")
	keda := cmd.Flags().Bool("keda", false, "also write keda/tls.crt and keda/tls.key, a client certificate that KEDA needs and that grants nothing")
	cmd.RunE = func(cmd *cobra.Command, hosts []string) error {
		if len(hosts) == 0 {
			hosts = []string{"localhost"}
		}
		if *validity <= 0 {
			return exit.Usagef("--valid-for must be positive")
		}
		written, err := certs.Issue(*dir, hosts, *validity)
		if err == nil && *keda {
			var pair []string
			pair, err = certs.IssueForKEDA(filepath.Join(*dir, "keda"), *validity)
			written = append(written, pair...)
		}
		for _, path := range written {
			fmt.Fprintln(cmd.OutOrStdout(), "wrote", path)
		}
		if err == nil {
			fmt.Fprintf(cmd.OutOrStdout(), "\nFor every command: --token-file %s --tls-ca %s\nFor the coordinator on %s, also: --tls-cert %[4]s.crt --tls-key %[4]s.key\n",
				filepath.Join(*dir, "token"), filepath.Join(*dir, "ca.crt"), hosts[0], filepath.Join(*dir, certs.FileName(hosts[0])))
		}
		return err
	}
	return cmd
}
