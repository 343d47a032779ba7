package replica

import (
	"context"
	"errors"
	"time"

	"github.com/hashicorp/raft"

	"github.com/muster/muster/coordinator/internal/ledger"
)

// LeastLog is the number of bytes that the log must gain before its growth is worth a snapshot.
const LeastLog = 8 << 20

// Compact keeps the data folder small, until ctx ends. Once a second it takes a snapshot if one is due, and shrinks the
// log's file if that is too large. Disk use and the time spent on snapshots then both stay proportional to the size of the
// ledger. Compact replaces Raft's own rule for snapshots, which counts entries whatever their size.
func (r *Replica) Compact(ctx context.Context) {
	for wait := time.Second; ; {
		select {
		case <-ctx.Done():
			return
		case <-time.After(wait):
		}
		var err error
		if r.snapshotDue() {
			err = r.TakeSnapshot(ctx)
		}
		if r.logged.Load() < LeastLog { // shrinking copies the log, so do it only while the log is short
			err = errors.Join(err, r.stores.shrink(r.maxLogFileSize()))
		}
		if wait = time.Second; err != nil && ctx.Err() == nil {
			r.Log.Error("the data folder could not be compacted, so it grows", "error", err)
			wait = time.Minute
		}
	}
}

// maxLogFileSize returns the size in bytes above which the log's file is shrunk. The limit is higher while workers hold
// leases, because shrinking blocks every command, and a running search would soon fill the file again.
func (r *Replica) maxLogFileSize() int64 {
	times := int64(2)
	r.Read(func(l *ledger.Ledger) {
		if l.Leases() > 0 {
			times = 8
		}
	})
	return times*LeastLog + 2*r.snapshotSize.Load()
}

// snapshotDue reports whether the log has grown larger than both the last snapshot and LeastLog, or the ledger has lost over
// half of the size that it had at that snapshot, as when jobs are deleted.
func (r *Replica) snapshotDue() bool {
	var holds int64
	r.Read(func(l *ledger.Ledger) { holds = l.Size() })
	return r.logged.Load() >= max(LeastLog, r.snapshotSize.Load()) || r.sizeAtSnapshot.Load() > 2*holds+LeastLog/8
}

// TakeSnapshot writes a snapshot of the ledger, and deletes the log entries that it covers, except for the newest few.
func (r *Replica) TakeSnapshot(ctx context.Context) error {
	node, logged := r.raft.Load(), r.logged.Load()
	config := node.ReloadableConfig()
	config.TrailingLogs = r.trailingEntries(node.LastIndex())
	err := node.ReloadConfig(config)
	if err == nil {
		err = await(ctx, node.Snapshot())
	}
	if err == nil {
		r.logged.Add(-logged)
	}
	return err
}

// trailingEntries returns how many of the newest entries to keep after a snapshot, so that a follower that is a little
// behind can catch up from the log. last is the index of the newest entry.
func (r *Replica) trailingEntries(last uint64) (entries uint64) {
	const mostEntries, mostBytes = 2048, LeastLog / 4
	var entry raft.Log
	for size := 0; entries < min(last, mostEntries) && size < mostBytes && r.stores.GetLog(last-entries, &entry) == nil; entries++ {
		size += len(entry.Data)
	}
	return max(entries, 1)
}
