package replica

import (
	"context"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"crypto/tls"
	"errors"
	"io"
	"net"
	"sync"
	"time"

	"github.com/hashicorp/raft"

	"github.com/muster/muster/internal/access"
)

// network is a Raft transport that can be closed.
type network interface {
	raft.Transport
	io.Closer
}

// openNetwork returns the transport to the peers. A sole coordinator gets one in memory, and opens no port.
func openNetwork(c Config) (network, error) {
	if len(c.Peers) == 0 {
		_, network := raft.NewInmemTransport(soleID)
		return network, nil
	}
	listener, err := c.Listen.Raft().Listen()
	if err != nil {
		return nil, err
	}
	s := &streamLayer{Listener: listener, name: c.Advertise.Raft().String(), credentials: c.Keys}
	s.open, s.cancel = context.WithCancel(context.Background())
	return newTrackingTransport(raft.NewNetworkTransportWithLogger(s, 3, 5*time.Second, c.raftLogger()), s.open.Done()), nil
}

// streamLayer implements raft.StreamLayer, and adds the security that Raft's connections lack. They use mutual TLS if there
// are certificates, and the side that dials must sign a random challenge with the cluster's token. Peers are known by host
// name, which is resolved at each Dial, so a peer's IP address may change.
type streamLayer struct {
	net.Listener
	name        string
	credentials access.Keys
	open        context.Context
	cancel      context.CancelFunc
}

const handshakeTimeout = 2 * time.Second

// Addr returns the advertised address rather than the listener's. Network and String make s itself that net.Addr.
func (s *streamLayer) Addr() net.Addr  { return s }
func (s *streamLayer) Network() string { return "tcp" }
func (s *streamLayer) String() string  { return s.name }

func (s *streamLayer) Close() error {
	s.cancel()
	return s.Listener.Close()
}

func (s *streamLayer) Accept() (net.Conn, error) {
	conn, err := s.Listener.Accept()
	if err != nil {
		return nil, err
	}
	if config := s.credentials.MutualTLS(); config != nil {
		conn = tls.Server(conn, config)
	}
	return challengedConn{conn, sync.OnceValue(func() error { return s.challenge(conn) })}, nil
}

// challengedConn is an accepted connection that challenges the dialling peer at the first Read. Doing so in Accept would let
// one slow peer hold up all others.
type challengedConn struct {
	net.Conn
	check func() error
}

func (c challengedConn) Read(p []byte) (int, error) {
	if err := c.check(); err != nil {
		return 0, err
	}
	return c.Conn.Read(p)
}

// challenge is the accepting side of the handshake. It sends random bytes, and checks that they come back signed with the
// token.
func (s *streamLayer) challenge(conn net.Conn) error {
	challenge, answer := make([]byte, sha256.Size), make([]byte, sha256.Size)
	_, _ = rand.Read(challenge) // never fails
	_ = conn.SetDeadline(time.Now().Add(handshakeTimeout))
	if _, err := conn.Write(challenge); err != nil {
		return err
	}
	if _, err := io.ReadFull(conn, answer); err != nil {
		return err
	}
	if !hmac.Equal(answer, s.credentials.Sign(challenge)) {
		return errors.New("the caller does not have the token")
	}
	return conn.SetDeadline(time.Time{})
}

// Dial connects to a peer, and retries every 100 ms until handshakeTimeout has passed. Raft doubles its own pause after each
// failed Dial, up to ten seconds, so failing at once would leave a restarted peer waiting for that long.
func (s *streamLayer) Dial(address raft.ServerAddress, _ time.Duration) (net.Conn, error) {
	ctx, cancel := context.WithTimeout(s.open, handshakeTimeout)
	defer cancel()
	var dialer interface {
		DialContext(context.Context, string, string) (net.Conn, error)
	} = &net.Dialer{}
	if config := s.credentials.MutualTLS(); config != nil {
		dialer = &tls.Dialer{Config: config}
	}
	for {
		conn, err := dialer.DialContext(ctx, "tcp", string(address))
		if err == nil {
			if err = s.answer(conn); err == nil {
				return &idleTimeoutConn{Conn: conn}, nil
			}
			_ = conn.Close()
		}
		select {
		case <-ctx.Done():
			return nil, err
		case <-time.After(100 * time.Millisecond):
		}
	}
}

// answer is the dialling side of the handshake. It reads the challenge and sends it back signed.
func (s *streamLayer) answer(conn net.Conn) error {
	challenge := make([]byte, sha256.Size)
	_ = conn.SetDeadline(time.Now().Add(handshakeTimeout))
	if _, err := io.ReadFull(conn, challenge); err != nil {
		return err
	}
	_, err := conn.Write(s.credentials.Sign(challenge))
	return errors.Join(err, conn.SetDeadline(time.Time{}))
}
