package transport

import (
	"encoding/hex"
	"fmt"
	"log/slog"
	"net/url"
	"strings"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/muster/muster/internal/access"
)

// Server is a NATS server inside this process.
type Server struct {
	server *server.Server
	token  string
	log    *slog.Logger
}

const (
	largestMessage = 8 << 20 // a report holds a path, which is as long as the tree is deep
	handshake      = 20 * time.Second
)

// StartServer starts the NATS server of the coordinator that listens on the given address, with routes to
// the other coordinators. With the zero address it opens no port.
func StartServer(listen access.Address, others []access.Address, credentials access.Keys, log *slog.Logger) (*Server, error) {
	options := &server.Options{
		Host: listen.Host, Port: listen.NATS().Port, DontListen: listen == access.Address{},
		TLSConfig: credentials.ServerTLS(), NoSigs: true, NoSystemAccount: true, MaxPayload: largestMessage,
		PingInterval: generousTimeout / 2, WriteDeadline: generousTimeout, AuthTimeout: handshake.Seconds(), TLSTimeout: handshake.Seconds(),
	}
	if credentials.Token != "" {
		options.CustomClientAuthentication = authenticator{credentials}
	}
	if len(others) > 0 {
		options.Cluster, options.Routes = routes(listen, others, credentials)
	}
	s, err := server.NewServer(options)
	if err != nil {
		return nil, err
	}
	logger := serverLogger{log, make(chan error, 1)}
	s.SetLoggerV2(logger, false, false, false)
	s.Start()
	for !s.ReadyForConnections(time.Millisecond) {
		select {
		case err := <-logger.fatal:
			s.Shutdown()
			return nil, fmt.Errorf("NATS needs the two ports after --listen: %w", err)
		default:
		}
	}
	return &Server{s, credentials.Token, log}, nil
}

// routes returns the options and URLs by which the coordinators' servers connect to each other. Routes need a password of their
// own, derived from the token, since the server would otherwise accept any peer.
func routes(listen access.Address, others []access.Address, credentials access.Keys) (server.ClusterOpts, []*url.URL) {
	cluster := server.ClusterOpts{
		Name: "muster", Host: listen.Host, Port: listen.Routes().Port, NoAdvertise: true, PoolSize: -1,
		TLSConfig: credentials.MutualTLS(), TLSTimeout: handshake.Seconds(), AuthTimeout: handshake.Seconds(), WriteDeadline: generousTimeout,
		PingInterval: pingInterval, MaxPingsOut: 3,
	}
	var user *url.Userinfo
	if credentials.Token != "" {
		cluster.Username, cluster.Password = "muster", hex.EncodeToString(credentials.Sign([]byte("routes")))
		user = url.UserPassword(cluster.Username, cluster.Password)
	}
	var urls []*url.URL
	for _, a := range others {
		urls = append(urls, &url.URL{Scheme: "nats-route", Host: a.Routes().String(), User: user})
	}
	return cluster, urls
}

// Connect returns a connection that uses no socket.
func (s *Server) Connect() (*Conn, error) {
	return connect("", s.log, nats.InProcessServer(s.server), nats.Token(s.token))
}

// Close stops the server.
func (s *Server) Close() {
	s.server.Shutdown()
	s.server.WaitForShutdown()
}

// serverLogger passes the server's warnings to the log. It also catches a failure to start, which the server reports in no
// other way.
type serverLogger struct {
	log   *slog.Logger
	fatal chan error
}

func (serverLogger) Noticef(string, ...any) {}
func (serverLogger) Debugf(string, ...any)  {}
func (serverLogger) Tracef(string, ...any)  {}

func (l serverLogger) Warnf(format string, args ...any) {
	// The warning about plaintext passwords concerns the server's configuration files, and muster uses none.
	if message := fmt.Sprintf(format, args...); !strings.HasPrefix(message, "Plaintext passwords") {
		l.log.Warn("nats", "message", message)
	}
}

func (l serverLogger) Errorf(format string, args ...any) { l.Warnf(format, args...) }

func (l serverLogger) Fatalf(format string, args ...any) {
	select {
	case l.fatal <- fmt.Errorf(format, args...):
	default:
	}
}
