// Package coordinator owns the tree. It keeps the ledger under Raft, gives out leases over NATS, and answers
// clients over HTTP. It verifies teams and builds results by a flow, but runs no search.
package coordinator

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/muster/muster/internal/transport"
)

// DefaultLeaseTimeout is how long a worker may be silent before its subtrees go to others.
const DefaultLeaseTimeout = 5 * time.Second

// Config says how a coordinator runs.
type Config struct {
	DataDir      string            // if empty, nothing is stored
	Listen       transport.Address // if zero, no port is opened
	LeaseTimeout time.Duration
	Log          *slog.Logger
}

// Node is a running coordinator.
type Node struct {
	Config
	*replica
	nats   *transport.Server
	conn   *transport.Conn
	models models

	term  atomic.Pointer[term] // nil unless this node leads and has caught up
	led   chan struct{}        // closed when it first does
	close []func() error
}

// Start starts a coordinator. It serves once it leads: see AwaitLead.
func Start(config Config) (*Node, error) {
	n := &Node{Config: config, led: make(chan struct{})}
	if err := n.start(); err != nil {
		return nil, errors.Join(err, n.Close())
	}
	return n, nil
}

func (n *Node) start() (err error) {
	if n.replica, err = openReplica(n.DataDir, n.Log); err != nil {
		return err
	}
	n.close = append(n.close, n.shutDown)
	listener, err := n.listen()
	if err != nil {
		return err
	}
	if n.nats, err = transport.StartServer(n.Listen, n.Log); err != nil {
		return err
	}
	n.close = append(n.close, func() error { n.nats.Close(); return nil })
	if n.conn, err = n.nats.Connect(); err != nil {
		return err
	}
	ctx, stop := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() { n.followElections(ctx) })
	server := &http.Server{
		Handler: n.routes(), ReadHeaderTimeout: 10 * time.Second, IdleTimeout: time.Minute,
		ErrorLog: slog.NewLogLogger(n.Log.Handler(), slog.LevelWarn),
	}
	if listener != nil {
		running.Go(func() { _ = server.Serve(listener) }) // always fails with ErrServerClosed
	}
	n.close = append(n.close, func() error {
		err := server.Close()
		stop()
		running.Wait()
		n.conn.Close()
		return err
	})
	return nil
}

func (n *Node) listen() (net.Listener, error) {
	if n.Listen == (transport.Address{}) {
		return nil, nil
	}
	listener, err := net.Listen("tcp", n.Listen.String())
	if err != nil {
		return nil, fmt.Errorf("%w; stop what uses that address, or choose another with --listen", err)
	}
	n.close = append(n.close, func() error { _ = listener.Close(); return nil }) // the server may have closed it
	return listener, nil
}

// followElections serves a term whenever this node is elected.
func (n *Node) followElections(ctx context.Context) {
	markLed := sync.OnceFunc(func() { close(n.led) })
	for leads := false; ; {
		var t *term
		if leads {
			if t = n.beginTerm(ctx); t != nil {
				n.term.Store(t)
				markLed()
			}
		}
		select {
		case leads = <-n.raft.LeaderCh():
		case <-ctx.Done():
		}
		if n.term.Store(nil); t != nil {
			t.end()
		}
		if ctx.Err() != nil {
			return
		}
	}
}

// AwaitLead returns once the node has led, or with the reason why it cannot.
func (n *Node) AwaitLead(ctx context.Context) error {
	select {
	case <-n.led:
		return context.Cause(n.health)
	case <-n.health.Done():
		return context.Cause(n.health)
	case <-ctx.Done():
		return ctx.Err()
	}
}

// Health returns a context that ends, with the cause, if the node cannot go on.
func (n *Node) Health() context.Context { return n.health }

// Connect returns a connection for a worker in this process.
func (n *Node) Connect() (*transport.Conn, error) { return n.nats.Connect() }

// Close stops the node. All that it has acknowledged is on disk already.
func (n *Node) Close() (err error) {
	for _, step := range slices.Backward(n.close) {
		err = errors.Join(err, step())
	}
	return err
}
