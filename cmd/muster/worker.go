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
		Long: `A worker takes subtrees from the coordinator until it is stopped. It stores nothing, and may be
started, stopped or killed at any time. If no coordinator answers, it keeps trying.`,
		Example: `  muster worker
  muster worker --server 10.0.0.5:7420 --threads 4`,
		Args: takes(0),
	}
	servers := addServers(cmd)
	threads := cmd.Flags().Int("threads", 0, "threads to search with (default: all cores)")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		addresses, err := servers.addresses()
		if err := cmp.Or(err, checkThreads("threads", *threads)); err != nil {
			return err
		}
		log := logger(cmd)
		conn, err := transport.Dial(addresses, log)
		if err != nil {
			return err
		}
		defer conn.Close()
		return worker.Run(cmd.Context(), conn, cmp.Or(*threads, runtime.GOMAXPROCS(0)), log)
	}
	return cmd
}
