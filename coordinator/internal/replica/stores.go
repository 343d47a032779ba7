package replica

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"time"

	"github.com/hashicorp/raft"
	raftboltdb "github.com/hashicorp/raft-boltdb/v2"
	"go.etcd.io/bbolt"
)

// stores is where Raft keeps its state. A failed write ends the node, since it can then promise nothing.
type stores struct {
	raft.LogStore
	raft.StableStore
	snapshots raft.SnapshotStore
	close     func() error
	fail      func(error)
	format    int // on the label
}

const (
	logFile       = "raft.db"
	keptSnapshots = 2
)

// boltOptions waits a moment for a predecessor that is still going down, and not for ever.
func boltOptions(readOnly bool) *bbolt.Options {
	return &bbolt.Options{Timeout: time.Second, ReadOnly: readOnly}
}

func openStores(c Config, fail func(error)) (*stores, error) {
	if c.DataDir == "" {
		memory := raft.NewInmemStore()
		return &stores{memory, memory, raft.NewInmemSnapshotStore(), func() error { return nil }, fail, 0}, nil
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
	db, err := raftboltdb.New(raftboltdb.Options{Path: filepath.Join(c.DataDir, logFile), BoltOptions: boltOptions(false)})
	if err != nil {
		return nil, inUseOr(c.DataDir, err, unwritable(err))
	}
	s := &stores{LogStore: db, StableStore: db, close: db.Close, format: format, fail: func(err error) { fail(unwritable(err)) }}
	if s.snapshots, err = raft.NewFileSnapshotStoreWithLogger(c.DataDir, keptSnapshots, c.raftLogger()); err == nil && format == 0 {
		s.format, err = 1, writeLabel(c, 1)
	}
	if err != nil {
		return nil, errors.Join(unwritable(err), db.Close())
	}
	return s, nil
}

func (s *stores) StoreLog(entry *raft.Log) error { return s.StoreLogs([]*raft.Log{entry}) }

func (s *stores) StoreLogs(entries []*raft.Log) error {
	err := s.LogStore.StoreLogs(entries)
	if err != nil {
		s.fail(err)
	}
	return err
}

func (s *stores) Set(key, value []byte) error { return s.stopOn(s.StableStore.Set(key, value)) }

func (s *stores) SetUint64(key []byte, value uint64) error {
	return s.stopOn(s.StableStore.SetUint64(key, value))
}

// stopOn ends the calling goroutine after an error, because Raft panics when it cannot store its term.
func (s *stores) stopOn(err error) error {
	if err != nil {
		s.fail(err)
		runtime.Goexit()
	}
	return nil
}
