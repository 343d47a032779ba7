// Package replica keeps a coordinator's copy of the ledger under Raft: its folder, its links to the peers, and
// elections. It knows nothing of workers or clients.
package replica

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/hashicorp/raft"

	"github.com/muster/muster/coordinator/internal/ledger"
	"github.com/muster/muster/internal/access"
	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/transport"
)

// Config says where a replica is kept, and who its peers are.
type Config struct {
	DataDir   string           // if empty, nothing is stored
	Listen    access.Address   // if zero, no port is opened
	Advertise access.Address   // as the peers reach it
	Peers     []access.Address // all coordinators, this one included; empty for a sole one
	Keys      access.Keys
	Log       *slog.Logger
}

// Others returns the peers without this one.
func (c Config) Others() []access.Address {
	return slices.DeleteFunc(slices.Clone(c.Peers), func(a access.Address) bool { return a == c.Advertise })
}

// HasPorts reports whether other processes can reach this coordinator.
func (c Config) HasPorts() bool { return c.Listen != access.Address{} }

// Caller returns a caller of one peer.
func (c Config) Caller(peer access.Address) *api.Caller {
	return api.NewCaller(access.Servers{Addresses: []access.Address{peer}, Secure: c.Keys.HasCertificate()}, c.Keys)
}

// Replica is this node's copy of the ledger, which only Raft changes.
// Once it cannot read an entry or write to its disk, it is unhealthy and applies no more.
type Replica struct {
	Config
	Health context.Context // ends, with the cause, if the node cannot go on
	Fail   context.CancelCauseFunc

	raft         atomic.Pointer[raft.Raft] // nil until the node has joined
	format       atomic.Int64              // the ledger's
	startedEmpty atomic.Bool               // it started on an empty folder
	stores       *stores
	network      network

	mu       sync.RWMutex
	ledger   *ledger.Ledger
	stopping chan struct{} // closed, and replaced, when a job stops

	applied              atomic.Uint64 // the last entry that the ledger has
	logged, snapshotSize atomic.Int64  // bytes since the last snapshot, and in it
	sizeAtSnapshot       atomic.Int64  // the ledger's Size then
}

// Open opens the folder and the port. The replica takes part once it has joined.
func Open(config Config) (r *Replica, err error) {
	r = &Replica{Config: config, ledger: ledger.New(), stopping: make(chan struct{})}
	r.Health, r.Fail = context.WithCancelCause(context.Background())
	if r.stores, err = openStores(config, r.Fail); err != nil {
		return nil, err
	}
	if r.network, err = openNetwork(config); err != nil {
		return nil, errors.Join(err, r.stores.close())
	}
	return r, nil
}

// Close stops Raft. All that it has acknowledged is on disk already.
func (r *Replica) Close() (err error) {
	if raft := r.raft.Load(); raft != nil {
		err = raft.Shutdown().Error()
	}
	return errors.Join(err, r.network.Close(), r.stores.close())
}

// Stopping returns a channel that is closed when a job next stops. Call it within Read.
func (r *Replica) Stopping() <-chan struct{} { return r.stopping }

// Read runs a function on the ledger, which it must neither change nor keep.
func (r *Replica) Read(view func(*ledger.Ledger)) {
	r.mu.RLock()
	defer r.mu.RUnlock()
	view(r.ledger)
}

// Format returns the format in which the ledger is written. It may be called within Read.
func (r *Replica) Format() int { return max(1, int(r.format.Load())) }

// Commit returns once a command is durable and applied. After an error it may or may not be.
func (r *Replica) Commit(ctx context.Context, c ledger.Command) (stopped []ledger.Stop, err error) {
	c.Version = max(c.Version, r.Format())
	entry, err := c.Encode()
	if err != nil {
		return nil, err
	}
	future := r.raft.Load().Apply(entry, 0)
	if err := errors.Join(await(ctx, future), context.Cause(r.Health)); err != nil {
		return nil, fmt.Errorf("%w: %w", transport.ErrRetry, err)
	}
	stopped, _ = future.Response().([]ledger.Stop)
	return stopped, nil
}

// await waits for a future, which on its own may hang across a shutdown.
func await(ctx context.Context, future raft.Future) error {
	done := make(chan error, 1)
	go func() { done <- future.Error() }()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}
