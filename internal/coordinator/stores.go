package coordinator

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/raft"
	raftboltdb "github.com/hashicorp/raft-boltdb/v2"
	"go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"github.com/muster/muster/internal/coordinator/ledger"
)

// stores is where Raft keeps its state: in a data folder, raft.db and snapshots/.
type stores struct {
	logs interface {
		raft.LogStore
		raft.StableStore
	}
	snapshots raft.SnapshotStore
	close     func() error
}

func openStores(dir string, logger hclog.Logger) (*stores, error) {
	if dir == "" {
		return &stores{raft.NewInmemStore(), raft.NewInmemSnapshotStore(), func() error { return nil }}, nil
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, fmt.Errorf("the data folder cannot be made: %w", err)
	}
	// The wait covers a predecessor that is still going down.
	db, err := raftboltdb.New(raftboltdb.Options{Path: filepath.Join(dir, "raft.db"), BoltOptions: &bbolt.Options{Timeout: time.Second}})
	if errors.Is(err, bolterrors.ErrTimeout) {
		return nil, fmt.Errorf("the data folder %s is in use by another muster; stop that one, or choose another --data-dir", dir)
	}
	if err != nil {
		return nil, fmt.Errorf("the data in %s cannot be opened: %w", dir, err)
	}
	s := &stores{logs: db, close: db.Close}
	if err = stampVersion(db); err == nil {
		s.snapshots, err = raft.NewFileSnapshotStoreWithLogger(dir, 2, logger)
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("the data in %s cannot be opened: %w", dir, err), db.Close())
	}
	return s, nil
}

// stampVersion marks a new store with the format version, and refuses one of another before Raft writes to it.
func stampVersion(store raft.StableStore) error {
	key := []byte("muster.format")
	version, err := store.GetUint64(key)
	if errors.Is(err, raftboltdb.ErrKeyNotFound) {
		return store.SetUint64(key, ledger.Version)
	}
	return errors.Join(err, ledger.CheckVersion(int(version)))
}
