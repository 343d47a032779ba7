package replica

import (
	"context"
	"time"
)

// LeastLog is the size below which a log is not worth a snapshot.
const LeastLog = 8 << 20

// Compact takes a snapshot whenever the log has outgrown the last one. Disk use and the time spent on snapshots
// then both stay proportional to what the ledger holds. Raft's own rule counts entries, whatever their size.
func (r *Replica) Compact(ctx context.Context) {
	for wait := time.Second; ; {
		select {
		case <-ctx.Done():
			return
		case <-time.After(wait):
		}
		if wait = time.Second; r.logged.Load() < max(LeastLog, r.snapshotSize.Load()) {
			continue
		}
		if err := r.TakeSnapshot(ctx); err != nil && ctx.Err() == nil {
			r.Log.Error("no snapshot could be written, so the log grows", "error", err)
			wait = time.Minute
		}
	}
}

// TakeSnapshot writes a snapshot, and drops the log before it.
func (r *Replica) TakeSnapshot(ctx context.Context) error {
	logged := r.logged.Load()
	err := await(ctx, r.raft.Load().Snapshot())
	if err == nil {
		r.logged.Add(-logged)
	}
	return err
}
