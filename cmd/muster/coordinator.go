package main

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/muster/muster/cmd/muster/internal/exit"
	"github.com/muster/muster/cmd/muster/internal/flags"
	"github.com/muster/muster/coordinator"
	"github.com/muster/muster/internal/access"
)

func coordinatorCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "coordinator --data-dir DIR",
		Short: "Run a cluster's coordinator",
		Long: `A coordinator takes jobs, hands their subtrees to workers, and keeps every step of every proof in
its data folder. Started again on that folder, it goes on where it was. Three with the same --peers
keep working when one is lost, and five when two are.

The port of --listen is HTTP, for clients. The next three are NATS for workers, NATS between
coordinators, and Raft.`,
		Example: `  muster coordinator --data-dir data
  muster coordinator --data-dir data --listen one:7420 --peers one:7420,two:7420,three:7420 \
      --token-file certs/token --tls-ca certs/ca.crt --tls-cert certs/one.crt --tls-key certs/one.key
  muster coordinator --config configs/coordinator.yaml`,
		Args: takes(0),
	}
	f, set, credentials, logging := &coordinator.Config{}, cmd.Flags(), addCredentials(cmd), flags.AddLogging(cmd)
	set.StringVar(&f.DataDir, "data-dir", "", "`folder` for the jobs and their proofs (required)")
	set.StringVar(&f.Listen, "listen", access.DefaultAddress, "`address` to listen on")
	set.StringSliceVar(&f.Peers, "peers", nil, "all coordinators, this one included, as `A,B,C`")
	set.StringVar(&f.Advertise, "advertise", "", "this coordinator's `address` in --peers, if that is not --listen")
	set.StringSliceVar(&f.NATS, "nats", nil, "use the NATS server at this `URL`, not the embedded one")
	set.BoolVar(&f.Insecure, "insecure", false, "allow listening beyond loopback without a token, so that anyone on the network can use the cluster")
	set.DurationVar(&f.LeaseTimeout, "lease-timeout", 5*time.Second, "how long a worker may be silent before its subtrees go to others")
	set.DurationVar(&f.Retention, "retention", 30*24*time.Hour, "delete a job this long after it has ended; 0s is never")
	set.IntVar(&f.MaxQueue, "max-queue", 10_000, "the most jobs that may be queued or running")
	set.IntVar(&f.PoolAbove, "pool-above", 256, "in a cluster of more `threads` than this, those of a worker share one lease")
	set.StringSliceVar(&f.NotifyAllow, "notify-allow", nil, "the hosts to which submit --notify may post, as `HOST,HOST:PORT`")
	set.StringVar(&f.NotifyCA, "notify-ca", "", "`file` of a private CA to trust for those hosts, beside the public ones")
	addNATSCredentials(cmd, credentials)
	megabytes := set.Int("max-instance-mb", 512, "the largest instance, in MiB, both as sent and unpacked")
	cmd.RunE = func(cmd *cobra.Command, _ []string) (err error) {
		f.MaxInstance, f.Credentials = int64(min(*megabytes, 1<<20))<<20, *credentials
		if _, err := credentials.Load(); err != nil {
			return err
		}
		if f.Log, err = logging.Logger(); err != nil {
			return err
		}
		if err := checkCoordinator(f); err != nil {
			return err
		}
		return serve(cmd.Context(), *f)
	}
	return cmd
}

// checkCoordinator checks the flags. It is stricter than coordinator.Config.Validate, for which a zero selects the default.
func checkCoordinator(c *coordinator.Config) error {
	switch {
	case c.DataDir == "":
		return exit.Usagef("a coordinator needs --data-dir, the folder in which it keeps jobs and proofs")
	case c.Listen == "":
		return exit.Usagef("--listen is empty; give an address, as in %s", access.DefaultAddress)
	case c.LeaseTimeout < time.Second:
		return exit.Usagef("--lease-timeout is %v; use 1s or more", c.LeaseTimeout)
	case c.Retention < 0 || c.MaxQueue < 1 || c.PoolAbove < 1 || c.MaxInstance < 1:
		return exit.Usagef("--retention must not be negative, and --max-queue, --pool-above and --max-instance-mb must be 1 or more")
	}
	if err := c.Validate(); err != nil {
		return exit.Usagef("%w", err)
	}
	return nil
}

func serve(ctx context.Context, config coordinator.Config) error {
	node, err := coordinator.Start(config)
	if err != nil {
		return err
	}
	if node.AwaitReady(ctx) == nil {
		config.Log.Info("coordinator ready", "address", cmp.Or(config.Advertise, config.Listen), "data", config.DataDir)
	}
	select {
	case <-ctx.Done():
	case <-node.Health().Done():
	}
	return errors.Join(context.Cause(node.Health()), node.Close())
}
