package transport

import (
	"log/slog"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
)

// Conn is a connection to NATS that keeps reconnecting until it is closed. It does not hear itself.
type Conn = nats.Conn

// pingInterval is short so that a dead link is noticed in seconds.
const pingInterval = 5 * time.Second

// Dial connects to the NATS server of any of the coordinators. It does not wait for one to be up.
func Dial(coordinators []Address, log *slog.Logger) (*Conn, error) {
	var urls []string
	for _, a := range coordinators {
		urls = append(urls, "nats://"+a.NATS().String())
	}
	connected := func(conn *Conn) { log.Info("connected", "nats", conn.ConnectedAddr()) }
	conn, err := connect(strings.Join(urls, ","), log, nats.ConnectHandler(connected), nats.ReconnectHandler(connected),
		nats.DisconnectErrHandler(func(_ *Conn, err error) {
			if err != nil {
				log.Warn("lost the coordinator; reconnecting", "error", err)
			}
		}))
	if err == nil && !conn.IsConnected() {
		log.Warn("no coordinator answers yet; retrying", "server", coordinators)
	}
	return conn, err
}

func connect(urls string, log *slog.Logger, options ...nats.Option) (*Conn, error) {
	return nats.Connect(urls, append(options,
		nats.NoEcho(), nats.RetryOnFailedConnect(true), nats.MaxReconnects(-1), nats.ReconnectWait(250*time.Millisecond),
		nats.ReconnectBufSize(-1), // callers repeat what matters
		nats.PingInterval(pingInterval),
		nats.ErrorHandler(func(_ *Conn, _ *nats.Subscription, err error) { log.Warn("nats", "error", err) }),
	)...)
}
