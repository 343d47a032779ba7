package certify

import (
	"errors"
	"fmt"
	"path/filepath"
	"syscall"

	"github.com/gofrs/flock"

	"github.com/muster/muster/cmd/muster/internal/files"
)

// lockFile is empty, and stays in the folder. If it were removed, one command could lock the removed file while another
// locks a new one of the same name.
const lockFile = "proof.lock"

// lockFolder keeps other commands out of the certificate's folder, since two that append to one proof spoil it. The lock is
// the operating system's, so it ends with the process even after a crash.
func (r *Request) lockFolder() error {
	r.lock = flock.New(filepath.Join(r.Dir, lockFile), flock.SetPermissions(0o666))
	switch locked, err := r.lock.TryLock(); {
	case errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.ENOLCK): // as on some network file systems
		r.cmd.PrintErrf("The file system of %s has no locks. Let no other command write a certificate there meanwhile.\n", files.Name(r.Dir))
	case err != nil:
		return fmt.Errorf("--certificate: cannot lock the folder %s: %w", files.Name(r.Dir), err)
	case !locked:
		return fmt.Errorf("--certificate: another muster command is using the folder %s; wait until it ends, or choose another folder", files.Name(r.Dir))
	}
	return nil
}
