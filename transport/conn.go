package transport

import (
	"crypto/tls"
	"errors"
	"log/slog"
	"math"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/muster/muster/internal/access"
)

// Conn is a connection to NATS. It keeps reconnecting until it is closed or its token is refused. It does not receive the
// messages that it publishes itself.
type Conn struct {
	*nats.Conn

	link      *link
	putting   chan struct{} // held while a chunk is sent
	chunkSize atomic.Int64

	mu    sync.Mutex
	moved time.Time // when tryAnotherServer last left a server
	log   *slog.Logger
	older sync.Once // logs the warning that the leader runs an older release
}

// URLs returns the addresses of the coordinators' embedded servers.
func URLs(coordinators access.Servers) (urls []string) {
	scheme := map[bool]string{false: "nats://", true: "tls://"}[coordinators.Secure]
	for _, a := range coordinators.Addresses {
		urls = append(urls, scheme+a.NATS().String())
	}
	return urls
}

// Dial connects to any of the servers. It does not wait for one to be up.
func Dial(urls []string, credentials access.Keys, log *slog.Logger) (*Conn, error) {
	token, secure := credentials.Token, (*tls.Config)(nil)
	for _, text := range urls {
		if !strings.Contains(text, "://") {
			text = "nats://" + text
		}
		parsed, err := url.Parse(text)
		if err != nil || parsed.Hostname() == "" { // the error would repeat a password
			return nil, errors.New("--nats is not a URL; write it as nats://HOST:4222 or tls://HOST:4222")
		}
		if parsed.User != nil {
			token = ""
		}
		if parsed.Scheme == "tls" {
			secure = credentials.ClientTLS()
		}
	}
	options := []nats.Option{nats.Token(token)}
	if credentials.NATSCreds != "" {
		options = []nats.Option{nats.UserCredentials(credentials.NATSCreds)}
	} else if credentials.Claims() == access.Worker { // older coordinators refuse a worker's token, so keep trying until they are upgraded
		options = append(options, nats.IgnoreAuthErrorAbort())
	}
	if credentials.NATSTLS != nil {
		secure, options = credentials.NATSTLS, append(options, nats.Secure())
	}
	var said sync.Map
	warn := func(_ *nats.Conn, err error) {
		if err == nil {
			return
		}
		if _, before := said.LoadOrStore(err.Error(), true); !before {
			log.Warn("no connection to NATS; trying on", "error", err)
		}
	}
	connected := func(conn *nats.Conn) {
		said.Clear()
		log.Info("connected", "nats", conn.ConnectedAddr())
	}
	return connect(strings.Join(urls, ","), log, append(options, nats.ConnectHandler(connected), nats.ReconnectHandler(connected),
		nats.DisconnectErrHandler(warn), nats.ReconnectErrHandler(warn),
		func(o *nats.Options) error { o.TLSConfig = secure; return nil })...)
}

func connect(urls string, log *slog.Logger, options ...nats.Option) (*Conn, error) {
	c := &Conn{link: &link{}, putting: make(chan struct{}, 1), log: log}
	c.chunkSize.Store(firstChunk)
	var (
		refused atomic.Bool // the token was refused; that is logged once, however often it is tried
		err     error
	)
	c.Conn, err = nats.Connect(urls, append(options,
		nats.NoEcho(), nats.RetryOnFailedConnect(true), nats.MaxReconnects(-1),
		nats.ReconnectWait(200*time.Millisecond), nats.ReconnectJitter(100*time.Millisecond, 100*time.Millisecond),
		nats.ReconnectBufSize(-1), // buffer nothing while disconnected, since callers repeat what matters
		// Type link decides when a socket is dead. Pings only make sure that a live socket receives something.
		nats.SetCustomDialer(c.link), nats.PingInterval(pingInterval), nats.MaxPingsOutstanding(math.MaxInt32), nats.Timeout(generousTimeout),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) {
			if !errors.Is(err, nats.ErrAuthorization) || !refused.Swap(true) {
				log.Warn("nats", "error", err)
			}
		}),
	)...)
	return c, err
}

// tryAnotherServer leaves a server that answers but knows no leader: it may be cut off from the others.
func (c *Conn) tryAnotherServer() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if len(c.Servers()) > 1 && c.IsConnected() && time.Since(c.moved) > leaderlessAfter {
		c.moved = time.Now()
		_ = c.ForceReconnect()
	}
}

// leaderlessAfter is how long a worker stays with a server through which no leader answers. An election takes less.
const leaderlessAfter = 2 * time.Second
