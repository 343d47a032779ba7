package transport

import (
	"fmt"
	"log/slog"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
)

// Server is a NATS server inside this process.
type Server struct {
	server *server.Server
	log    *slog.Logger
}

// StartServer starts the NATS server of the coordinator with the given address. With the zero address it
// opens no port.
func StartServer(coordinator Address, log *slog.Logger) (*Server, error) {
	s, err := server.NewServer(&server.Options{
		Host: coordinator.Host, Port: coordinator.NATS().Port, DontListen: coordinator == Address{},
		NoSigs: true, NoSystemAccount: true, PingInterval: pingInterval,
		MaxPayload: 8 << 20, // a report holds a path, which is as long as the tree is deep
	})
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
			return nil, fmt.Errorf("NATS cannot start on %s, the port after --listen: %w", coordinator.NATS(), err)
		default:
		}
	}
	return &Server{s, log}, nil
}

// Connect returns a connection that uses no socket.
func (s *Server) Connect() (*Conn, error) { return connect("", s.log, nats.InProcessServer(s.server)) }

// Close stops the server.
func (s *Server) Close() {
	s.server.Shutdown()
	s.server.WaitForShutdown()
}

// serverLogger also catches a failure to start, which the server reports in no other way.
type serverLogger struct {
	log   *slog.Logger
	fatal chan error
}

func (serverLogger) Noticef(string, ...any) {}
func (serverLogger) Debugf(string, ...any)  {}
func (serverLogger) Tracef(string, ...any)  {}

func (l serverLogger) Warnf(format string, args ...any) {
	l.log.Warn("nats", "message", fmt.Sprintf(format, args...))
}

func (l serverLogger) Errorf(format string, args ...any) { l.Warnf(format, args...) }

func (l serverLogger) Fatalf(format string, args ...any) {
	select {
	case l.fatal <- fmt.Errorf(format, args...):
	default:
	}
}
