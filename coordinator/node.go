// Package coordinator runs a coordinator, which stores a cluster's jobs and hands out their subtrees. It keeps the ledger of
// jobs under Raft, gives leases to workers over NATS, and answers clients over HTTP. It verifies the workers' teams and shares
// the work among the best team for a result, but runs no search.
package coordinator

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/muster/muster/coordinator/internal/leader"
	"github.com/muster/muster/coordinator/internal/notify"
	"github.com/muster/muster/coordinator/internal/replica"
	"github.com/muster/muster/coordinator/internal/web"
	"github.com/muster/muster/internal/access"
	"github.com/muster/muster/transport"
)

// Node is a running coordinator.
type Node struct {
	service *leader.Service
	routes  map[string]http.Handler
	nats    *transport.Server // nil if the node uses an external NATS server
	close   []func() error    // what Close does, in reverse order
}

// Start starts a coordinator. It serves once there is a leader: see AwaitReady.
func Start(config Config) (*Node, error) {
	n := &Node{}
	if err := n.start(config); err != nil {
		return nil, errors.Join(err, n.Close())
	}
	return n, nil
}

func (n *Node) start(config Config) error {
	resolved, err := config.resolve()
	if err != nil {
		return err
	}
	r, err := replica.Open(resolved)
	if err != nil {
		return err
	}
	n.onClose(r.Close)
	var listener net.Listener
	if r.HasPorts() {
		if listener, err = r.Listen.Listen(); err != nil {
			return err
		}
		n.onClose(func() error { _ = listener.Close(); return nil }) // the server may have closed it
	}
	conn, err := n.connect(r, config.NATS)
	if err != nil {
		return err
	}
	sender, err := notify.NewSender(config.NotifyAllow, config.NotifyCA)
	if err != nil {
		return err
	}
	n.service = leader.NewService(r, conn, leader.Rules{
		LeaseTimeout: cmp.Or(config.LeaseTimeout, 5*time.Second), Retention: config.Retention, PoolAbove: cmp.Or(config.PoolAbove, 256), MaxQueue: config.MaxQueue, Notify: sender,
	})
	n.routes = web.Routes(n.service, cmp.Or(config.MaxInstance, 512<<20))
	if n.join(); listener != nil {
		n.serve(listener)
	}
	return nil
}

// join takes part in Raft, and leads when elected, until the node is closed.
func (n *Node) join() {
	ctx, stop := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() {
		if err := n.service.Join(ctx); err == nil {
			running.Go(func() { n.service.Compact(ctx) })
			n.service.FollowElections(ctx)
		} else if ctx.Err() == nil {
			n.service.Fail(err)
		}
	})
	n.onClose(func() error {
		n.service.Resign()
		stop()
		running.Wait()
		return nil
	})
}

func (n *Node) onClose(step func() error) { n.close = append(n.close, step) }

func (n *Node) connect(r *replica.Replica, urls []string) (conn *transport.Conn, err error) {
	if len(urls) > 0 {
		conn, err = transport.Dial(urls, r.Keys, r.Log)
	} else if n.nats, err = transport.StartServer(r.Listen, r.Others(), r.Keys, r.Log); err == nil {
		n.onClose(func() error { n.nats.Close(); return nil })
		conn, err = n.nats.Connect()
	}
	if err != nil {
		return nil, err
	}
	conn.SetClosedHandler(func(conn *nats.Conn) {
		if conn.LastError() != nil {
			r.Fail(fmt.Errorf("%w: %w", transport.ErrClosed, conn.LastError()))
		}
	})
	n.onClose(func() error { conn.Close(); return nil })
	return conn, nil
}

func (n *Node) serve(listener net.Listener) {
	if config := n.service.Keys.ServerTLS(); config != nil {
		listener = tls.NewListener(listener, config)
	} else if !access.IsLoopback(n.service.Listen.Host) {
		n.service.Log.Warn("there is no TLS, so jobs and any token cross the network in the clear; see muster certs")
	}
	server := &http.Server{
		Handler: web.Handler(n.routes), ErrorLog: slog.NewLogLogger(n.service.Log.Handler(), slog.LevelWarn),
		ReadHeaderTimeout: 10 * time.Second, IdleTimeout: time.Minute,
	}
	go func() { _ = server.Serve(listener) }() // always fails, with ErrServerClosed
	n.onClose(func() error {
		finishing, cancel := context.WithTimeout(context.Background(), time.Second)
		defer cancel()
		_ = server.Shutdown(finishing) // clients repeat what is cut short
		return server.Close()
	})
}

// AwaitReady returns once the node can serve, or with the reason why it never will.
func (n *Node) AwaitReady(ctx context.Context) error {
	for pause := time.Millisecond; !n.service.Ready(); pause = min(pause+time.Millisecond, 50*time.Millisecond) {
		select {
		case <-time.After(pause):
		case <-n.service.Health.Done():
			return context.Cause(n.service.Health)
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return nil
}

// Health returns a context that ends, with the cause, if the node cannot go on.
func (n *Node) Health() context.Context { return n.service.Health }

// Connect returns a connection to the embedded NATS server, for a worker in this process.
func (n *Node) Connect() (*transport.Conn, error) {
	if n.nats == nil {
		return nil, errors.New("this coordinator uses an external NATS server; give the worker its URL")
	}
	return n.nats.Connect()
}

// Queue returns the jobs without HTTP in between, for muster's own commands. Other programs use package client.
func (n *Node) Queue() *leader.Office { return n.service }

// Close stops the node. All that it has acknowledged is on disk already.
func (n *Node) Close() (err error) {
	for _, step := range slices.Backward(n.close) {
		err = errors.Join(err, step())
	}
	return err
}
