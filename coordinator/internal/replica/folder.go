package replica

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/hashicorp/raft"
	raftboltdb "github.com/hashicorp/raft-boltdb/v2"
	bolterrors "go.etcd.io/bbolt/errors"

	"github.com/muster/muster/coordinator/internal/ledger"
)

// metadata is the content of muster.json. It records the data folder's format version and which coordinator of which cluster
// owns the folder. The file is written only after the log's file has been created.
type metadata struct {
	Format int      `json:"format"`
	Self   string   `json:"self"`
	Peers  []string `json:"peers,omitempty"`
}

const metadataFile = "muster.json"

// metadata returns what a new folder of this coordinator records.
func (c Config) metadata() metadata {
	m := metadata{Format: 1, Self: c.id()}
	for _, peer := range c.Peers {
		m.Peers = append(m.Peers, peer.String())
	}
	slices.Sort(m.Peers)
	return m
}

func (m metadata) String() string {
	if m.Peers == nil {
		return "a sole coordinator"
	}
	return fmt.Sprintf("%s among %s", m.Self, strings.Join(m.Peers, ","))
}

// writeMetadata replaces muster.json atomically, by renaming a temporary file.
func writeMetadata(c Config, format int) error {
	m, path := c.metadata(), filepath.Join(c.DataDir, metadataFile)
	m.Format = format
	temp, err := os.Create(path + tempSuffix)
	if err != nil {
		return err
	}
	if err := errors.Join(json.NewEncoder(temp).Encode(m), temp.Sync(), temp.Close()); err != nil {
		return err
	}
	return os.Rename(temp.Name(), path)
}

// inspect checks the data folder before anything is written to it. It fails if the folder is damaged, is in use, belongs to
// another coordinator or cluster, or has a format that this release cannot read. It returns the format version in
// muster.json, or 0 if there is no such file yet.
func inspect(c Config) (format int, err error) {
	content, err := os.ReadFile(filepath.Join(c.DataDir, metadataFile))
	isNew := errors.Is(err, fs.ErrNotExist)
	if isNew {
		if info, err := os.Stat(filepath.Join(c.DataDir, logFile)); err != nil || info.Size() == 0 {
			return 0, nil //nolint:nilerr // there is nothing to inspect
		}
	} else if err != nil {
		return 0, fmt.Errorf("the data folder cannot be read: %w", err)
	}
	stored := c.metadata()
	if !isNew {
		stored = metadata{}
		err = json.Unmarshal(content, &stored)
	}
	switch {
	case !isNew && (err != nil || stored.Format == 0):
		err = fmt.Errorf("%s cannot be read", metadataFile)
	case ledger.CheckVersion(stored.Format) != nil:
		return 0, fmt.Errorf("the data folder %s: %w", c.DataDir, ledger.CheckVersion(stored.Format))
	case stored.String() != c.metadata().String():
		return 0, fmt.Errorf("the data folder %s belongs to %v, not to %v; correct --peers, or move its jobs with muster backup and restore",
			c.DataDir, stored, c.metadata())
	default:
		err = verify(c)
	}
	if err != nil {
		return 0, inUseOr(c.DataDir, err, fmt.Errorf("the data folder %s is damaged (%w), and was left as it is; "+
			"start on an empty folder, which the other coordinators or muster restore will fill", c.DataDir, err))
	}
	if isNew {
		return 0, nil
	}
	return stored.Format, nil
}

// inUseOr returns an error that says the folder is in use, if err is a timeout on the log's file lock. If not, it returns
// otherwise.
func inUseOr(dir string, err, otherwise error) error {
	if errors.Is(err, bolterrors.ErrTimeout) {
		return fmt.Errorf("the data folder %s is in use by another muster; stop that one, or choose another --data-dir", dir)
	}
	return otherwise
}

// verify reads the newest snapshot and every log entry after it. It fails if one is damaged or missing.
func verify(c Config) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if fault := recover(); fault != nil { // bbolt does not validate its pages, so a damaged file can make it panic
			err = fmt.Errorf("%s: %v", logFile, fault)
		}
	}()
	options := boltOptions(true)
	options.PreLoadFreelist = true
	db, err := raftboltdb.New(raftboltdb.Options{Path: filepath.Join(c.DataDir, logFile), BoltOptions: options})
	if err != nil {
		return err
	}
	defer db.Close()
	covered, err := verifySnapshot(c)
	first, firstErr := db.FirstIndex()
	last, lastErr := db.LastIndex()
	if err := errors.Join(err, firstErr, lastErr); err != nil {
		return err
	}
	if _, err := db.Get([]byte("CurrentTerm")); err != nil && (last > 0 || !errors.Is(err, raftboltdb.ErrKeyNotFound)) {
		return fmt.Errorf("%s: %w", logFile, err)
	}
	if first > covered+1 {
		return fmt.Errorf("the log begins at entry %d, and the snapshot before it is missing", first)
	}
	for index := max(first, covered+1); index <= last; index++ {
		var entry raft.Log
		if err = db.GetLog(index, &entry); err == nil && entry.Type == raft.LogCommand {
			_, err = ledger.Decode(entry.Data)
		}
		if err != nil {
			return fmt.Errorf("entry %d of the log: %w", index, err)
		}
	}
	return nil
}

// verifySnapshot checks the newest snapshot, and returns the index of the last log entry that it covers, or 0 if there is no
// snapshot.
func verifySnapshot(c Config) (covered uint64, err error) {
	store, err := raft.NewFileSnapshotStoreWithLogger(c.DataDir, keptSnapshots, c.raftLogger())
	if err != nil {
		return 0, err
	}
	list, err := store.List()
	if err != nil || len(list) == 0 {
		return 0, err
	}
	_, content, err := store.Open(list[0].ID) // Open verifies the snapshot's checksum
	if err != nil {
		return 0, fmt.Errorf("snapshot %s: %w", list[0].ID, err)
	}
	return list[0].Index, content.Close()
}
