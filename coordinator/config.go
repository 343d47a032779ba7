package coordinator

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"time"

	"github.com/muster/muster/coordinator/internal/notify"
	"github.com/muster/muster/coordinator/internal/replica"
	"github.com/muster/muster/internal/access"
	"github.com/muster/muster/transport"
)

// Config says how a coordinator runs. The zero value stores nothing and opens no port.
type Config struct {
	DataDir string // the folder for jobs and their proofs
	// Listen is the HOST:PORT of the HTTP API. The next three ports are NATS for workers, NATS between coordinators, and Raft.
	Listen    string
	Advertise string   // the HOST:PORT at which the peers reach this coordinator, if that is not Listen
	Peers     []string // all coordinators, this one included; empty for a sole one
	NATS      []string // URLs of servers to use in place of the embedded one

	Credentials transport.Credentials
	Insecure    bool // allows listening beyond loopback without a token

	LeaseTimeout time.Duration // how long a worker may be silent before its subtrees go to others; 0 is 5 s
	Retention    time.Duration // how long an ended job is kept; 0 is for ever
	MaxInstance  int64         // bytes, both as sent and unpacked; 0 is 512 MiB
	MaxQueue     int           // active jobs; 0 is no limit
	PoolAbove    int           // in a cluster of more threads than this, the threads of each worker share one lease; 0 is 256
	NotifyAllow  []string      // each HOST or HOST:PORT to which the ending of a job may be posted
	NotifyCA     string        // file of a private CA that is trusted for those hosts, beside the public ones
	Log          *slog.Logger  // nil for none
}

// Validate reports why Start would refuse the configuration. Its errors name the flags of the same meaning.
func (c Config) Validate() error {
	_, err := c.resolve()
	return err
}

func (c Config) resolve() (r replica.Config, err error) {
	r.DataDir, r.Log = c.DataDir, cmp.Or(c.Log, slog.New(slog.DiscardHandler))
	r.Keys, err = c.Credentials.Load()
	_, notifyErr := notify.NewSender(c.NotifyAllow, c.NotifyCA)
	if err = cmp.Or(err, r.Keys.CheckNATS(c.NATS), notifyErr); err != nil || c.Listen == "" && len(c.Peers) == 0 {
		return r, err
	}
	if r.Listen, err = access.ParseAddress(c.Listen); err != nil {
		return r, fmt.Errorf("--listen: %w", err)
	}
	if r.Advertise, err = access.ParseAddress(cmp.Or(c.Advertise, c.Listen)); err != nil {
		return r, fmt.Errorf("--advertise: %w", err)
	}
	if r.Peers, err = access.ParseAddresses("peers", c.Peers); err != nil {
		return r, err
	}
	slices.SortFunc(r.Peers, func(a, b access.Address) int { return cmp.Compare(a.String(), b.String()) })
	return r, cmp.Or(checkPeers(r), c.checkSecurity(r))
}

func checkPeers(r replica.Config) error {
	switch {
	case len(r.Peers) == 0:
	case !slices.Contains(r.Peers, r.Advertise):
		return fmt.Errorf("--peers does not name this coordinator, %s; add it, or say with --advertise which one it is", r.Advertise)
	case len(slices.Compact(slices.Clone(r.Peers))) < len(r.Peers):
		return errors.New("--peers names a coordinator twice")
	case len(r.Peers)%2 == 0:
		return fmt.Errorf("--peers names %d coordinators, which survive no more failures than one fewer; use three or five", len(r.Peers))
	}
	return nil
}

func (c Config) checkSecurity(r replica.Config) error {
	switch {
	case r.Keys.HasCertificate() && len(r.Peers) > 1 && !r.Keys.HasAuthority():
		return errors.New("coordinators need --tls-ca to check each other's certificates")
	case r.Keys.HasAuthority() && !r.Keys.HasCertificate() && len(c.NATS) == 0:
		return errors.New("to serve TLS a coordinator needs --tls-cert and --tls-key, besides --tls-ca")
	case !access.IsLoopback(r.Listen.Host) && r.Keys.Token == "" && !c.Insecure:
		return fmt.Errorf("on %s, anyone on the network could use the cluster; set a token (muster certs makes one, and certificates), "+
			"or add --insecure if you trust them all", r.Listen)
	}
	return nil
}
