// Package transport carries the protocol over core NATS, which may lose any message.
package transport

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/muster/muster/internal/protocol"
)

// The subjects. Only the leading coordinator serves calls.
const (
	Sync     Call[protocol.Sync, protocol.Grant] = "muster.sync"
	PutChunk Call[[]byte, struct{}]              = "muster.chunk.put"
	GetChunk Call[protocol.Hash, []byte]         = "muster.chunk.get"

	Heartbeats Topic[protocol.Heartbeat] = "muster.heartbeats"
	Teams      Topic[protocol.TeamNews]  = "muster.teams"
	Notices    Topic[protocol.Notice]    = "muster.notices"
)

// CallsTo is the subject of one worker.
func CallsTo(worker string) Topic[protocol.Call] {
	return Topic[protocol.Call](fmt.Sprintf("muster.calls.%x", worker))
}

// Errors of calls.
var (
	// ErrRetry, from a handler, makes the caller ask again: another coordinator may lead by then.
	ErrRetry   = errors.New("no coordinator leads at the moment")
	ErrClosed  = errors.New("NATS has closed the connection")
	ErrVersion = errors.New("the worker and the coordinator speak different protocols; run the same release of muster on both")

	errOlder = errors.New("the leading coordinator runs an older release than this worker, which waits for its upgrade")
)

type envelope struct {
	Version int             `json:"version"`
	Body    json.RawMessage `json:"body,omitempty"`
	Error   string          `json:"error,omitempty"`
	Retry   bool            `json:"retry,omitempty"`
}

func seal(body any, err error) []byte {
	e := envelope{Version: protocol.Version}
	if err == nil {
		e.Body, err = json.Marshal(body)
	}
	if err != nil {
		e.Error, e.Retry = err.Error(), errors.Is(err, ErrRetry)
	}
	data, _ := json.Marshal(e)
	return data
}

func open[T any](data []byte) (body T, err error) {
	var e envelope
	switch {
	case json.Unmarshal(data, &e) != nil || e.Version > protocol.Version:
		return body, ErrVersion
	case e.Version < protocol.Version:
		return body, errOlder
	case e.Retry:
		return body, ErrRetry
	case e.Error != "":
		return body, errors.New(e.Error)
	}
	return body, json.Unmarshal(e.Body, &body)
}

// Topic is a subject for broadcasts.
type Topic[M any] string

// Publish sends a message to all others who listen now.
func (t Topic[M]) Publish(conn *Conn, message M) { _ = conn.Publish(string(t), seal(message, nil)) }

// Subscribe passes each message to the handler, one at a time.
func (t Topic[M]) Subscribe(conn *Conn, handle func(M)) (*nats.Subscription, error) {
	return conn.Subscribe(string(t), func(m *nats.Msg) {
		if message, err := open[M](m.Data); err == nil {
			handle(message)
		}
	})
}

// Call is a subject for requests, which must be safe to repeat.
type Call[Request, Reply any] string

// Ask repeats a request until it is answered or ctx ends.
func (c Call[Request, Reply]) Ask(ctx context.Context, conn *Conn, request Request) (reply Reply, err error) {
	const patience, longestPause = 1500 * time.Millisecond, 250 * time.Millisecond
	data, start := seal(request, nil), time.Now()
	for pause := 5 * time.Millisecond; ctx.Err() == nil; pause = min(2*pause, longestPause) {
		attempt, cancel := context.WithTimeout(ctx, patience)
		answer, err := conn.RequestWithContext(attempt, string(c), data)
		cancel()
		switch {
		case err == nil:
			if reply, err = open[Reply](answer.Data); errors.Is(err, errOlder) {
				conn.older.Do(func() { conn.log.Warn(err.Error()) })
			} else if !errors.Is(err, ErrRetry) {
				return reply, err
			}
		case conn.IsClosed():
			return reply, fmt.Errorf("%w (%w); check --token", ErrClosed, cmp.Or(conn.LastError(), err))
		case errors.Is(err, nats.ErrMaxPayload) && conn.IsConnected():
			return reply, fmt.Errorf("%s: %w", c, err)
		case errors.Is(err, nats.ErrNoResponders) && time.Since(start) > leaderless:
			conn.tryAnotherServer()
		}
		select {
		case <-ctx.Done():
		case <-time.After(pause):
		}
	}
	return reply, ctx.Err()
}

// Serve answers requests, many at a time, so that those that wait for the disk share one write.
func (c Call[Request, Reply]) Serve(conn *Conn, handle func(Request) (Reply, error)) (*nats.Subscription, error) {
	const mostAtOnce = 256
	slots := make(chan struct{}, mostAtOnce)
	return conn.Subscribe(string(c), func(m *nats.Msg) {
		slots <- struct{}{}
		go func() {
			defer func() { <-slots }()
			var reply Reply
			request, err := open[Request](m.Data)
			if err == nil {
				reply, err = handle(request)
			}
			if err := m.Respond(seal(reply, err)); err != nil {
				_ = m.Respond(seal(nil, err))
			}
		}()
	})
}

// Chunks is the leader's store of chunks, as a worker reaches it until the context ends.
type Chunks struct {
	Context context.Context
	Conn    *Conn
}

// Put stores a chunk.
func (c Chunks) Put(chunk []byte) error {
	_, err := PutChunk.Ask(c.Context, c.Conn, chunk)
	return err
}

// Get returns a chunk.
func (c Chunks) Get(hash protocol.Hash) ([]byte, error) { return GetChunk.Ask(c.Context, c.Conn, hash) }
