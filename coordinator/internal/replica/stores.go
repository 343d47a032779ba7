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

// stores is where Raft keeps its state. A failed write ends the node, since it can then promise nothing.
type stores struct {
	raft.LogStore
	raft.StableStore
	snapshots raft.SnapshotStore
	file      *boltFile // nil if nothing is stored
	fail      func(error)
	format    int // on the label
}

const (
	logFile       = "raft.db"
	tempSuffix    = ".tmp" // Raft's too
	keptSnapshots = 1      // the log does not reach back to an older one
)

func openStores(c Config, fail func(error)) (*stores, error) {
	if c.DataDir == "" {
		memory := raft.NewInmemStore()
		s := &stores{LogStore: memory, StableStore: memory, snapshots: raft.NewDiscardSnapshotStore(), fail: fail}
		if len(c.Others()) > 0 { // who may need one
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

// removeTempFiles removes what a crash has left half written. The caller holds the lock on the log.
func removeTempFiles(dir string) error {
	snapshots, err := fs.Glob(os.DirFS(dir), "snapshots/*"+tempSuffix)
	for _, temp := range append(snapshots, logFile+tempSuffix, metadataFile+tempSuffix) {
		err = errors.Join(err, os.RemoveAll(filepath.Join(dir, temp)))
	}
	return err
}

// shrink gives back the log's free pages, if its file is over the given size.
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

// exitOnError ends the calling goroutine after an error, because Raft panics when it cannot store its term.
func (s *stores) exitOnError(err error) error {
	if err != nil {
		s.fail(err)
		runtime.Goexit()
	}
	return nil
}
