// Package transport carries the messages between workers and coordinators over core NATS, which may lose any of them. A Call is
// a request that is repeated until it is answered, and a Topic is a broadcast that is sent once. The package also starts the
// NATS server that a coordinator embeds, so package client does not import it.
package transport

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/nats-io/nats.go"

	"github.com/muster/muster/internal/protocol"
)

// The subjects. Only the leading coordinator serves calls.
const (
	Sync     Call[protocol.Sync, protocol.Grant] = "muster.sync"
	PutChunk Call[[]byte, struct{}]              = "muster.chunk.put"
	GetChunk Call[protocol.Hash, []byte]         = "muster.chunk.get"

	Deliveries Call[protocol.Delivery, struct{}] = "muster.deliveries"

	Heartbeats Topic[protocol.Heartbeat] = "muster.heartbeats"
	Teams      Topic[protocol.TeamNews]  = "muster.teams"
	Notices    Topic[protocol.Notice]    = "muster.notices"
)

// CallsTo is the subject of one worker.
func CallsTo(worker string) Topic[protocol.Call] {
	return Topic[protocol.Call](fmt.Sprintf("%s%x", calls, worker))
}

const calls = "muster.calls."

// Errors of calls.
var (
	// ErrRetry, from a handler, makes the caller ask again: another coordinator may lead by then.
	ErrRetry   = errors.New("no coordinator leads at the moment")
	ErrClosed  = errors.New("NATS has closed the connection")
	ErrVersion = errors.New("the worker and the coordinator speak different protocols; run the same release of muster on both")

	errOlder = errors.New("the leading coordinator runs an older release than this worker, which waits for its upgrade")
)

// envelope wraps every message with the protocol's version. It holds a body or, in an answer, perhaps an error.
type envelope[T any] struct {
	Version int    `json:"version"`
	Body    T      `json:"body,omitempty"`
	Error   string `json:"error,omitempty"`
	Retry   bool   `json:"retry,omitempty"`
}

func encode(body any, err error) (data []byte) {
	if err == nil {
		data, err = json.Marshal(envelope[any]{Version: protocol.Version, Body: body})
	}
	if err != nil {
		data, _ = json.Marshal(envelope[any]{Version: protocol.Version, Error: err.Error(), Retry: errors.Is(err, ErrRetry)})
	}
	return data
}

func decode[T any](data []byte) (body T, err error) {
	var e envelope[T]
	switch err := json.Unmarshal(data, &e); { // a body of another shape does not keep the version from being read
	case e.Version == 0 || e.Version > protocol.Version:
		return body, ErrVersion
	case e.Version < protocol.Version:
		return body, errOlder
	case e.Retry:
		return body, ErrRetry
	case e.Error != "":
		return body, errors.New(e.Error)
	default:
		return e.Body, err
	}
}

// Topic is a subject for broadcasts.
type Topic[M any] string

// Publish sends a message to all other connections that subscribe now. The message may be lost.
func (t Topic[M]) Publish(conn *Conn, message M) { _ = conn.Publish(string(t), encode(message, nil)) }

// Subscribe passes each message to the handler, one at a time.
func (t Topic[M]) Subscribe(conn *Conn, handle func(M)) (*nats.Subscription, error) {
	return conn.Subscribe(string(t), func(m *nats.Msg) {
		if message, err := decode[M](m.Data); err == nil {
			handle(message)
		}
	})
}
