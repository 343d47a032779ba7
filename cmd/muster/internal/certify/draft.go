package certify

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
	"github.com/muster/muster/cmd/muster/internal/files"
	"github.com/muster/muster/problem"
)

// The files of a folder. The proof gets its name only once it is whole.
const (
	modelFile = "model.opb"
	proofFile = "proof.pbp"
	draftFile = "proof.unfinished"
	stateFile = "proof.unfinished.json"
)

// draft is a proof on its way to the disk.
type draft struct {
	dir     string
	file    *os.File
	out     *bufio.Writer
	proof   *certificate.Proof
	resumed bool

	size, most int64
	err        error // of writing
	saved      state
}

// state is where a draft can go on from. What the file has past its size is dropped.
type state struct {
	Subject string          `json:"subject"` // the model's hash, and the result's bounds
	Size    int64           `json:"size"`
	Proof   json.RawMessage `json:"proof"`
}

// openDraft writes the model, and resumes the folder's draft if that is of the same result. Any other proof there is replaced.
func openDraft(dir string, model *certificate.Model, result *problem.Result, most int64) (d *draft, err error) {
	if err := os.Remove(filepath.Join(dir, proofFile)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	subject := sha256.New()
	if err := files.Write(filepath.Join(dir, modelFile), func(w io.Writer) error { return model.Write(io.MultiWriter(w, subject)) }); err != nil {
		return nil, err
	}
	if fmt.Fprint(subject, result.LowerBound); result.Objective != nil {
		fmt.Fprint(subject, " ", *result.Objective)
	}
	d = &draft{dir: dir, most: most, saved: state{Subject: fmt.Sprintf("%x", subject.Sum(nil))}}
	if d.file, err = os.OpenFile(d.path(draftFile), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666); err != nil {
		return nil, err
	}
	d.out = bufio.NewWriterSize(d.file, 1<<16)
	if d.resumed = d.resume(model); !d.resumed {
		_ = os.Remove(d.path(stateFile))
	}
	if err = os.Truncate(d.path(draftFile), d.size); err == nil && !d.resumed {
		d.proof, err = model.Begin(d, result)
	}
	if err != nil {
		return nil, d.abandon(err)
	}
	return d, nil
}

func (d *draft) path(name string) string { return filepath.Join(d.dir, name) }

func (d *draft) resume(model *certificate.Model) bool {
	var was state
	data, _ := os.ReadFile(d.path(stateFile))
	info, err := d.file.Stat()
	if err != nil || json.Unmarshal(data, &was) != nil || was.Subject != d.saved.Subject || was.Size < 1 || was.Size > info.Size() {
		return false
	}
	if d.proof, err = model.Resume(d, was.Proof); err == nil {
		d.saved, d.size = was, was.Size
	}
	return err == nil
}

// Write appends to the proof, within the limit.
func (d *draft) Write(p []byte) (n int, err error) {
	if d.err == nil && d.size+int64(len(p)) > d.most {
		d.err = fmt.Errorf("the proof would pass %d MiB; raise --certificate-max-mb", d.most>>20)
	}
	if d.err == nil {
		n, d.err = d.out.Write(p)
		d.size += int64(n)
	}
	return n, d.err
}

func (d *draft) sync() error {
	if err := d.out.Flush(); err != nil {
		return err
	}
	return d.file.Sync()
}

// save puts the text on the disk, and then the state that goes with it.
func (d *draft) save() error {
	now := state{d.saved.Subject, d.size, d.proof.State()}
	err := d.sync()
	if err == nil {
		err = files.Write(d.path(stateFile), func(w io.Writer) error { return json.NewEncoder(w).Encode(now) })
	}
	if err == nil {
		d.saved = now
	}
	return err
}

func (d *draft) finish() error {
	for _, step := range []func() error{d.proof.End, d.sync, d.file.Close} {
		if err := step(); err != nil {
			return err
		}
	}
	_ = os.Remove(d.path(stateFile))
	return os.Rename(d.path(draftFile), d.path(proofFile))
}

// abandon keeps only what can be resumed, and says so.
func (d *draft) abandon(why error) error {
	if _ = d.file.Close(); d.saved.Size == 0 {
		_ = os.Remove(d.path(draftFile))
		return why
	}
	_ = os.Truncate(d.path(draftFile), d.saved.Size)
	return fmt.Errorf("%w. The same command goes on from what %s holds", why, files.Name(d.dir))
}
