package transport

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"golang.org/x/sync/singleflight"

	"github.com/muster/muster/internal/protocol"
)

// Call is a NATS subject on which requests are answered. A request may arrive more than once, so it must be safe to repeat.
type Call[Request, Reply any] string

const (
	// answerTimeout is how long the leader has for an answer. The time that messages spend on the link comes on top.
	answerTimeout = 1500 * time.Millisecond
	// mostLost is how many times a request may go unanswered before it counts as stalled.
	mostLost = 6
)

// Ask repeats a request until it is answered or ctx ends.
func (c Call[Request, Reply]) Ask(ctx context.Context, conn *Conn, request Request) (Reply, error) {
	return c.ask(ctx, conn, request, func(stall error) error {
		conn.log.Warn("trying on", "error", stall)
		return nil
	})
}

type answer struct {
	*nats.Msg
	err error
}

// ask repeats a request until it is answered or ctx ends. Once the request has timed out mostLost times, ask calls stalled, and
// gives up if that returns an error. A late answer to an earlier attempt is as good as any.
func (c Call[Request, Reply]) ask(ctx context.Context, conn *Conn, request Request, stalled func(error) error) (reply Reply, err error) {
	const longestPause = 250 * time.Millisecond
	data, start, answers := encode(request, nil), time.Now(), make(chan answer)
	conn.link.unanswered.Add(int64(len(data)))
	defer conn.link.unanswered.Add(-int64(len(data)))
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	for pause, lost := 5*time.Millisecond, 0; ctx.Err() == nil; pause = min(2*pause, longestPause) {
		go conn.attempt(ctx, string(c), data, answers)
		switch a := conn.await(ctx, answers); {
		case a.err == nil:
			if reply, err = decode[Reply](a.Data); errors.Is(err, errOlder) {
				conn.older.Do(func() { conn.log.Warn(err.Error()) })
			} else if !errors.Is(err, ErrRetry) {
				return reply, err
			}
		case conn.IsClosed():
			return reply, fmt.Errorf("%w (%w); check --token", ErrClosed, cmp.Or(conn.LastError(), a.err))
		case errors.Is(a.err, nats.ErrMaxPayload) && conn.IsConnected():
			return reply, fmt.Errorf("%s: %w", c, a.err)
		case errors.Is(a.err, nats.ErrNoResponders) && time.Since(start) > leaderlessAfter:
			conn.tryAnotherServer()
		case errors.Is(a.err, nats.ErrTimeout):
			if lost++; lost == mostLost {
				if err := stalled(fmt.Errorf("%w: %s went unanswered %d times; check the link to NATS", protocol.ErrStalled, c, lost)); err != nil {
					return reply, err
				}
			}
		}
		select {
		case <-ctx.Done():
		case <-time.After(pause):
		}
	}
	return reply, ctx.Err()
}

// attempt sends a request once, and passes on its answer. It listens for twice as long as the largest message takes on the
// slowest link.
func (c *Conn) attempt(ctx context.Context, subject string, data []byte, answers chan<- answer) {
	ctx, cancel := context.WithTimeout(ctx, 2*largestMessage/slowestLink*time.Second)
	defer cancel()
	message, err := c.RequestWithContext(ctx, subject, data)
	if ctx.Err() == nil {
		select {
		case answers <- answer{message, err}:
		case <-ctx.Done():
		}
	}
}

// await returns the next answer, or nats.ErrTimeout if the request seems lost.
//
// A timer alone cannot tell a lost request from a slow link. So when the timer fires, await makes a round trip to the NATS
// server. Once that is back, the request has reached the server, and all that the server had for this connection has arrived
// here. If the round trip was slow, the leader gets one more period in which to answer.
func (c *Conn) await(ctx context.Context, answers <-chan answer) answer {
	timer := time.NewTimer(answerTimeout)
	defer timer.Stop()
	flushed := make(chan time.Duration, 1)
	for flushes := 0; ; {
		select {
		case a := <-answers:
			return a
		case <-ctx.Done():
			return answer{err: ctx.Err()}
		case <-timer.C:
			go func(start time.Time) {
				if c.IsConnected() {
					_ = c.FlushTimeout(time.Hour) // it returns early if the socket is closed
				}
				flushed <- time.Since(start)
			}(time.Now())
		case took := <-flushed:
			if flushes++; flushes == 2 || took < answerTimeout/4 {
				return answer{err: nats.ErrTimeout}
			}
			timer.Reset(answerTimeout) // the request may only just have reached the leader
		}
	}
}

// Serve answers requests, many at a time, so that those that wait for the disk share one write. A request that is
// repeated while it is being handled is not handled again.
func (c Call[Request, Reply]) Serve(conn *Conn, handle func(Request) (Reply, error)) (*nats.Subscription, error) {
	const mostAtOnce = 256
	slots, inHand := make(chan struct{}, mostAtOnce), &singleflight.Group{}
	return conn.Subscribe(string(c), func(m *nats.Msg) {
		if !strings.HasPrefix(m.Reply, nats.InboxPrefix) { // else a worker could have the leader publish on any subject
			return
		}
		slots <- struct{}{}
		go func() {
			defer func() { <-slots }()
			reply, _, _ := inHand.Do(string(m.Data), func() (any, error) { return answerTo(m.Data, handle), nil })
			if err := m.Respond(reply.([]byte)); err != nil {
				_ = m.Respond(encode(nil, err))
			}
		}()
	})
}

func answerTo[Request, Reply any](data []byte, handle func(Request) (Reply, error)) (encoded []byte) {
	defer func() {
		if fault := recover(); fault != nil { // what a faulty worker has uploaded must not end the coordinator
			encoded = encode(nil, fmt.Errorf("internal error: %v", fault))
		}
	}()
	request, err := decode[Request](data)
	if err != nil {
		return encode(nil, err)
	}
	return encode(handle(request))
}
