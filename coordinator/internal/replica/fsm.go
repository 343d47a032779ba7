package replica

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/hashicorp/raft"

	"github.com/muster/muster/coordinator/internal/ledger"
)

// fsm implements raft.FSM, the state machine through which Raft changes the replica's ledger.
type fsm struct{ *Replica }

// Apply applies a committed command to the ledger, and returns the jobs that it stopped, as a []ledger.Stop. An entry that
// cannot be decoded makes the replica unhealthy, and no later entry is applied.
func (r fsm) Apply(entry *raft.Log) any {
	command, err := ledger.Decode(entry.Data)
	if err != nil {
		r.Fail(fmt.Errorf("entry %d of the log cannot be read: %w", entry.Index, err))
	}
	if r.Health.Err() != nil {
		return nil
	}
	r.logged.Add(int64(len(entry.Data)))
	r.mu.Lock()
	defer r.mu.Unlock()
	r.raiseFormat(command.Version)
	stopped := r.ledger.Apply(command)
	r.applied.Store(entry.Index)
	if len(stopped) > 0 {
		close(r.stopping)
		r.stopping = make(chan struct{})
	}
	return stopped
}

// raiseFormat records that the ledger has reached a format version. The version never falls. It is also written to
// muster.json, so that an older release refuses the folder and says why.
func (r fsm) raiseFormat(format int) {
	r.format.Store(int64(max(format, r.Format())))
	if r.DataDir != "" && format > r.stores.format {
		if err := writeMetadata(r.Config, format); err != nil {
			r.stores.fail(err)
		}
		r.stores.format = format
	}
}

// Snapshot captures the ledger, for Raft to write out while further commands are applied.
func (r fsm) Snapshot() (raft.FSMSnapshot, error) {
	r.mu.RLock()
	defer r.mu.RUnlock()
	s, err := r.ledger.Snapshot()
	r.snapshotSize.Store(s.Size())
	r.sizeAtSnapshot.Store(r.ledger.Size())
	return snapshot{s}, errors.Join(err, context.Cause(r.Health))
}

// Restore replaces the ledger by the one in a snapshot.
func (r fsm) Restore(source io.ReadCloser) error {
	restored, err := ledger.Read(source)
	list, listErr := r.stores.snapshots.List() // Raft restores only the newest snapshot, so list[0] describes source
	if err := errors.Join(err, listErr); err != nil {
		return err
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.raiseFormat(restored.Format)
	r.ledger = restored
	r.applied.Store(list[0].Index)
	r.snapshotSize.Store(list[0].Size)
	r.sizeAtSnapshot.Store(restored.Size())
	return nil
}

// snapshot adapts a ledger.Snapshot to raft.FSMSnapshot.
type snapshot struct{ *ledger.Snapshot }

func (s snapshot) Persist(sink raft.SnapshotSink) error {
	if err := s.Write(sink); err != nil {
		return errors.Join(err, sink.Cancel())
	}
	return sink.Close()
}

func (snapshot) Release() {}
