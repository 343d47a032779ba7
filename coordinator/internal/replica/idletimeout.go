package replica

import (
	"net"
	"sync/atomic"
	"time"
)

// idleTimeoutConn is a connection that times out only when it makes no progress. It turns a deadline into a timeout that
// starts again at each Read and Write. Raft sets one fixed deadline for a whole batch of entries, and a batch of several
// megabytes would never meet it on a slow link.
type idleTimeoutConn struct {
	net.Conn
	timeout    atomic.Int64 // a time.Duration; 0 means no timeout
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

// deadline returns the deadline for the next Read or Write: the timeout, plus the time that the unanswered bytes need to
// cross the slowest link that is supported.
func (c *idleTimeoutConn) deadline() time.Time {
	const slowest, mostBuffered = 64 << 10, 4 << 20 // bytes a second, and bytes
	timeout := time.Duration(c.timeout.Load())
	if timeout == 0 {
		return time.Time{}
	}
	return time.Now().Add(timeout + time.Duration(min(c.unanswered.Load(), mostBuffered))*time.Second/slowest)
}

func (c *idleTimeoutConn) Read(p []byte) (int, error) {
	_ = c.Conn.SetReadDeadline(c.deadline()) // if this fails, so does the Read
	defer c.unanswered.Store(0)
	return c.Conn.Read(p)
}

func (c *idleTimeoutConn) Write(p []byte) (int, error) {
	c.unanswered.Add(int64(len(p)))
	_ = c.Conn.SetWriteDeadline(c.deadline()) // if this fails, so does the Write
	return c.Conn.Write(p)
}
