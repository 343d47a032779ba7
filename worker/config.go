package worker

import (
	"cmp"
	"log/slog"

	"github.com/muster/muster/internal/access"
	"github.com/muster/muster/transport"
)

// Config says how a worker runs. The zero value works on all cores for a coordinator at 127.0.0.1:7420.
type Config struct {
	Servers     []string // the coordinators, each HOST:PORT
	NATS        []string // URLs of the NATS servers, if the coordinators do not use their embedded ones
	Credentials transport.Credentials
	// Connect, if set, is used in place of Servers, NATS and Credentials. For a coordinator in this process, pass its
	// Node.Connect.
	Connect func() (*transport.Conn, error)

	Threads int // 0 means runtime.GOMAXPROCS
	// Memory is the bytes that the worker may use. It declines a job that would need more. 0 is no limit.
	Memory       int64
	HealthListen string       // the HOST:PORT of /healthz and /readyz; if empty, no port is opened
	Log          *slog.Logger // nil for none
}

func (c Config) connect(log *slog.Logger) (*transport.Conn, error) {
	if c.Connect != nil {
		return c.Connect()
	}
	keys, err := c.Credentials.Load()
	if err := cmp.Or(err, keys.CheckNATS(c.NATS)); err != nil {
		return nil, err
	}
	if len(c.NATS) > 0 {
		return transport.Dial(c.NATS, keys, log)
	}
	servers, err := access.ParseServers(c.Servers, keys)
	if err != nil {
		return nil, err
	}
	return transport.Dial(transport.URLs(servers), keys, log)
}
