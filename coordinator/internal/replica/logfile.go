package replica

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"time"

	"github.com/hashicorp/raft"
	raftboltdb "github.com/hashicorp/raft-boltdb/v2"
	"go.etcd.io/bbolt"
)

// boltFile is Raft's log and votes in bbolt, which reuses free pages but never gives them back. So the file can be
// replaced by a compact copy while it is in use. At every moment the one under its name is whole and current.
type boltFile struct {
	path string
	mu   sync.RWMutex // written while db is replaced
	db   *raftboltdb.BoltStore
}

// boltOptions waits a moment for a predecessor that is still going down, and not for ever.
func boltOptions(readOnly bool) *bbolt.Options {
	return &bbolt.Options{Timeout: time.Second, ReadOnly: readOnly}
}

func (f *boltFile) open() error {
	db, err := raftboltdb.New(raftboltdb.Options{Path: f.path, BoltOptions: boltOptions(false)})
	if err == nil {
		f.db = db
	}
	return err
}

// shrink compacts the file if it is over the given size. If it fails to, the old one stays in use. It calls fail if it
// is left with none.
func (f *boltFile) shrink(over int64, fail func(error)) error {
	if info, err := os.Stat(f.path); err != nil || info.Size() <= over {
		return err
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	temp := f.path + tempSuffix
	defer os.Remove(temp)
	err := errors.Join(f.db.Close(), copyCompactly(f.path, temp))
	if err == nil {
		err = os.Rename(temp, f.path)
	}
	if err := errors.Join(syncFolder(filepath.Dir(f.path)), f.open()); err != nil {
		fail(err)
	}
	return err
}

func copyCompactly(from, to string) error {
	source, err := bbolt.Open(from, 0o600, boltOptions(true))
	if err != nil {
		return err
	}
	defer source.Close()
	target, err := bbolt.Open(to, 0o600, boltOptions(false))
	if err != nil {
		return err
	}
	return errors.Join(bbolt.Compact(target, source, 0), target.Close())
}

// syncFolder makes a renaming durable.
func syncFolder(path string) error {
	folder, err := os.Open(path)
	if err != nil || runtime.GOOS == "windows" { // which cannot, and need not
		return errors.Join(err, folder.Close())
	}
	return errors.Join(folder.Sync(), folder.Close())
}

// hold returns the store, which stays the same until release is called.
func (f *boltFile) hold() *raftboltdb.BoltStore {
	f.mu.RLock()
	return f.db
}

func (f *boltFile) release() { f.mu.RUnlock() }

func (f *boltFile) Close() error {
	defer f.release()
	return f.hold().Close()
}

// The rest is raft.LogStore and raft.StableStore.

func (f *boltFile) FirstIndex() (uint64, error) {
	defer f.release()
	return f.hold().FirstIndex()
}

func (f *boltFile) LastIndex() (uint64, error) {
	defer f.release()
	return f.hold().LastIndex()
}

func (f *boltFile) GetLog(index uint64, entry *raft.Log) error {
	defer f.release()
	return f.hold().GetLog(index, entry)
}

func (f *boltFile) StoreLog(entry *raft.Log) error { return f.StoreLogs([]*raft.Log{entry}) }

func (f *boltFile) StoreLogs(entries []*raft.Log) error {
	defer f.release()
	return f.hold().StoreLogs(entries)
}

func (f *boltFile) DeleteRange(first, last uint64) error {
	defer f.release()
	return f.hold().DeleteRange(first, last)
}

func (f *boltFile) Get(key []byte) ([]byte, error) {
	defer f.release()
	return f.hold().Get(key)
}

func (f *boltFile) Set(key, value []byte) error {
	defer f.release()
	return f.hold().Set(key, value)
}

func (f *boltFile) GetUint64(key []byte) (uint64, error) {
	defer f.release()
	return f.hold().GetUint64(key)
}

func (f *boltFile) SetUint64(key []byte, value uint64) error {
	defer f.release()
	return f.hold().SetUint64(key, value)
}
