package main

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/muster/muster/cmd/muster/internal/exit"
	"github.com/muster/muster/cmd/muster/internal/flags"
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
	servers, logging := addServers(cmd), flags.AddLogging(cmd)
	var config worker.Config
	flags.AddThreads(cmd, &config.Threads)
	cmd.Flags().StringSliceVar(&config.NATS, "nats", nil, "use the NATS server at this `URL`, as the coordinators do")
	cmd.Flags().StringVar(&config.HealthListen, "health-listen", "", "`address` on which to answer /healthz and /readyz")
	megabytes := cmd.Flags().Int("memory-mb", 0, "decline jobs that need more than this many MiB (default: the container's limit, or the machine's memory)")
	addNATSCredentials(cmd, servers.credentials)
	cmd.RunE = func(cmd *cobra.Command, _ []string) (err error) {
		config.Log, err = logging.Logger()
		if err := cmp.Or(servers.validate(), err, flags.CheckThreads("threads", config.Threads)); err != nil {
			return err
		}
		if *megabytes < 0 {
			return exit.Usagef("--memory-mb is %d; use 1 or more", *megabytes)
		}
		config.Servers, config.Credentials, config.Memory = servers.list, *servers.credentials, limitMemory(int64(min(*megabytes, 1<<30))<<20)
		return worker.Run(cmd.Context(), config)
	}
	return cmd
}
