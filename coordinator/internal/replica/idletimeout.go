package replica

import (
	"net"
	"sync/atomic"
	"time"
)

// idleTimeoutConn is a connection whose deadline limits a wait for progress, and not the whole exchange. Raft allows a fixed
// time for a batch of entries, which may be megabytes.
type idleTimeoutConn struct {
	net.Conn
	timeout    atomic.Int64 // a time.Duration; 0 is for ever
	unanswered atomic.Int64 // bytes written since the last read, which may still be in buffers
}

func (c *idleTimeoutConn) SetDeadline(t time.Time) error {
	if c.timeout.Store(0); !t.IsZero() {
		c.timeout.Store(int64(time.Until(t)))
	}
	return nil
}

func (c *idleTimeoutConn) SetReadDeadline(t time.Time) error  { return c.SetDeadline(t) }
func (c *idleTimeoutConn) SetWriteDeadline(t time.Time) error { return c.SetDeadline(t) }

// deadline allows for what was written to cross the slowest link.
func (c *idleTimeoutConn) deadline() time.Time {
	const slowest, mostBuffered = 64 << 10, 4 << 20 // bytes a second, and bytes
	timeout := time.Duration(c.timeout.Load())
	if timeout == 0 {
		return time.Time{}
	}
	return time.Now().Add(timeout + time.Duration(min(c.unanswered.Load(), mostBuffered))*time.Second/slowest)
}

func (c *idleTimeoutConn) Read(p []byte) (int, error) {
	_ = c.Conn.SetReadDeadline(c.deadline()) // if this fails, so does the read
	defer c.unanswered.Store(0)
	return c.Conn.Read(p)
}

func (c *idleTimeoutConn) Write(p []byte) (int, error) {
	c.unanswered.Add(int64(len(p)))
	_ = c.Conn.SetWriteDeadline(c.deadline()) // as above
	return c.Conn.Write(p)
}
