// Package coordinator owns the tree. It keeps the ledger under Raft, gives out leases over NATS, and answers
// clients over HTTP. It verifies teams and builds results by a flow, but runs no search.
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
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/muster/muster/internal/access"
	"github.com/muster/muster/internal/transport"
)

// Config says how a coordinator runs.
type Config struct {
	DataDir   string              // if empty, nothing is stored
	Listen    transport.Address   // if zero, no port is opened
	Advertise transport.Address   // as the peers reach it; if zero, Listen
	Peers     []transport.Address // all coordinators, this one included; empty for a sole one
	NATS      []string            // servers to use in place of the embedded one

	Credentials  access.Credentials
	LeaseTimeout time.Duration // how long a worker may be silent before its subtrees go to others
	Retention    time.Duration // how long an ended job is kept; 0 is for ever
	MaxInstance  int64         // bytes, both as sent and unpacked
	MaxQueue     int           // active jobs; 0 is no limit
	Log          *slog.Logger
}

func (c Config) others() []transport.Address {
	return slices.DeleteFunc(slices.Clone(c.Peers), func(a transport.Address) bool { return a == c.Advertise })
}

func (c Config) hasPorts() bool { return c.Listen != transport.Address{} }

// Node is a running coordinator.
type Node struct {
	Config
	*replica
	nats    *transport.Server
	conn    *transport.Conn
	peers   *http.Transport
	models  models
	parsing chan struct{} // limits the instances that are read at once

	term  atomic.Pointer[term] // nil unless this node leads and has caught up
	blank atomic.Bool          // it started on an empty folder
	close []func() error
}

// Start starts a coordinator. It serves once there is a leader: see AwaitReady.
func Start(config Config) (*Node, error) {
	config.Advertise = cmp.Or(config.Advertise, config.Listen)
	n := &Node{Config: config, replica: newReplica(), parsing: make(chan struct{}, 2)}
	n.peers = &http.Transport{TLSClientConfig: config.Credentials.ClientTLS(), DialContext: (&net.Dialer{Timeout: time.Second}).DialContext}
	if err := n.start(); err != nil {
		return nil, errors.Join(err, n.Close())
	}
	return n, nil
}

func (n *Node) start() error {
	stores, err := openStores(n.Config, n.fail)
	if err != nil {
		return err
	}
	n.onClose(stores.close)
	listener, err := n.listen(n.Listen)
	if err != nil {
		return err
	}
	network, err := n.openNetwork()
	if err != nil {
		return err
	}
	if err := n.connect(); err != nil {
		return err
	}
	ctx, stop := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() {
		if err := n.join(ctx, stores, network); err != nil {
			if ctx.Err() == nil {
				n.fail(err)
			}
			return
		}
		running.Go(func() { n.compact(ctx) })
		n.followElections(ctx)
	})
	n.onClose(func() error {
		n.handOver()
		stop()
		running.Wait()
		return n.shutDown()
	})
	if listener != nil {
		n.serve(listener)
	}
	return nil
}

func (n *Node) onClose(step func() error) { n.close = append(n.close, step) }

func (n *Node) listen(address transport.Address) (net.Listener, error) {
	if !n.hasPorts() {
		return nil, nil
	}
	listener, err := net.Listen("tcp", address.String())
	if err != nil {
		return nil, fmt.Errorf("%w; stop what uses that address, or choose another with --listen", err)
	}
	n.onClose(func() error { _ = listener.Close(); return nil }) // its user may have closed it
	return listener, nil
}

func (n *Node) connect() (err error) {
	if len(n.NATS) > 0 {
		n.conn, err = transport.Dial(n.NATS, n.Credentials, n.Log)
	} else if n.nats, err = transport.StartServer(n.Listen, n.others(), n.Credentials, n.Log); err == nil {
		n.onClose(func() error { n.nats.Close(); return nil })
		n.conn, err = n.nats.Connect()
	}
	if err != nil {
		return err
	}
	n.conn.SetClosedHandler(func(conn *nats.Conn) {
		if conn.LastError() != nil {
			n.fail(fmt.Errorf("%w: %w", transport.ErrClosed, conn.LastError()))
		}
	})
	n.onClose(func() error { n.conn.Close(); return nil })
	return nil
}

func (n *Node) serve(listener net.Listener) {
	if config := n.Credentials.ServerTLS(); config != nil {
		listener = tls.NewListener(listener, config)
	}
	server := &http.Server{
		Handler: n.handler(), ErrorLog: slog.NewLogLogger(n.Log.Handler(), slog.LevelWarn),
		ReadHeaderTimeout: 10 * time.Second, ReadTimeout: 10 * time.Minute, WriteTimeout: 30 * time.Minute, IdleTimeout: time.Minute,
	}
	go func() { _ = server.Serve(listener) }() // always fails, with ErrServerClosed
	n.onClose(func() error {
		finishing, cancel := context.WithTimeout(context.Background(), time.Second)
		defer cancel()
		_ = server.Shutdown(finishing) // clients repeat what is cut short
		return server.Close()
	})
}

// followElections serves a term whenever this node is elected.
func (n *Node) followElections(ctx context.Context) {
	for leads := false; ctx.Err() == nil; {
		var t *term
		if leads {
			t = n.beginTerm(ctx)
			n.term.Store(t)
		}
		select {
		case leads = <-n.raft.Load().LeaderCh():
		case <-ctx.Done():
		}
		if n.term.Store(nil); t != nil {
			t.end()
		}
	}
}

// handOver lets a leader that is stopping name its successor, which spares the others an election timeout.
func (n *Node) handOver() {
	if n.term.Load() == nil || len(n.others()) == 0 {
		return
	}
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Second)
	defer cancel()
	// A named peer, since Raft's own choice may be one that is down.
	for _, peer := range n.others() {
		if t := n.term.Load(); t == nil || !t.reaches(peer) {
			continue
		}
		if await(ctx, n.raft.Load().LeadershipTransferToServer(member(peer).ID, member(peer).Address)) == nil {
			n.Log.Info("leadership handed over", "to", peer)
			return
		}
	}
}

// ready reports whether the node leads, or follows a leader and has caught up.
func (n *Node) ready() bool {
	if n.health.Err() != nil || n.term.Load() != nil {
		return n.health.Err() == nil
	}
	r := n.raft.Load()
	return n.leader() != "" && n.leader() != n.id() && r.CommitIndex() > 0 && r.AppliedIndex() >= r.CommitIndex()
}

// AwaitReady returns once the node can serve, or with the reason why it never will.
func (n *Node) AwaitReady(ctx context.Context) error {
	for pause := time.Millisecond; !n.ready(); pause = min(pause+time.Millisecond, 50*time.Millisecond) {
		select {
		case <-time.After(pause):
		case <-n.health.Done():
			return context.Cause(n.health)
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return nil
}

// Health returns a context that ends, with the cause, if the node cannot go on.
func (n *Node) Health() context.Context { return n.health }

// Connect returns a connection to the embedded NATS server, for a worker in this process.
func (n *Node) Connect() (*transport.Conn, error) { return n.nats.Connect() }

// Close stops the node. All that it has acknowledged is on disk already.
func (n *Node) Close() (err error) {
	for _, step := range slices.Backward(n.close) {
		err = errors.Join(err, step())
	}
	n.peers.CloseIdleConnections()
	return err
}
