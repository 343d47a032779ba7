package coordinator

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/muster/muster/format"
	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/internal/coordinator/ledger"
	"github.com/muster/muster/internal/engine"
	"github.com/muster/muster/internal/engine/technique"
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/transport"
	"github.com/muster/muster/problem"
)

// JobID returns the ID of the job that is submitted under a key.
func JobID(key string) string { return string(protocol.HashOf([]byte(key))[:12]) }

// Submit queues an instance, to which the submission's changes have been applied, and returns its ID.
func (n *Node) Submit(in *problem.Instance, s api.Submission, off technique.Set) (string, error) {
	t, err := n.leading()
	if err != nil {
		return "", err
	}
	submit := ledger.Submit{ID: JobID(cmp.Or(s.Key, rand.Text())), Name: s.Name, ReadAs: s.ReadAs, Priority: s.Priority, TimeLimit: s.TimeLimit, Until: s.Until}
	submit.Spec = protocol.Spec{AllowUnassigned: in.AllowUnassigned, Settings: engine.Settings{Seed: s.Seed, Gap: s.Gap, Off: off}}
	if s.Method != "auto" {
		submit.Spec.Method, submit.Spec.Initial = s.Method, s.Initial
	}
	job, err := engine.NewJob(in)
	if err != nil {
		return "", refuse(err, "")
	}
	start, err := job.Find(s.Start)
	if err := cmp.Or(err, submit.Spec.Check(in)); err != nil {
		return "", refuse(err, "")
	}
	if submit.Spec.Instance, err = protocol.PutInstance(t, in); err != nil {
		return "", err
	}
	if submit.Spec.Start, err = protocol.PutStart(t, start); err != nil {
		return "", err
	}
	submit.Places = job.Places
	if err := t.enqueue(submit); err != nil {
		return "", err
	}
	_, err = n.models.of(submit.ID, submit.Spec).loadJob(func() (*engine.Job, error) { return job, nil })
	return submit.ID, err
}

func (t *term) enqueue(submit ledger.Submit) error {
	if err := t.apply(ledger.Command{Submit: &submit}); err != nil {
		return err
	}
	var stored protocol.Spec
	if t.view(submit.ID, func(job *ledger.Job) { stored = job.Spec }) != nil {
		return transport.ErrRetry // a chunk went with a job that was deleted meanwhile
	}
	if !slices.Equal(stored.Instance, submit.Spec.Instance) || stored.AllowUnassigned != submit.Spec.AllowUnassigned {
		return api.Errorf(http.StatusConflict, "job %s has that %s but another instance; use a new key", submit.ID, api.KeyHeader)
	}
	t.Log.Info("job submitted", "job", submit.ID, "name", submit.Name)
	return nil
}

func (t *term) postJob(r *http.Request) (any, error) {
	query, err := url.ParseQuery(r.URL.RawQuery)
	if err != nil {
		return nil, refuse(err, "")
	}
	submission, err := api.ParseSubmission(query)
	if submission.Key = r.Header.Get(api.KeyHeader); err != nil {
		return nil, refuse(err, "")
	}
	if err := t.admit(r, submission.Key); err != nil {
		return nil, err
	}
	in, err := t.readInstance(r, &submission)
	if err != nil {
		return nil, refuse(err, "")
	}
	id, err := t.Submit(in, submission, 0)
	if err != nil {
		return nil, err
	}
	return t.Status(r.Context(), id, 0)
}

// admit refuses what it can before the body is read.
func (t *term) admit(r *http.Request, key string) (err error) {
	if r.ContentLength > t.MaxInstance {
		return refuse(&http.MaxBytesError{Limit: t.MaxInstance}, "")
	}
	t.read(func(l *ledger.Ledger) {
		if t.MaxQueue > 0 && len(l.Queue()) >= t.MaxQueue && l.Job(JobID(key)) == nil {
			err = api.Errorf(http.StatusTooManyRequests, "the queue is full with %d jobs; submit later, or raise the coordinator's --max-queue", t.MaxQueue)
		}
	})
	return err
}

// readInstance reads a body that is an instance, or a form with it and other files.
func (t *term) readInstance(r *http.Request, s *api.Submission) (in *problem.Instance, err error) {
	if r.Body = http.MaxBytesReader(nil, r.Body, t.MaxInstance); r.Header.Get("Content-Encoding") == "gzip" {
		if r.Body, err = gzip.NewReader(r.Body); err != nil {
			return nil, err
		}
		r.Body = http.MaxBytesReader(nil, r.Body, t.MaxInstance)
	}
	files, err := readFiles(r)
	if err != nil {
		return nil, err
	}
	select {
	case t.parsing <- struct{}{}:
		defer func() { <-t.parsing }()
	case <-r.Context().Done():
		return nil, r.Context().Err()
	}
	if files["start"] != nil {
		start, err := format.ReadResult(files["start"])
		if err != nil {
			return nil, fmt.Errorf("start: %w", err)
		}
		s.Start = start.Performers()
	}
	s.Reading.Performers, s.Reading.Tasks, s.Reading.Sites = files["performers"], files["tasks"], files["sites"]
	s.Reading.MaxBytes, s.Reading.Describe = t.MaxInstance, func(summary string) { s.ReadAs = cmp.Or(s.ReadAs, summary) }
	if in, err = format.Read(files["instance"], s.Reading); err != nil {
		return nil, err
	}
	return in, s.Apply(in)
}

func readFiles(r *http.Request) (map[string]io.Reader, error) {
	files := map[string]io.Reader{"instance": http.NoBody}
	keep := func(name string, r io.Reader) error {
		data, err := io.ReadAll(r)
		files[name] = bytes.NewBuffer(data)
		return err
	}
	form, err := r.MultipartReader()
	if err != nil {
		return files, keep("instance", r.Body)
	}
	for {
		part, err := form.NextPart()
		switch {
		case errors.Is(err, io.EOF):
			return files, nil
		case err != nil:
			return nil, err
		case !slices.Contains(api.FormFiles, part.FormName()):
			return nil, fmt.Errorf("the form has the unknown file %q; use %s", part.FormName(), strings.Join(api.FormFiles, ", "))
		}
		if err := keep(part.FormName(), part); err != nil {
			return nil, err
		}
	}
}
