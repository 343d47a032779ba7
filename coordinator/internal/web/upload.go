package web

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/muster/muster/coordinator/internal/leader"
	"github.com/muster/muster/format"
	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/internal/report"
	"github.com/muster/muster/problem"
)

func (s *server) parseUpload(r *http.Request) (sent submission, err error) {
	query, err := url.ParseQuery(r.URL.RawQuery)
	if err == nil {
		sent, err = parseSubmission(query)
	}
	if sent.Key = r.Header.Get(api.KeyHeader); err == nil && r.ContentLength > s.maxInstance {
		err = &http.MaxBytesError{Limit: s.maxInstance}
	}
	return sent, err
}

// inspect reads an upload as postJob does, and stores nothing.
func (s *server) inspect(r *http.Request) (any, error) {
	sent, err := s.parseUpload(r)
	if err != nil {
		return nil, api.Refuse(err)
	}
	var layout format.Layout
	sent.Reading.Inspect = func(l format.Layout) { layout = l }
	in, err := s.readInstance(r, &sent)
	if err != nil {
		return nil, api.Refuse(err)
	}
	return report.Inspect(in, layout), nil
}

func (s *server) postJob(t *leader.Term, r *http.Request) (any, error) {
	sent, err := s.parseUpload(r)
	if err != nil {
		return nil, api.Refuse(err)
	}
	if err := t.Admit(sent.Key); err != nil {
		return nil, err
	}
	in, err := s.readInstance(r, &sent)
	if err != nil {
		return nil, api.Refuse(err)
	}
	id, err := t.Submit(in, sent.Options)
	if err != nil {
		return nil, err
	}
	return t.Status(r.Context(), id, 0)
}

// readInstance reads a body that is an instance, or a form with it and other files.
func (s *server) readInstance(r *http.Request, sent *submission) (in *problem.Instance, err error) {
	if r.Body = http.MaxBytesReader(nil, r.Body, s.maxInstance); r.Header.Get("Content-Encoding") == "gzip" {
		if r.Body, err = gzip.NewReader(r.Body); err != nil {
			return nil, err
		}
		r.Body = http.MaxBytesReader(nil, r.Body, s.maxInstance)
	}
	files, err := readFiles(r)
	if err != nil {
		return nil, err
	}
	select {
	case s.parsing <- struct{}{}:
		defer func() { <-s.parsing }()
	case <-r.Context().Done():
		return nil, r.Context().Err()
	}
	if files["start"] != nil {
		start, err := format.ReadResult(files["start"])
		if err != nil {
			return nil, fmt.Errorf("start: %w", err)
		}
		sent.Start = start.Performers()
	}
	sent.Reading.Performers, sent.Reading.Tasks, sent.Reading.Sites = files["performers"], files["tasks"], files["sites"]
	sent.Reading.MaxBytes, sent.Reading.Describe = s.maxInstance, func(summary string) { sent.ReadAs = cmp.Or(sent.ReadAs, summary) }
	sent.Reading.UnitCost = sent.UnitCost
	if in, err = format.Read(files["instance"], sent.Reading); err != nil {
		return nil, err
	}
	return in, sent.Apply(in)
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
		case !slices.Contains(formFiles, part.FormName()):
			return nil, fmt.Errorf("the form has the unknown file %q; use %s", part.FormName(), strings.Join(formFiles, ", "))
		}
		if err := keep(part.FormName(), part); err != nil {
			return nil, err
		}
	}
}
