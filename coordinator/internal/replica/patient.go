package replica

import (
	"net"
	"sync/atomic"
	"time"
)

// patient is a connection whose deadline limits a wait for progress, and not the whole exchange. Raft allows a fixed
// time for a batch of entries, which may be megabytes.
type patient struct {
	net.Conn
	patience atomic.Int64 // a time.Duration; 0 is for ever
	unheard  atomic.Int64 // bytes written since the last read, which may still be in buffers
}

func (c *patient) SetDeadline(t time.Time) error {
	if c.patience.Store(0); !t.IsZero() {
		c.patience.Store(int64(time.Until(t)))
	}
	return nil
}

func (c *patient) SetReadDeadline(t time.Time) error  { return c.SetDeadline(t) }
func (c *patient) SetWriteDeadline(t time.Time) error { return c.SetDeadline(t) }

// deadline allows for what was written to cross the slowest link.
func (c *patient) deadline() time.Time {
	const slowest, mostBuffered = 64 << 10, 4 << 20 // bytes a second, and bytes
	patience := time.Duration(c.patience.Load())
	if patience == 0 {
		return time.Time{}
	}
	return time.Now().Add(patience + time.Duration(min(c.unheard.Load(), mostBuffered))*time.Second/slowest)
}

func (c *patient) Read(p []byte) (int, error) {
	_ = c.Conn.SetReadDeadline(c.deadline()) // if this fails, so does the read
	defer c.unheard.Store(0)
	return c.Conn.Read(p)
}

func (c *patient) Write(p []byte) (int, error) {
	c.unheard.Add(int64(len(p)))
	_ = c.Conn.SetWriteDeadline(c.deadline()) // as above
	return c.Conn.Write(p)
}
