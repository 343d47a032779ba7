package files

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
	d, err := begin(path)
	if err == nil && d != nil {
		d.discard()
	}
	return explain(path, err)
}

// Write replaces the file, whole or not at all, by what write writes. A device or a pipe is written to directly.
func Write(path string, write func(io.Writer) error) error {
	d, err := begin(path)
	switch {
	case err != nil:
	case d == nil:
		var device *os.File
		if device, err = os.OpenFile(path, os.O_WRONLY, 0); err == nil {
			err = errors.Join(write(device), device.Close())
		}
	default:
		if err = errors.Join(write(d), d.Sync(), d.Close()); err == nil {
			err = os.Rename(d.Name(), d.target)
		}
		d.discard()
	}
	return explain(path, err)
}

// draft is a file beside its target.
type draft struct {
	*os.File
	target string
}

// begin returns a new draft, or nil if the path is a device or a pipe.
func begin(path string) (*draft, error) {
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
	return &draft{file, path}, err
}

func (d *draft) discard() {
	_ = d.Close()
	_ = os.Remove(d.Name())
}

func explain(path string, err error) error {
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err // its path may be the draft's
	}
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return nil
}
