package main

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/spf13/cobra"

	"github.com/muster/muster/internal/coordinator"
	"github.com/muster/muster/internal/transport"
)

func coordinatorCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "coordinator --data-dir DIR",
		Short: "Run a cluster's coordinator",
		Long: `A coordinator takes jobs, hands their subtrees to workers, and keeps every step of every proof in
its data folder. Started again on that folder, it goes on where it was.

The port of --listen is HTTP, for clients. The next one is NATS, for workers.`,
		Example: `  muster coordinator --data-dir data
  muster coordinator --data-dir data --listen 10.0.0.5:7420 --insecure
  muster coordinator --config configs/coordinator.yaml`,
		Args: takes(0),
	}
	var config coordinator.Config
	flags := cmd.Flags()
	flags.StringVar(&config.DataDir, "data-dir", "", "`folder` for the jobs and their proofs (required)")
	flags.DurationVar(&config.LeaseTimeout, "lease-timeout", coordinator.DefaultLeaseTimeout, "how long a worker may be silent before its subtrees go to others")
	listen := flags.String("listen", transport.DefaultAddress, "`address` to listen on")
	insecure := flags.Bool("insecure", false, "allow listening beyond loopback, where anyone on the network can use the cluster")
	cmd.RunE = func(cmd *cobra.Command, _ []string) (err error) {
		switch config.Listen, err = transport.ParseAddress(*listen); {
		case err != nil:
			return usagef("--listen: %w", err)
		case config.DataDir == "":
			return usagef("a coordinator needs --data-dir, the folder in which it keeps jobs and proofs")
		case config.LeaseTimeout < time.Second:
			return usagef("--lease-timeout is %v; use 1s or more", config.LeaseTimeout)
		case !transport.IsLoopback(config.Listen.Host) && !*insecure:
			return usagef("on %s, anyone on the network could use the cluster; if you trust them all, add --insecure", config.Listen)
		}
		config.Log = logger(cmd)
		node, err := coordinator.Start(config)
		if err != nil {
			return err
		}
		if node.AwaitLead(cmd.Context()) == nil {
			config.Log.Info("coordinator ready", "http", config.Listen, "nats", config.Listen.NATS(), "data", config.DataDir)
		}
		select {
		case <-cmd.Context().Done():
		case <-node.Health().Done():
		}
		return errors.Join(context.Cause(node.Health()), node.Close())
	}
	return cmd
}

func logger(cmd *cobra.Command) *slog.Logger {
	return slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), nil))
}
