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

// Call is a subject for requests, which must be safe to repeat.
type Call[Request, Reply any] string

const (
	// patience is how long the leader has for an answer. The time that messages spend on the link comes on top.
	answerTimeout = 1500 * time.Millisecond
	// mostLost is how many times a request may go unanswered before something is taken to be wrong.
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

// ask calls stalled if the request is lost again and again, and gives up if that fails. A late answer to an earlier
// attempt is as good as any.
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

// attempt sends a request once. It listens for as long as the largest answer takes on the slowest link, and then some.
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

// await returns the next answer, or nats.ErrTimeout once the link is not what holds it up. A round trip to the server
// tells: when it is back, the request has arrived there, and all that the server had for us has arrived here.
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
					_ = c.FlushTimeout(time.Hour) // it ends with the socket
				}
				flushed <- time.Since(start)
			}(time.Now())
		case took := <-flushed:
			if flushes++; flushes == 2 || took < answerTimeout/4 {
				return answer{err: nats.ErrTimeout}
			}
			timer.Reset(answerTimeout) // the leader may only just have got it
		}
	}
}

// Serve answers requests, many at a time, so that those that wait for the disk share one write. A request that is
// repeated while it is being handled is not handled again.
func (c Call[Request, Reply]) Serve(conn *Conn, handle func(Request) (Reply, error)) (*nats.Subscription, error) {
	const mostAtOnce = 256
	slots, inHand := make(chan struct{}, mostAtOnce), &singleflight.Group{}
	return conn.Subscribe(string(c), func(m *nats.Msg) {
		if !strings.HasPrefix(m.Reply, nats.InboxPrefix) { // or a worker could publish in the leader's name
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
