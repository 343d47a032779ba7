// Package replica keeps one coordinator's copy of the ledger, replicated by Raft. It owns the data folder, the Raft
// connections to the other coordinators, and elections. It knows nothing of workers or clients.
//
// Call [Open], then [Replica.Join], and run [Replica.Compact] in the background. The leader changes the ledger with
// [Replica.Commit], and any node can look at its own copy with [Replica.Read].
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
	Advertise access.Address   // the address at which the peers reach this coordinator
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

// Caller returns a client for one peer's HTTP API.
func (c Config) Caller(peer access.Address) *api.Caller {
	return api.NewCaller(access.Servers{Addresses: []access.Address{peer}, Secure: c.Keys.HasCertificate()}, c.Keys)
}

// Replica is this node's copy of the ledger, which changes only when Raft applies a command or restores a snapshot. If the
// replica cannot decode a log entry or write to its disk, Health ends and no more commands are applied.
type Replica struct {
	Config
	Health context.Context         // ends, with the cause, if the node cannot go on
	Fail   context.CancelCauseFunc // ends Health with the given cause

	raft         atomic.Pointer[raft.Raft] // nil until the node has joined
	format       atomic.Int64              // the ledger's format version
	startedEmpty atomic.Bool               // set when Join finds that the node has no stored state
	stores       *stores
	network      network

	mu       sync.RWMutex
	ledger   *ledger.Ledger
	stopping chan struct{} // closed, and replaced, when a job stops

	applied              atomic.Uint64 // the index of the last log entry that the ledger reflects
	logged, snapshotSize atomic.Int64  // bytes of commands applied since the last snapshot, and bytes in that snapshot
	sizeAtSnapshot       atomic.Int64  // the ledger's Size when the last snapshot was taken
}

// Open opens the data folder and the Raft port. The replica takes no part in the cluster until Join is called.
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

// Close stops Raft, and closes the port and the data folder. Nothing needs flushing, because every entry that the node has
// acknowledged is on disk already.
func (r *Replica) Close() (err error) {
	if raft := r.raft.Load(); raft != nil {
		err = raft.Shutdown().Error()
	}
	return errors.Join(err, r.network.Close(), r.stores.close())
}

// Stopping returns a channel that is closed the next time that any job stops being active. Call it only inside Read, whose
// lock guards the channel.
func (r *Replica) Stopping() <-chan struct{} { return r.stopping }

// Read calls view with the ledger, under a read lock. view must neither change the ledger nor keep a reference to it.
func (r *Replica) Read(view func(*ledger.Ledger)) {
	r.mu.RLock()
	defer r.mu.RUnlock()
	view(r.ledger)
}

// Format returns the format version in which the ledger is written. It takes no lock, so it may be called inside Read.
func (r *Replica) Format() int { return max(1, int(r.format.Load())) }

// Commit appends a command to the log, and waits until a majority has stored it and this node has applied it. It returns the
// jobs that the command stopped. After an error, the command may or may not have been committed.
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

// await waits for a Raft future or for the end of ctx. A future alone may never complete if Raft shuts down.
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
