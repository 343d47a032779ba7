package replica

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/hashicorp/raft"

	"github.com/muster/muster/coordinator/internal/ledger"
)

// fsm is the replica as Raft drives it.
type fsm struct{ *Replica }

// Apply is part of raft.FSM.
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

// raiseFormat follows the format as it rises. It marks the folder too, so that an older release refuses it and says why.
func (r fsm) raiseFormat(format int) {
	r.format.Store(int64(max(format, r.Format())))
	if r.DataDir != "" && format > r.stores.format {
		if err := writeMetadata(r.Config, format); err != nil {
			r.stores.fail(err)
		}
		r.stores.format = format
	}
}

// Snapshot is part of raft.FSM.
func (r fsm) Snapshot() (raft.FSMSnapshot, error) {
	r.mu.RLock()
	defer r.mu.RUnlock()
	s, err := r.ledger.Snapshot()
	r.snapshotSize.Store(s.Size())
	r.sizeAtSnapshot.Store(r.ledger.Size())
	return snapshot{s}, errors.Join(err, context.Cause(r.Health))
}

// Restore is part of raft.FSM.
func (r fsm) Restore(source io.ReadCloser) error {
	restored, err := ledger.Read(source)
	list, listErr := r.stores.snapshots.List() // Raft restores only the newest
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

type snapshot struct{ *ledger.Snapshot }

func (s snapshot) Persist(sink raft.SnapshotSink) error {
	if err := s.Write(sink); err != nil {
		return errors.Join(err, sink.Cancel())
	}
	return sink.Close()
}

func (snapshot) Release() {}
