package main

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/muster/muster/internal/coordinator"
	"github.com/muster/muster/internal/transport"
)

type coordinatorFlags struct {
	coordinator.Config
	listen, advertise string
	peers             []string
	insecure          bool
}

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
	f, flags, sources, logging := &coordinatorFlags{}, cmd.Flags(), addCredentials(cmd), addLogging(cmd)
	flags.StringVar(&f.DataDir, "data-dir", "", "`folder` for the jobs and their proofs (required)")
	flags.StringVar(&f.listen, "listen", transport.DefaultAddress, "`address` to listen on")
	flags.StringSliceVar(&f.peers, "peers", nil, "all coordinators, this one included, as `A,B,C`")
	flags.StringVar(&f.advertise, "advertise", "", "this coordinator's `address` in --peers, if that is not --listen")
	flags.StringSliceVar(&f.NATS, "nats", nil, "use the NATS server at this `URL`, not the embedded one")
	flags.BoolVar(&f.insecure, "insecure", false, "allow listening beyond loopback without a token, so that anyone on the network can use the cluster")
	flags.DurationVar(&f.LeaseTimeout, "lease-timeout", 5*time.Second, "how long a worker may be silent before its subtrees go to others")
	flags.DurationVar(&f.Retention, "retention", 30*24*time.Hour, "delete a job this long after it has ended; 0s is never")
	flags.IntVar(&f.MaxQueue, "max-queue", 10_000, "the most jobs that may be queued or running")
	megabytes := flags.Int("max-instance-mb", 512, "the largest instance, in MiB, both as sent and unpacked")
	cmd.RunE = func(cmd *cobra.Command, _ []string) (err error) {
		f.MaxInstance = int64(min(*megabytes, 1<<20)) << 20
		if f.Credentials, err = sources.Load(); err != nil {
			return err
		}
		if f.Log, err = logging.logger(); err != nil {
			return err
		}
		if err := cmp.Or(f.parseAddresses(), f.validate()); err != nil {
			return err
		}
		return serve(cmd.Context(), f.Config)
	}
	return cmd
}

func (f *coordinatorFlags) parseAddresses() (err error) {
	if f.Listen, err = transport.ParseAddress(f.listen); err != nil {
		return usagef("--listen: %w", err)
	}
	if f.Advertise, err = transport.ParseAddress(cmp.Or(f.advertise, f.listen)); err != nil {
		return usagef("--advertise: %w", err)
	}
	f.Peers, err = parseAddresses("peers", f.peers)
	slices.SortFunc(f.Peers, func(a, b transport.Address) int { return cmp.Compare(a.String(), b.String()) })
	return err
}

func (f *coordinatorFlags) validate() error {
	switch {
	case f.DataDir == "":
		return usagef("a coordinator needs --data-dir, the folder in which it keeps jobs and proofs")
	case f.LeaseTimeout < time.Second:
		return usagef("--lease-timeout is %v; use 1s or more", f.LeaseTimeout)
	case f.Retention < 0 || f.MaxQueue < 1 || f.MaxInstance < 1:
		return usagef("--retention must not be negative, and --max-queue and --max-instance-mb must be 1 or more")
	case len(f.Peers) > 0 && !slices.Contains(f.Peers, f.Advertise):
		return usagef("--peers does not name this coordinator, %s; add it, or say with --advertise which one it is", f.Advertise)
	case len(slices.Compact(slices.Clone(f.Peers))) < len(f.Peers):
		return usagef("--peers names a coordinator twice")
	case len(f.Peers) > 0 && len(f.Peers)%2 == 0:
		return usagef("--peers names %d coordinators, which survive no more failures than one fewer; use three or five", len(f.Peers))
	case f.Credentials.HasCertificate() && len(f.Peers) > 1 && !f.Credentials.HasAuthority():
		return usagef("coordinators need --tls-ca to check each other's certificates")
	case f.Credentials.HasAuthority() && !f.Credentials.HasCertificate() && len(f.NATS) == 0:
		return usagef("to serve TLS a coordinator needs --tls-cert and --tls-key, besides --tls-ca")
	case !transport.IsLoopback(f.Listen.Host) && f.Credentials.Token == "" && !f.insecure:
		return usagef("on %s, anyone on the network could use the cluster; set a token (muster certs makes one, and certificates), "+
			"or add --insecure if you trust them all", f.Listen)
	}
	return nil
}

func serve(ctx context.Context, config coordinator.Config) error {
	if !transport.IsLoopback(config.Listen.Host) && !config.Credentials.HasCertificate() {
		config.Log.Warn("there is no TLS, so jobs and any token cross the network in the clear; see muster certs")
	}
	node, err := coordinator.Start(config)
	if err != nil {
		return err
	}
	if node.AwaitReady(ctx) == nil {
		config.Log.Info("coordinator ready", "address", config.Advertise, "data", config.DataDir)
	}
	select {
	case <-ctx.Done():
	case <-node.Health().Done():
	}
	return errors.Join(context.Cause(node.Health()), node.Close())
}
