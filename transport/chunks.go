package transport

import (
	"context"
	"time"

	"github.com/muster/muster/internal/protocol"
)

// Chunks is the leader's store of chunks, as a worker reaches it over NATS. Its calls fail once the context ends. A connection
// sends one chunk at a time, of a size that takes about a second, so that heartbeats never wait behind a chunk for long.
type Chunks struct {
	Context context.Context
	Conn    *Conn
}

const smallestChunk, firstChunk = 4 << 10, 16 << 10

func giveUp(stall error) error { return stall }

// Put stores a chunk.
func (c Chunks) Put(chunk []byte) error {
	return c.paced(chunk, func() error {
		_, err := PutChunk.ask(c.Context, c.Conn, chunk, giveUp)
		return err
	})
}

// paced sends a chunk once no other is being sent on the connection. It halves the size of the next chunk if this one was slow,
// and doubles it if this one was full and quick.
func (c Chunks) paced(chunk []byte, send func() error) error {
	select {
	case c.Conn.putting <- struct{}{}:
		defer func() { <-c.Conn.putting }()
	case <-c.Context.Done():
		return c.Context.Err()
	}
	start, size := time.Now(), c.Conn.chunkSize.Load()
	err := send()
	switch took := time.Since(start); {
	case took > answerTimeout:
		c.Conn.chunkSize.Store(max(size/2, smallestChunk))
	case took < answerTimeout/2 && err == nil && int64(len(chunk)) == size:
		c.Conn.chunkSize.Store(min(2*size, protocol.LargestChunk))
	}
	return err
}

// Size returns how large the next chunk should be.
func (c Chunks) Size() int { return int(c.Conn.chunkSize.Load()) }

// Get returns a chunk.
func (c Chunks) Get(hash protocol.Hash) ([]byte, error) {
	return GetChunk.ask(c.Context, c.Conn, hash, giveUp)
}
