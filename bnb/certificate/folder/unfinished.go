package folder

import (
	"bufio"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/muster/muster/bnb/certificate"
	"github.com/muster/muster/internal/atomicfile"
	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

// unfinished is a proof that is being written to its file.
type unfinished struct {
	dir   string
	file  *os.File
	out   *bufio.Writer
	proof *certificate.Proof

	size, maxSize int64
	err           error      // the first error of Write
	saved         checkpoint // the last one on the disk; its Size is 0 if there is none
}

// checkpoint is where an unfinished proof can go on from. Whatever the proof's file has past Size is dropped.
type checkpoint struct {
	Subject string          `json:"subject"` // a hash of the model and of the result's bounds
	Size    int64           `json:"size"`
	Proof   json.RawMessage `json:"proof"` // from certificate.Proof.State
}

// openUnfinished writes the model, and resumes the folder's unfinished proof if that has the same subject. Any other
// proof there is replaced.
func openUnfinished(dir string, model *certificate.Model, result *problem.Result, maxSize int64) (u *unfinished, err error) {
	if err := os.Remove(filepath.Join(dir, proofFile)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	subject := sha256.New()
	if err := atomicfile.Write(filepath.Join(dir, modelFile), func(w io.Writer) error { return model.Write(io.MultiWriter(w, subject)) }); err != nil {
		return nil, err
	}
	if fmt.Fprint(subject, result.LowerBound); result.Objective != nil {
		fmt.Fprint(subject, " ", *result.Objective)
	}
	u = &unfinished{dir: dir, maxSize: maxSize, saved: checkpoint{Subject: fmt.Sprintf("%x", subject.Sum(nil))}}
	if u.file, err = os.OpenFile(u.path(unfinishedFile), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666); err != nil {
		return nil, err
	}
	u.out = bufio.NewWriterSize(u.file, 1<<16)
	resumed := u.resume(model)
	if !resumed {
		_ = os.Remove(u.path(checkpointFile))
	}
	if err = os.Truncate(u.path(unfinishedFile), u.size); err == nil && !resumed {
		u.proof, err = model.Begin(u, result)
	}
	if err != nil {
		return nil, u.abandon(err)
	}
	return u, nil
}

func (u *unfinished) path(name string) string { return filepath.Join(u.dir, name) }

func (u *unfinished) resume(model *certificate.Model) bool {
	var was checkpoint
	data, _ := os.ReadFile(u.path(checkpointFile))
	info, err := u.file.Stat()
	if err != nil || json.Unmarshal(data, &was) != nil || was.Subject != u.saved.Subject || was.Size < 1 || was.Size > info.Size() {
		return false
	}
	if u.proof, err = model.Resume(u, was.Proof); err == nil {
		u.saved, u.size = was, was.Size
	}
	return err == nil
}

// Write appends to the proof. It fails if the proof would grow past maxSize.
func (u *unfinished) Write(p []byte) (n int, err error) {
	if u.err == nil && u.size+int64(len(p)) > u.maxSize {
		u.err = fmt.Errorf("the proof would pass %d MiB; raise --certificate-max-mb", u.maxSize>>20)
	}
	if u.err == nil {
		n, u.err = u.out.Write(p)
		u.size += int64(n)
	}
	return n, u.err
}

func (u *unfinished) sync() error {
	if err := u.out.Flush(); err != nil {
		return err
	}
	return u.file.Sync()
}

// save syncs the proof's text and only then writes its checkpoint, so that a checkpoint never counts text that a crash may lose.
func (u *unfinished) save() error {
	now := checkpoint{u.saved.Subject, u.size, u.proof.State()}
	err := u.sync()
	if err == nil {
		err = atomicfile.Write(u.path(checkpointFile), func(w io.Writer) error { return json.NewEncoder(w).Encode(now) })
	}
	if err == nil {
		u.saved = now
	}
	return err
}

// finish concludes the proof, and gives its file the final name.
func (u *unfinished) finish() error {
	for _, step := range []func() error{u.proof.End, u.sync, u.file.Close} {
		if err := step(); err != nil {
			return err
		}
	}
	_ = os.Remove(u.path(checkpointFile))
	return os.Rename(u.path(unfinishedFile), u.path(proofFile))
}

// abandon cuts the file back to its last checkpoint, or removes it if there is none. It returns the given error, and adds
// to its message that the proof can be resumed, if it can.
func (u *unfinished) abandon(why error) error {
	if _ = u.file.Close(); u.saved.Size == 0 {
		_ = os.Remove(u.path(unfinishedFile))
		return why
	}
	_ = os.Truncate(u.path(unfinishedFile), u.saved.Size)
	return fmt.Errorf("%w. The same command goes on from what %s holds", why, text.Safe(u.dir))
}
