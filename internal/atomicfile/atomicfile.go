// Package atomicfile replaces a file whole or not at all, by writing a temporary file beside it and renaming that.
package atomicfile

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Check reports, before any work is spent, why Write would fail. It changes nothing.
func Check(path string) error {
	t, err := begin(path)
	if err == nil && t != nil {
		t.discard()
	}
	return explain(path, err)
}

// Write replaces the file, whole or not at all, by what write writes. A device or a pipe is written to directly.
func Write(path string, write func(io.Writer) error) error {
	t, err := begin(path)
	switch {
	case err != nil:
	case t == nil:
		var device *os.File
		if device, err = os.OpenFile(path, os.O_WRONLY, 0); err == nil {
			err = errors.Join(write(device), device.Close())
		}
	default:
		if err = errors.Join(write(t), t.Sync(), t.Close()); err == nil {
			err = os.Rename(t.Name(), t.target)
		}
		t.discard()
	}
	return explain(path, err)
}

// temporary is a file in the folder of the target that it is to replace.
type temporary struct {
	*os.File
	target string
}

// begin returns a new temporary file for a path, or nil if the path is a device or a pipe. An existing file must be writable
// and passes on its permissions. A symbolic link is followed, so that the link stays.
func begin(path string) (*temporary, error) {
	mode := fs.FileMode(0o666)
	if old, err := os.Stat(path); err == nil {
		if !old.IsDir() && !old.Mode().IsRegular() {
			return nil, nil
		}
		probe, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return nil, err
		}
		_ = probe.Close()
		if path, err = filepath.EvalSymlinks(path); err != nil {
			return nil, err
		}
		mode = old.Mode().Perm()
	}
	file, err := os.OpenFile(filepath.Join(filepath.Dir(path), ".muster-"+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	return &temporary{file, path}, err
}

func (t *temporary) discard() {
	_ = t.Close()
	_ = os.Remove(t.Name())
}

func explain(path string, err error) error {
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err // its path may be the temporary file's
	}
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return nil
}
