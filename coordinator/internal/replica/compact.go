package replica

import (
	"context"
	"errors"
	"time"

	"github.com/hashicorp/raft"

	"github.com/muster/muster/coordinator/internal/ledger"
)

// LeastLog is the size below which a log is not worth a snapshot.
const LeastLog = 8 << 20

// Compact takes a snapshot whenever the log has outgrown the last one, or half of that has been deleted. Disk use and the
// time spent on snapshots then both stay proportional to what the ledger holds. Raft's own rule counts entries, whatever
// their size.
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
		if r.logged.Load() < LeastLog { // so there is little to copy
			err = errors.Join(err, r.stores.shrink(r.maxLogFileSize()))
		}
		if wait = time.Second; err != nil && ctx.Err() == nil {
			r.Log.Error("the data folder could not be compacted, so it grows", "error", err)
			wait = time.Minute
		}
	}
}

// maxLogFileSize returns how large the log's file may stay. Shrinking holds up every command, and a search soon fills it again.
func (r *Replica) maxLogFileSize() int64 {
	times := int64(2)
	r.Read(func(l *ledger.Ledger) {
		if l.Leases() > 0 {
			times = 8
		}
	})
	return times*LeastLog + 2*r.snapshotSize.Load()
}

func (r *Replica) snapshotDue() bool {
	var holds int64
	r.Read(func(l *ledger.Ledger) { holds = l.Size() })
	return r.logged.Load() >= max(LeastLog, r.snapshotSize.Load()) || r.sizeAtSnapshot.Load() > 2*holds+LeastLog/8
}

// TakeSnapshot writes a snapshot, and drops the log before it.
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

// trailingEntries returns how many entries to keep, so that a follower that is a little behind needs no snapshot.
func (r *Replica) trailingEntries(last uint64) (entries uint64) {
	const mostEntries, mostBytes = 2048, LeastLog / 4
	var entry raft.Log
	for size := 0; entries < min(last, mostEntries) && size < mostBytes && r.stores.GetLog(last-entries, &entry) == nil; entries++ {
		size += len(entry.Data)
	}
	return max(entries, 1)
}
