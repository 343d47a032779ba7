package transport

import (
	"net"
	"sync/atomic"
	"time"
)

// link dials the sockets of one Conn, and closes one that has fallen silent. NATS's own pings cannot tell a dead link from
// a slow one, since their answers queue behind whatever else is on its way.
type link struct {
	unanswered atomic.Int64 // bytes of requests, behind which a ping may be waiting
}

const (
	pingInterval = time.Second
	silenceLimit = 3 * pingInterval
	slowestLink  = 8 << 10 // bytes a second on the slowest link that is worth waiting for
	// generousTimeout is for the limits that NATS puts on the whole of a handshake or a write, which a slow link must not trip.
	generousTimeout = time.Minute
)

// Dial is nats.CustomDialer.
func (l *link) Dial(network, address string) (net.Conn, error) {
	conn, err := net.DialTimeout(network, address, 2*time.Second)
	if err != nil {
		return nil, err
	}
	s := &socket{Conn: conn}
	go l.watch(s)
	return s, nil
}

// socket is a TCP connection that notes whether anything has been read from it, and whether it is closed.
type socket struct {
	net.Conn
	heard, closed atomic.Bool
}

func (s *socket) Read(p []byte) (int, error) {
	defer s.heard.Store(true)
	return s.Conn.Read(p)
}

func (s *socket) Close() error {
	s.closed.Store(true)
	return s.Conn.Close()
}

// watch closes a socket that has been silent for silenceLimit, plus the time that the unanswered requests would take on the
// slowest link. It counts its own ticks and reads no clock, so time in which this process was suspended is not taken for
// silence.
func (l *link) watch(s *socket) {
	const tick = silenceLimit / 12
	for quiet := time.Duration(0); !s.closed.Load(); time.Sleep(tick) {
		if quiet += tick; s.heard.Swap(false) {
			quiet = 0
		}
		if quiet >= silenceLimit+time.Duration(l.unanswered.Load())*time.Second/slowestLink {
			_ = s.Close()
		}
	}
}
