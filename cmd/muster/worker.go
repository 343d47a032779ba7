package main

import (
	"cmp"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/muster/muster/internal/transport"
	"github.com/muster/muster/internal/worker"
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
	servers, logging := addServers(cmd), addLogging(cmd)
	threads := cmd.Flags().Int("threads", 0, "threads to search with (default: all cores)")
	urls := cmd.Flags().StringSlice("nats", nil, "use the NATS server at this `URL`, as the coordinators do")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		remote, remoteErr := servers.remote()
		log, logErr := logging.logger()
		if err := cmp.Or(remoteErr, logErr, checkThreads("threads", *threads)); err != nil {
			return err
		}
		if len(*urls) == 0 {
			*urls = transport.URLs(remote.addresses, remote.secure)
		}
		conn, err := transport.Dial(*urls, remote.credentials, log)
		if err != nil {
			return err
		}
		defer conn.Close()
		return worker.Run(cmd.Context(), conn, cmp.Or(*threads, runtime.GOMAXPROCS(0)), log)
	}
	return cmd
}
