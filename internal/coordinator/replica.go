package coordinator

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"sync"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/raft"

	"github.com/muster/muster/internal/coordinator/ledger"
	"github.com/muster/muster/internal/transport"
)

// replica is this node's copy of the ledger, which only Raft changes.
// Once it meets an entry that it cannot read, it is unhealthy and applies no more.
type replica struct {
	raft   *raft.Raft
	stores *stores

	health context.Context
	fail   context.CancelCauseFunc

	mu     sync.RWMutex
	ledger *ledger.Ledger
	ending chan struct{} // closed, and replaced, when a job ends
}

// soleID is the Raft ID of a coordinator without peers. It is not its address, which may change.
const soleID = "sole"

func openReplica(dir string, log *slog.Logger) (*replica, error) {
	r := &replica{ledger: ledger.New(), ending: make(chan struct{})}
	r.health, r.fail = context.WithCancelCause(context.Background())
	logger := hclog.FromStandardLogger(slog.NewLogLogger(log.Handler(), slog.LevelError), &hclog.LoggerOptions{Name: "raft", Level: hclog.Error})
	var err error
	if r.stores, err = openStores(dir, logger); err != nil {
		return nil, err
	}
	config := raft.DefaultConfig()
	config.LocalID, config.Logger = soleID, logger
	// Nobody else stands for election, so there is nothing to wait for.
	config.HeartbeatTimeout, config.ElectionTimeout, config.LeaderLeaseTimeout = 10*time.Millisecond, 10*time.Millisecond, 10*time.Millisecond
	config.SnapshotThreshold, config.SnapshotInterval, config.TrailingLogs = 2048, 10*time.Second, 256
	address, network := raft.NewInmemTransport(soleID)
	members := raft.Configuration{Servers: []raft.Server{{ID: soleID, Address: address}}}
	err = raft.BootstrapCluster(config, r.stores.logs, r.stores.logs, r.stores.snapshots, network, members)
	if err == nil || errors.Is(err, raft.ErrCantBootstrap) {
		r.raft, err = raft.NewRaft(config, r, r.stores.logs, r.stores.logs, r.stores.snapshots, network)
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("the data in %s cannot be opened: %w", dir, err), r.stores.close())
	}
	return r, nil
}

func (r *replica) shutDown() error { return errors.Join(r.raft.Shutdown().Error(), r.stores.close()) }

// read runs a function on the ledger, which it must neither change nor keep.
func (r *replica) read(view func(*ledger.Ledger)) {
	r.mu.RLock()
	defer r.mu.RUnlock()
	view(r.ledger)
}

// commit returns once a command is durable and applied. After an error it may or may not be.
func (r *replica) commit(ctx context.Context, c ledger.Command) (ended []ledger.Ending, err error) {
	entry, err := c.Encode()
	if err != nil {
		return nil, err
	}
	future := r.raft.Apply(entry, 0)
	if err := await(ctx, future); err != nil {
		return nil, fmt.Errorf("%w: %w", transport.ErrRetry, err)
	}
	ended, _ = future.Response().([]ledger.Ending)
	return ended, context.Cause(r.health)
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

// Apply is part of raft.FSM.
func (r *replica) Apply(entry *raft.Log) any {
	command, err := ledger.Decode(entry.Data)
	if err != nil {
		r.fail(fmt.Errorf("entry %d of the stored log cannot be read: %w", entry.Index, err))
	}
	if r.health.Err() != nil {
		return nil
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	ended := r.ledger.Apply(command)
	if len(ended) > 0 {
		close(r.ending)
		r.ending = make(chan struct{})
	}
	return ended
}

// Snapshot is part of raft.FSM.
func (r *replica) Snapshot() (raft.FSMSnapshot, error) {
	r.mu.RLock()
	defer r.mu.RUnlock()
	s, err := r.ledger.Snapshot()
	return snapshot{s}, errors.Join(err, context.Cause(r.health))
}

// Restore is part of raft.FSM.
func (r *replica) Restore(source io.ReadCloser) error {
	restored, err := ledger.Read(source)
	if err == nil {
		r.mu.Lock()
		defer r.mu.Unlock()
		r.ledger = restored
	}
	return err
}

type snapshot struct{ *ledger.Snapshot }

func (s snapshot) Persist(sink raft.SnapshotSink) error {
	if err := s.Write(sink); err != nil {
		return errors.Join(err, sink.Cancel())
	}
	return sink.Close()
}

func (snapshot) Release() {}
