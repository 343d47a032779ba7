// Package folder keeps a certificate in a folder. It writes the model and the proof there, resumes a proof that was
// interrupted, and has the checker VeriPB verify the two. The folder is the same as that of muster's --certificate.
package folder

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"syscall"

	"github.com/gofrs/flock"

	"github.com/muster/muster/internal/atomicfile"
	"github.com/muster/muster/internal/text"
)

// The files of a folder.
const (
	modelFile      = "model.opb"
	proofFile      = "proof.pbp"             // exists only once the proof is whole
	unfinishedFile = "proof.unfinished"      // the proof until then
	checkpointFile = "proof.unfinished.json" // the checkpoint from which the unfinished proof can be resumed

	// lockFile is empty, and stays in the folder. If it were removed, one process could lock the removed file while
	// another locks a new one of the same name.
	lockFile = "proof.lock"
)

// Files returns the paths in dir that [Folder.Write] may replace or remove.
func Files(dir string) (paths []string) {
	for _, name := range []string{modelFile, proofFile, unfinishedFile, checkpointFile} {
		paths = append(paths, filepath.Join(dir, name))
	}
	return paths
}

// Folder is a folder that is open for writing a certificate.
type Folder struct {
	dir  string
	lock *flock.Flock
}

// Open makes the folder if need be, and fails if it cannot be written or is open elsewhere. Call it before a long search,
// to learn that early.
//
// The folder is locked until Close, since two writers that append to one proof spoil it. The lock is the operating
// system's, so it ends with the process even after a crash.
func Open(dir string) (*Folder, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, fmt.Errorf("--certificate: cannot make the folder %s: %w", text.Safe(dir), errors.Unwrap(err))
	}
	if err := atomicfile.Check(filepath.Join(dir, proofFile)); err != nil {
		return nil, err
	}
	lock := flock.New(filepath.Join(dir, lockFile), flock.SetPermissions(0o666))
	switch locked, err := lock.TryLock(); {
	case errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.ENOLCK): // see Locked
	case err != nil:
		return nil, fmt.Errorf("--certificate: cannot lock the folder %s: %w", text.Safe(dir), err)
	case !locked:
		return nil, fmt.Errorf("--certificate: another muster command is using the folder %s; wait until it ends, or choose another folder", text.Safe(dir))
	}
	return &Folder{dir, lock}, nil
}

// Locked reports whether other writers are kept out. Some network file systems have no locks, and Open succeeds there
// without one.
func (f *Folder) Locked() bool { return f.lock.Locked() }

// Close unlocks the folder.
func (f *Folder) Close() error { return f.lock.Close() }
