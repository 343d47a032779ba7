package replica

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"

	"github.com/hashicorp/raft"
)

// stores holds Raft's log, votes and snapshots. A failed write calls fail, which ends the node: Raft is safe only if a node
// keeps what it has acknowledged.
type stores struct {
	raft.LogStore
	raft.StableStore
	snapshots raft.SnapshotStore
	file      *boltFile // nil if nothing is stored
	fail      func(error)
	format    int // the format version in muster.json
}

const (
	logFile       = "raft.db"
	tempSuffix    = ".tmp" // Raft gives its unfinished snapshots the same suffix
	keptSnapshots = 1      // an older snapshot is useless, because the log does not reach back to it
)

func openStores(c Config, fail func(error)) (*stores, error) {
	if c.DataDir == "" {
		memory := raft.NewInmemStore()
		s := &stores{LogStore: memory, StableStore: memory, snapshots: raft.NewDiscardSnapshotStore(), fail: fail}
		if len(c.Others()) > 0 { // a peer that falls behind may need to be sent a snapshot
			s.snapshots = raft.NewInmemSnapshotStore()
		}
		return s, nil
	}
	unwritable := func(err error) error {
		return fmt.Errorf("the data folder %s cannot be written: %w; what it holds is intact, so make room or mend the disk, and start again", c.DataDir, err)
	}
	format, err := inspect(c)
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(c.DataDir, 0o700); err != nil {
		return nil, unwritable(err)
	}
	file := &boltFile{path: filepath.Join(c.DataDir, logFile)}
	if err := file.open(); err != nil {
		return nil, inUseOr(c.DataDir, err, unwritable(err))
	}
	s := &stores{LogStore: file, StableStore: file, file: file, format: format, fail: func(err error) { fail(unwritable(err)) }}
	if s.snapshots, err = raft.NewFileSnapshotStoreWithLogger(c.DataDir, keptSnapshots, c.raftLogger()); err == nil && format == 0 {
		s.format, err = 1, writeMetadata(c, 1)
	}
	if err := errors.Join(err, removeTempFiles(c.DataDir)); err != nil {
		return nil, errors.Join(unwritable(err), file.Close())
	}
	return s, nil
}

// removeTempFiles removes the files that a crash left half written. The caller must hold the lock on the log's file, which
// shows that no other process is still writing them.
func removeTempFiles(dir string) error {
	snapshots, err := fs.Glob(os.DirFS(dir), "snapshots/*"+tempSuffix)
	for _, temp := range append(snapshots, logFile+tempSuffix, metadataFile+tempSuffix) {
		err = errors.Join(err, os.RemoveAll(filepath.Join(dir, temp)))
	}
	return err
}

// shrink compacts the log's file, if there is one and it is larger than over bytes.
func (s *stores) shrink(over int64) error {
	if s.file == nil {
		return nil
	}
	return s.file.shrink(over, s.fail)
}

func (s *stores) close() error {
	if s.file == nil {
		return nil
	}
	return s.file.Close()
}

func (s *stores) StoreLog(entry *raft.Log) error { return s.StoreLogs([]*raft.Log{entry}) }

func (s *stores) StoreLogs(entries []*raft.Log) error {
	err := s.LogStore.StoreLogs(entries)
	if err != nil {
		s.fail(err)
	}
	return err
}

func (s *stores) Set(key, value []byte) error { return s.exitOnError(s.StableStore.Set(key, value)) }

func (s *stores) SetUint64(key []byte, value uint64) error {
	return s.exitOnError(s.StableStore.SetUint64(key, value))
}

// exitOnError reports an error to fail, and then ends the calling goroutine. Returning the error is no option, because Raft
// panics when it cannot store its term.
func (s *stores) exitOnError(err error) error {
	if err != nil {
		s.fail(err)
		runtime.Goexit()
	}
	return nil
}
