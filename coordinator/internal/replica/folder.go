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

// metadata says what a data folder is. It is written once the folder's log exists.
type metadata struct {
	Format int      `json:"format"`
	Self   string   `json:"self"`
	Peers  []string `json:"peers,omitempty"`
}

const metadataFile = "muster.json"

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

// writeMetadata writes the label whole or not at all.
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

// inspect refuses a data folder that this node must not open, before anything is written to it. It returns the
// format on its label, or 0 if it has none.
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

func inUseOr(dir string, err, otherwise error) error {
	if errors.Is(err, bolterrors.ErrTimeout) {
		return fmt.Errorf("the data folder %s is in use by another muster; stop that one, or choose another --data-dir", dir)
	}
	return otherwise
}

// verify reads the whole log and the last snapshot, and checks that no entry is missing between them.
func verify(c Config) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if fault := recover(); fault != nil { // bbolt trusts its pages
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

// verifySnapshot returns the last entry that the newest snapshot covers.
func verifySnapshot(c Config) (covered uint64, err error) {
	store, err := raft.NewFileSnapshotStoreWithLogger(c.DataDir, keptSnapshots, c.raftLogger())
	if err != nil {
		return 0, err
	}
	list, err := store.List()
	if err != nil || len(list) == 0 {
		return 0, err
	}
	_, content, err := store.Open(list[0].ID) // checks its checksum
	if err != nil {
		return 0, fmt.Errorf("snapshot %s: %w", list[0].ID, err)
	}
	return list[0].Index, content.Close()
}
