package coordinator

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hashicorp/raft"

	"github.com/muster/muster/internal/coordinator/ledger"
	"github.com/muster/muster/internal/transport"
)

// replica is this node's copy of the ledger, which only Raft changes.
// Once it cannot read an entry or write to its disk, it is unhealthy and applies no more.
type replica struct {
	raft atomic.Pointer[raft.Raft] // nil until the node has joined

	health context.Context
	fail   context.CancelCauseFunc

	mu       sync.RWMutex
	ledger   *ledger.Ledger
	stopping chan struct{} // closed, and replaced, when a job stops

	logged, snapshotSize atomic.Int64 // bytes since the last snapshot, and in it
}

func newReplica() *replica {
	r := &replica{ledger: ledger.New(), stopping: make(chan struct{})}
	r.health, r.fail = context.WithCancelCause(context.Background())
	return r
}

func (r *replica) shutDown() error {
	if raft := r.raft.Load(); raft != nil {
		return raft.Shutdown().Error()
	}
	return nil
}

// read runs a function on the ledger, which it must neither change nor keep.
func (r *replica) read(view func(*ledger.Ledger)) {
	r.mu.RLock()
	defer r.mu.RUnlock()
	view(r.ledger)
}

// commit returns once a command is durable and applied. After an error it may or may not be.
func (r *replica) commit(ctx context.Context, c ledger.Command) (stopped []ledger.Stop, err error) {
	entry, err := c.Encode()
	if err != nil {
		return nil, err
	}
	future := r.raft.Load().Apply(entry, 0)
	if err := errors.Join(await(ctx, future), context.Cause(r.health)); err != nil {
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

// leastLog is the size below which a log is not worth a snapshot.
const leastLog = 8 << 20

// compact takes a snapshot whenever the log has outgrown the last one. Disk use and the time spent on snapshots
// then both stay proportional to what the ledger holds. Raft's own rule counts entries, whatever their size.
func (n *Node) compact(ctx context.Context) {
	for wait := time.Second; ; {
		select {
		case <-ctx.Done():
			return
		case <-time.After(wait):
		}
		logged := n.logged.Load()
		if wait = time.Second; logged < max(leastLog, n.snapshotSize.Load()) {
			continue
		}
		if err := await(ctx, n.raft.Load().Snapshot()); err == nil {
			n.logged.Add(-logged)
		} else if ctx.Err() == nil {
			n.Log.Error("no snapshot could be written, so the log grows", "error", err)
			wait = time.Minute
		}
	}
}

// Apply is part of raft.FSM.
func (r *replica) Apply(entry *raft.Log) any {
	command, err := ledger.Decode(entry.Data)
	if err != nil {
		r.fail(fmt.Errorf("entry %d of the log cannot be read: %w", entry.Index, err))
	}
	if r.health.Err() != nil {
		return nil
	}
	r.logged.Add(int64(len(entry.Data)))
	r.mu.Lock()
	defer r.mu.Unlock()
	stopped := r.ledger.Apply(command)
	if len(stopped) > 0 {
		close(r.stopping)
		r.stopping = make(chan struct{})
	}
	return stopped
}

// Snapshot is part of raft.FSM.
func (r *replica) Snapshot() (raft.FSMSnapshot, error) {
	r.mu.RLock()
	defer r.mu.RUnlock()
	s, err := r.ledger.Snapshot()
	r.snapshotSize.Store(s.Size())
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
