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

// boltFile stores Raft's log and votes in a bbolt file. bbolt reuses free pages but never returns them to the file system,
// so shrink can replace the file by a compact copy while Raft is running. The copy is renamed into place, so the file at
// path is complete and current at every moment.
type boltFile struct {
	path string
	mu   sync.RWMutex // locked for writing while db is replaced, and for reading while it is used
	db   *raftboltdb.BoltStore
}

// boltOptions returns options that wait one second for the file's lock. That allows for a previous process that is still
// exiting, whereas bbolt's default is to wait for ever.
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

// shrink compacts the file if it is larger than over bytes. If compacting fails, shrink returns the error and the old file
// stays in use. If the folder cannot be synced or the file reopened afterwards, the node cannot go on, and shrink calls
// fail.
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

// syncFolder flushes a folder to disk, so that a rename in it survives a crash.
func syncFolder(path string) error {
	folder, err := os.Open(path)
	if err != nil || runtime.GOOS == "windows" { // Windows cannot sync a folder, and does not need to
		return errors.Join(err, folder.Close())
	}
	return errors.Join(folder.Sync(), folder.Close())
}

// hold returns the store, and keeps shrink from replacing it until release is called.
func (f *boltFile) hold() *raftboltdb.BoltStore {
	f.mu.RLock()
	return f.db
}

func (f *boltFile) release() { f.mu.RUnlock() }

func (f *boltFile) Close() error {
	defer f.release()
	return f.hold().Close()
}

// The methods below implement raft.LogStore and raft.StableStore by forwarding to the current store.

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
