package main

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/muster/muster/cmd/muster/internal/settings"
	"github.com/muster/muster/worker"
)

func workerCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "worker",
		Short: "Search subtrees for a cluster",
		Long: `A worker takes subtrees from the coordinators until it is stopped. It stores nothing, and may be
started, stopped or killed at any time. If no coordinator answers, it keeps trying.`,
		Example: `  muster worker
  muster worker --server one:7420,two:7420,three:7420 --token-file certs/token --tls-ca certs/ca.crt`,
		Args: takes(0),
	}
	servers, logging := addServers(cmd), settings.AddLogging(cmd)
	threads := cmd.Flags().Int("threads", 0, "threads to search with (default: all cores)")
	urls := cmd.Flags().StringSlice("nats", nil, "use the NATS server at this `URL`, as the coordinators do")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		log, err := logging.Logger()
		if err := cmp.Or(servers.validate(), err, checkThreads("threads", *threads)); err != nil {
			return err
		}
		return worker.Run(cmd.Context(), worker.Config{Servers: servers.list, NATS: *urls, Credentials: *servers.credentials, Threads: *threads, Log: log})
	}
	return cmd
}
